"""Where a tree vanishes or is infinite, as far as its form shows. A *factor* stands for its real zeros."""

from typing import Final

from liouville_kernel.expressions.tree import (
    DIRAC_DELTA,
    HYPERBOLIC,
    ONE,
    SINE_AND_COSINE,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    coefficient_of,
    factors_of,
    product_of,
    sum_of,
)

STEPS: Final = ("Abs", "sign", "floor", DIRAC_DELTA)  # the functions with a kink or a jump on the real line
_VANISH_WITH_ARGUMENT: Final = frozenset(("Abs", "sign", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "erf"))
_NO_ZEROS: Final = frozenset(("exp", "cosh", "sech", "coth", "csch"))
_MONOTONIC: Final = frozenset(("exp", "log", "tan", "cot", "sinh", "tanh", "coth", "csch", "asin", "acos", "atan"))
_TURNING_AT_UNITS: Final = frozenset(("sin", "cos", "sec", "csc", "cosh", "sech"))
_SYMBOLIC_ORDER: Final = 2.0**-20  # of a power with parameters, which may vanish or not


def calls(expr: Expr, names: tuple[str, ...]) -> bool:
    if type(expr) is Call and expr.name in names:
        return True
    for arg in expr.args:  # noqa: SIM110  every request passes here, and most arguments are leaves
        if arg.args and calls(arg, names):
            return True
    return False


def has_steps(expr: Expr) -> bool:
    return calls(expr, STEPS)


def add_zeros(u: Expr, x: str, found: dict[Expr, None]) -> None:
    if x not in u.free:
        return
    if type(u) is Mul:
        for factor in u.args:
            add_zeros(factor, x, found)
    elif type(u) is Pow:
        if type(u.exponent) is not Num or u.exponent.top > 0:
            add_zeros(u.base, x, found)
        if type(u.exponent) is not Num or u.exponent.top < 0:
            add_poles(u.base, x, found)
    elif type(u) is Call and u.name in SINE_AND_COSINE:
        sine, cosine = SINE_AND_COSINE[u.name]
        if sine > 0 or cosine > 0:
            found[Call("sin" if sine > 0 else "cos", u.args)] = None
    elif type(u) is Call and u.name in _VANISH_WITH_ARGUMENT:
        add_zeros(u.args[0], x, found)
    elif type(u) is not Call or u.name not in _NO_ZEROS:
        found[u] = None


def add_poles(u: Expr, x: str, found: dict[Expr, None]) -> None:
    if not u.args or x not in u.free:
        return
    if type(u) is Pow:
        if type(u.exponent) is not Num or u.exponent.top < 0:
            add_zeros(u.base, x, found)
        if type(u.exponent) is Num and u.exponent.top < 0:
            return
    elif type(u) is Call:
        if u.name in SINE_AND_COSINE:
            sine, cosine = SINE_AND_COSINE[u.name]
            if sine < 0 or cosine < 0:
                found[Call("sin" if sine < 0 else "cos", u.args)] = None
        elif u.name == "coth" or u.name == "csch":
            add_zeros(u.args[0], x, found)
    for arg in u.args:
        add_poles(arg, x, found)


def order(u: Expr, g: Expr, x: str, signed: bool = False) -> float:
    """Of u along the factor g. Terms are taken not to cancel. If `signed`, what is never negative has none."""
    if x not in u.free:
        return 0.0
    if type(u) is Mul:
        total = 0.0
        for factor in u.args:
            total += order(factor, g, x, signed)
        return total
    if type(u) is Pow:
        inner, n = order(u.base, g, x, signed), u.exponent
        if signed and not (type(n) is Num and n.bottom == 1):
            return 0.0
        if type(n) is Num and abs(n.top) < 2**30 and n.bottom < 2**30:
            return inner * n.top / n.bottom
        return abs(inner) * _SYMBOLIC_ORDER
    if _are_alike(u, g):
        return 1.0
    if type(u) is Add:
        least = order(u.args[0], g, x, signed)
        for index in range(1, len(u.args)):
            least = min(least, order(u.args[index], g, x, signed))
        return least
    if type(u) is not Call:
        return 0.0
    if u.name in SINE_AND_COSINE:
        if type(g) is Call and g.args == u.args and (g.name == "sin" or g.name == "cos"):
            return float(SINE_AND_COSINE[u.name][int(g.name == "cos")])
        return max(0.0, order(u.args[0], g, x, signed)) * SINE_AND_COSINE[u.name][0]
    if u.name in HYPERBOLIC:
        return max(0.0, order(u.args[0], g, x, signed)) * SINE_AND_COSINE[u.name[:-1]][0]
    if u.name == "Abs":
        return 0.0 if signed else order(u.args[0], g, x)
    return max(0.0, order(u.args[0], g, x, signed)) if u.name in _VANISH_WITH_ARGUMENT and u.name != "sign" else 0.0


