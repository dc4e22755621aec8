"""The differential equation of a hypergeometric function, as a relation among its contiguous functions."""

from math import comb

from liouville_kernel.expressions.tree import ONE, ZERO, Expr, add, mul


def equation_as_recurrence(upper: list[Expr], lower: list[Expr], u: Expr) -> list[Expr]:
    """The j-th derivative is a multiple of the function with each order raised by j.

    With T = u*d/du the equation is T*prod(T + b - 1) = u*prod(T + a) (DLMF 16.8.3). A polynomial in T is the sum of
    its j-th differences at 0 times u**j*(d/du)**j/j!.
    """

    def difference(shifts: list[Expr], j: int) -> Expr:
        if j > len(shifts):
            return ZERO
        return add(*[(-1) ** (j - k) * comb(j, k) * mul(*[s + k for s in shifts]) for k in range(j + 1)])

    weights: list[Expr] = []
    scale: Expr = ONE
    for j in range(max(len(upper), len(lower) + 1) + 1):
        weights.append(scale * u**j * (difference([ZERO, *[b - 1 for b in lower]], j) / u - difference(upper, j)))
        scale = scale * mul(*[a + j for a in upper]) / mul(*[b + j for b in lower]) / (j + 1)
    return weights
