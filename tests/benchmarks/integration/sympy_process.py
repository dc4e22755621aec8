"""SymPy as a peer. Reads `seconds;integrand;variable` lines, which may go on `;lower;upper;parameters`.

With the argument `steps`, it gives derivations.
"""

import signal
import sys
import time

import sympy
from sympy.integrals.manualintegrate import AlternativeRule, Rule, integral_steps
from sympy.integrals.risch import NonElementaryIntegral


class _Late(BaseException):
    """Not an `Exception`, which SymPy would swallow."""


def _ring(*_):
    raise _Late


def _answer(integrand, var):
    # Parameters stay plain symbols: declared positive, they make SymPy far slower.
    answer = sympy.integrate(sympy.sympify(integrand), sympy.Symbol(var))
    if answer.has(NonElementaryIntegral) and len(answer.atoms(sympy.Integral)) == 1:
        return f"NonElementaryIntegral({integrand})"
    return _generic(answer)


def _generic(answer):
    generic = {relation: isinstance(relation, sympy.Ne) for relation in answer.atoms(sympy.Eq, sympy.Ne)}
    return answer.xreplace(generic).replace(sympy.exp_polar, sympy.exp)


def _steps(integrand, var):
    """The microseconds that `integral_steps` takes, the number of its rules, and their result."""
    f, x = sympy.sympify(integrand), sympy.Symbol(var)
    began = time.process_time()
    rule = integral_steps(f, x)
    microseconds = round(1e6 * (time.process_time() - began))
    if rule.contains_dont_know():
        return f"Integral({integrand})"
    return f"{microseconds};{_length(rule)};{_generic(rule.eval())}"


def _length(part):
    if isinstance(part, AlternativeRule):
        return _length(part.alternatives[0])
    if isinstance(part, Rule):
        return 1 + _length(list(vars(part).values()))
    return sum(map(_length, part)) if isinstance(part, list | tuple) else 0


def _value(integrand, var, lower, upper, parameters):
    """Its first case."""
    names = {name: sympy.Symbol(name, positive=True) for name in parameters.split()}
    names[var] = sympy.Symbol(var, real=True)
    f, *limits = (sympy.sympify(text, names) for text in (integrand, lower, upper))
    value = sympy.integrate(f, (names[var], *limits))
    return value.replace(sympy.Piecewise, lambda *cases: cases[0].expr).replace(sympy.exp_polar, sympy.exp)


def main():
    signal.signal(signal.SIGALRM, _ring)
    for line in sys.stdin:
        seconds, *problem = line.strip().split(";")
        try:
            signal.setitimer(signal.ITIMER_REAL, float(seconds) if problem else 0)
            work = _steps if sys.argv[1:] else _value if len(problem) > 2 else _answer
            output = f"<<{work(*problem) if problem else sympy.__version__}>>"
            signal.setitimer(signal.ITIMER_REAL, 0)
        except (_Late, Exception) as error:
            signal.setitimer(signal.ITIMER_REAL, 0)
            output = type(error).__name__
        print(output, "@done", flush=True)


if __name__ == "__main__":
    main()