def _are_alike(u: Expr, g: Expr) -> bool:
    """Equal up to a rational factor."""
    if u == g:
        return True
    if type(u) is not Add or type(g) is not Add or len(u.args) != len(g.args) or u.free != g.free:
        return False
    top = bottom = 0
    for term in u.args:
        twins = [other for other in g.args if _same_but_for_coefficient(term, other)]
        if not twins:
            return False
        a, b = coefficient_of(term), coefficient_of(twins[0])
        if bottom and a.top * b.bottom * bottom != a.bottom * b.top * top:
            return False
        top, bottom = a.top * b.bottom, a.bottom * b.top
    return True


def _same_but_for_coefficient(a: Expr, b: Expr) -> bool:
    left, right = factors_of(a), factors_of(b)
    own, theirs = int(type(left[0]) is Num), int(type(right[0]) is Num)
    return len(left) - own == len(right) - theirs and all(type(each) is Num or each in right for each in left)


def changes_sign(g: Expr, x: str) -> bool:
    """Whether it plainly does so at each of its zeros, for generic parameters."""
    if type(g) is not Add:
        return _is_regular(g, x)
    fixed = [term for term in g.args if x not in term.free]
    varying = [term for term in g.args if x in term.free]
    for term in fixed:  # by Sard's theorem, a generic level is no critical value
        for name in term.free:
            if not any(name in other.free for other in varying):
                return True
    if len(varying) != 1:
        return _is_separable_quadratic(g, x)
    scale, h = split_off_constant(varying[0], x)
    if type(h) is Pow and x not in h.exponent.free and fixed:
        h = h.base
    if type(h) is Call and h.name in _TURNING_AT_UNITS:
        plain = len(fixed) == 1 and (bool(scale.free) or (type(scale) is Num and type(fixed[0]) is Num))
        return plain and scale != fixed[0] and scale != -fixed[0] and _is_regular(h.args[0], x)
    return _is_regular(h, x)


def split_off_constant(term: Expr, x: str) -> tuple[Expr, Expr]:
    """The product of the factors without x, and that of the others."""
    if type(term) is not Mul:
        return (ONE, term) if x in term.free else (term, ONE)
    return product_of([f for f in term.args if x not in f.free]), product_of([f for f in term.args if x in f.free])


def weighted_terms(tree: Expr, x: str) -> list[tuple[Expr, Expr]]:
    """The tree as a sum of constants times other trees, none of which is a sum."""
    weight, rest = split_off_constant(tree, x)
    if type(rest) is not Add:
        return [(weight, rest)]
    return [(weight * inner, term) for summand in rest.args for inner, term in weighted_terms(summand, x)]


def replace_terms(tree: Expr, values: dict[Expr, Expr], x: str) -> Expr:
    """Only as terms with constant weights, where they may change by a constant."""
    if type(tree) is Add:
        return sum_of([replace_terms(term, values, x) for term in tree.args])
    if type(tree) is Mul and sum([x in factor.free for factor in tree.args]) == 1:
        return product_of([replace_terms(factor, values, x) for factor in tree.args])
    return values.get(tree, tree)


def _is_regular(u: Expr, x: str) -> bool:
    """A monotonic function, or a sinusoid of one."""
    if type(u) is Sym:
        return True
    if type(u) is Call:
        return (u.name in _MONOTONIC or u.name == "sin" or u.name == "cos") and _is_monotonic(u.args[0], x)
    return _is_monotonic(u, x)


def _is_monotonic(u: Expr, x: str) -> bool:
    if type(u) is Sym:
        return True
    varying = [arg for arg in u.args if x in arg.free]
    if len(varying) != 1 or (type(u) is Call and u.name not in _MONOTONIC):
        return False
    if type(u) is Pow and type(u.exponent) is Num and u.exponent.bottom == 1 and u.exponent.top % 2 == 0:
        return False
    return _is_monotonic(varying[0], x)


def _is_separable_quadratic(g: Expr, x: str) -> bool:
    """In x, with rational coefficients."""
    tops, bottoms = [0, 0, 0], [1, 1, 1]
    for term in g.args:
        c, h = split_off_constant(term, x)
        square = type(h) is Pow and type(h.base) is Sym and h.exponent == ONE + ONE
        if type(c) is not Num or not (square or type(h) is Sym or h == ONE):
            return False
        degree = 2 if square else int(type(h) is Sym)
        tops[degree], bottoms[degree] = c.top, c.bottom
    return tops[1] ** 2 * bottoms[0] * bottoms[2] != 4 * tops[0] * tops[2] * bottoms[1] ** 2
