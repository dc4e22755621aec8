"""Real logarithms that jump by a multiple of I*pi, and other forms of them that do not.

log(u) does so where u changes its sign, and atanh(u) at a pole of u. The integrand has no pole there if two of them
are singular together, so their product is the argument to take.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import gcd, lcm

from liouville_kernel.continuity.factors import replace_terms, split_off_constant, weighted_terms
from liouville_kernel.continuity.probe import Probe
from liouville_kernel.continuity.repair.normal_form import simplified
from liouville_kernel.continuity.suspects import Suspects
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.constants import FIELD_FAILURES
from liouville_kernel.definite.values.trees import as_linear
from liouville_kernel.expressions.tree import ZERO, Call, Expr, Num, Sym, call, mul, number, rebuild, transform, walk
from liouville_kernel.present.products import negate, total

_LIKE_LOG = ("log", "Ci", "Chi")  # at -u, each is I*pi more than at u
_MAX_POWER = 6
_MAX_SIZE = 120
_TANGENT = Sym("the tangent")  # no identifier, so no name of the user's


class Logarithms:
    """Those that are singular at the jump which the probe has found."""

    def __init__(self, suspects: Suspects, probe: Probe) -> None:
        self._suspects, self._x = suspects, suspects.variable
        self._left, self._right = probe.beside_jump(1)
        further = probe.beside_jump(32)[1]
        self._weights: dict[Expr, Expr] = {}
        for weight, term in weighted_terms(suspects.answer, self._x):
            if is_call(term, *_LIKE_LOG, "atanh", "acoth") and self._right.value(term.args[0]).imag.is_zero():
                steep = abs((further.value(term) - self._right.value(term)).real) > 0.5
                if steep or self._turns(term):
                    self._weights[term] = self._weights.get(term, ZERO) + weight

    def _turns(self, term: Expr) -> bool:
        return bool(abs((self._right.value(term) - self._left.value(term)).imag) > 1)

    def rewritten(self) -> Expr | None:
        """The shortest answer in which none of them jumps there. Absolute values are the last resort."""
        answer, turning = self._suspects.answer, [term for term in self._weights if self._turns(term)]
        if not turning:
            return None
        forms: list[Expr] = []
        with suppress(*FIELD_FAILURES):
            forms += self._merged()
        with suppress(*FIELD_FAILURES):
            others = {term: min(own, key=_size) for term in turning if (own := list(self._forms(term)))}
            if len(others) == len(turning):
                forms.append(replace_terms(answer, others, self._x))
        return min(forms, key=_size, default=None)

    def _merged(self) -> Iterator[Expr]:
        if any(is_call(term, "Ci", "Chi") for term in self._weights):
            return
        weights = [w if is_call(term, "log") else w / 2 for term, w in self._weights.items()]
        ratios = [Fraction(r.top, r.bottom) for r in (w / weights[0] for w in weights) if type(r) is Num]
        if len(ratios) < max(len(weights), 2) or sum(map(_size, self._weights)) > _MAX_SIZE:
            return
        unit = Fraction(gcd(*[r.numerator for r in ratios]), lcm(*[r.denominator for r in ratios]))
        powers = [int(r / unit) for r in ratios]
        if max(map(abs, powers)) > _MAX_POWER:
            return
        rest = replace_terms(self._suspects.answer, dict.fromkeys(self._weights, ZERO), self._x)
        product = mul(*[_argument(term) ** k for term, k in zip(self._weights, powers, strict=True)])
        merged = min(self._logarithm(product), -self._logarithm(1 / product), key=_size)
        if not self._turns(merged):
            yield total([rest, weights[0] * number(unit.numerator, unit.denominator) * merged])

    def _logarithm(self, u: Expr) -> Expr:
        """Up to a constant, and real near the jump."""
        u = split_off_constant(self._simplified(u), self._x)[1]
        return call("log", negate(u) if self._right.value(u).real < 0 else u)

    def _forms(self, term: Expr) -> Iterator[Expr]:
        u, is_real = term.args[0], self._suspects.is_real(term.args[0])
        forms = []
        if is_call(term, *_LIKE_LOG):
            forms += [rebuild(term, [call("Abs", u)])] if is_real else []
        elif u.size <= _MAX_SIZE:
            quotient = self._logarithm(_argument(term))
            forms.append(quotient / 2)
            if is_real:
                forms.append(call("atanh", self._simplified(_doubled(u, self._x))) / 2)
                forms += [call("log", call("Abs", quotient.args[0])) / 2] if quotient.args else []
        return (form for form in forms if not self._turns(2 * form))

    def _simplified(self, tree: Expr) -> Expr:
        return simplified(tree, self._x, self._suspects.signs)


def _size(tree: Expr) -> int:
    return tree.size


def _argument(term: Expr) -> Expr:
    """Of the logarithm that it is, or is half of."""
    u = term.args[0]
    return u if is_call(term, "log") else (1 + u) / (1 - u)


def _doubled(u: Expr, x: str) -> Expr:
    """tanh(2*atanh(u) + c), which lies in [-1, 1]. For u = m + k*tan(a), one c makes it linear over linear in 2*a."""
    above, below = (1 + u) ** 2, (1 - u) ** 2
    tangents = {node for node in walk(u) if type(node) is Call and node.name == "tan" and x in node.free}
    named = transform(u, lambda node: _TANGENT if node in tangents else node)
    if len(tangents) == 1 and x not in named.free and (linear := as_linear(named, _TANGENT.name)):
        m, k = linear
        above, below = above * ((1 - m) ** 2 + k**2), below * ((1 + m) ** 2 + k**2)
    return (above - below) / (above + below)
