"""A sum of a rational function over the roots of a polynomial, written without the roots."""

from liouville_kernel.algebra.cylinders import Polynomial, TooManyCellsError, bounded, resultant, variables
from liouville_kernel.calculus.verification.judgement import NotEstablishedError
from liouville_kernel.calculus.verification.reasons import Inapplicable
from liouville_kernel.expressions.tree import Add, Call, Expr, Mul, Num, Pow, add, mul, number, transform, walk

_VALUE, _ROOT = 0, 1
_MAX_EXPONENT = 100


def without_root_sums(tree: Expr) -> Expr:
    try:
        return transform(
            tree, lambda node: _trace(*node.args) if type(node) is Call and node.name == "RootSum" else node
        )
    except TooManyCellsError:
        raise NotEstablishedError(Inapplicable.LARGE_ROOT_SUM) from None


def _trace(polynomial: Expr, root: Expr, body: Expr) -> Expr:
    """The terms n/d are the roots z of the resultant of the polynomial and z*d - n, so Vieta's formula sums them."""
    nodes = walk(polynomial) + walk(body)
    atoms = list(dict.fromkeys([root, *(node for node in nodes if not _is_arithmetic(node))]))
    if any(root.free <= atom.free for atom in atoms[1:]):
        raise NotEstablishedError(Inapplicable.IRRATIONAL_ROOT_SUM)
    z, *others = variables(1 + len(atoms))
    one = z**0

    def quotient(node: Expr) -> tuple[Polynomial, Polynomial]:
        if not _is_arithmetic(node):
            return others[atoms.index(node)], one
        if type(node) is Num:
            return one * node.top, one * node.bottom
        top, bottom = quotient(node.args[0])
        if type(node) is Pow and type(node.exponent) is Num:
            n = node.exponent.top
            return (bounded(top**n), bounded(bottom**n)) if n > 0 else (bounded(bottom**-n), bounded(top**-n))
        for p, q in map(quotient, node.args[1:]):
            top, bottom = bounded(top * q + p * bottom if type(node) is Add else top * p), bounded(bottom * q)
        return top, bottom

    (p, _), (top, bottom) = quotient(polynomial), quotient(body)
    degree, norm = p.degrees()[_ROOT], resultant(p, z * bottom - top, _ROOT)
    if degree < 1 or norm.degrees()[_VALUE] != degree:
        raise NotEstablishedError(Inapplicable.UNDEFINED_ROOT_SUM)

    def coefficient(k: int) -> Expr:
        terms = [(c, exponents[1:]) for exponents, c in norm.terms() if exponents[_VALUE] == k]
        return add(
            *[
                mul(number(int(c.p), int(c.q)), *[atom ** int(n) for atom, n in zip(atoms, exponents, strict=True)])
                for c, exponents in terms
            ]
        )

    return -coefficient(degree - 1) / coefficient(degree)


def _is_arithmetic(node: Expr) -> bool:
    if type(node) is Pow:
        return type(node.exponent) is Num and node.exponent.bottom == 1 and abs(node.exponent.top) <= _MAX_EXPONENT
    return type(node) in (Add, Mul, Num)
