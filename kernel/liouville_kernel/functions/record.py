"""What can be known about a function or a constant. A fact that a record leaves out is not known, and never assumed."""

from collections.abc import Callable
from typing import Any, Final

from liouville_kernel.algebra.balls import NAN, Ball
from liouville_kernel.expressions.tree import OO, PI, Const, Expr, I
from liouville_protocol.errors import DomainError

ODD: Final = -1
EVEN: Final = 1

_BUILT_IN: Final = {each.name: each for each in (PI, I, OO)}  # the same objects, which compare soonest

Formula = Callable[..., Expr]  # of the arguments
Rewriting = Callable[..., Expr | None]  # None where it does not apply
Numeric = Callable[..., Ball]


def _no_value(*args: Ball) -> Ball:
    return NAN


class Function:
    """One function of one number of arguments. Records of different arities may share a name.

    The *argument* is the one that its analytic facts speak of; the others are its *orders*. A hook takes all the
    arguments, unless its comment names others. `Values`, `Expander` and `Place` are in `families.interfaces`.
    """

    def __init__(
        self,
        name: str,  # in trees and in plain text
        *,
        arity: int = 1,
        argument: int = -1,
        elementary: bool = False,
        # Spellings: a name, or a pattern in which #1, #2, ... stand for the arguments.
        sympy: str = "",
        plain: str = "",
        maxima: str | None = "",  # None if Maxima lacks it; its `definition` is then printed
        mathematica: str = "",
        latex: str = "",
        aliases: tuple[str, ...] = (),  # further names in plain text and LaTeX, in lower case
        reserved: bool = False,  # no symbol may have its name. Never for a new function: stored contexts may use it
        letter: bool = False,  # its name is also that of a Greek letter
        listed: bool = True,  # in the manual and the editors, which show only a few of a long family
        # Derivatives and numerical values.
        derivative: Formula | None = None,  # in the argument
        first_order: Rewriting
        | None = None,  # (derivatives of the arguments, *args): its derivative, in itself and kin
        ball: Numeric = _no_value,
        slope: Numeric = _no_value,  # (value, *args): the derivative on balls, apart from `derivative` as a check on it
        partials: dict[int, tuple[Formula | None, Numeric]] | None = None,  # those two, in the orders that may vary
        jet: Callable[..., Any] | None = None,  # (Place, *trees): value and slope at once, or None to use the above
        wide_ball: Numeric | None = None,  # for quadrature, where `ball` loses too much
        piecewise: Numeric | None = None,  # (u, analytic): if it is analytic only between points of the real line
        # Exact values.
        values: dict[Expr, Expr] | None = None,  # put in as a tree is built
        undefined_at: tuple[Expr, ...] = (),  # refused as a tree is built
        at_numbers: Rewriting | None = None,  # both, where a table will not do
        parity: int = 0,  # off the cuts
        reduced: Rewriting | None = None,  # (Values, *args): its value at constants, in a form where equal values meet
        # Other ways to write it.
        definition: Formula | None = None,  # in more basic functions, but for removable singularities
        of_reciprocal: str = "",  # g, if f(u) = g(1/u)
        reciprocal: str = "",  # g, if f(u) = 1/g(u)
        in_logarithms: Formula | None = None,  # also on the cuts
        in_decaying: Formula | None = None,  # with a part that decays as a term of its own
        on_cut: Formula | None = None,  # for a real argument on the cut, in a function that is analytic there
        primitive: Callable[..., bool] | None = None,  # whether it is an integral of simpler functions
        in_primitives: Rewriting | None = None,  # for the orders at which it is elementary, or a multiple of one
        in_hypergeometric: Rewriting | None = None,  # as a sum of powers times hypergeometric series
        # Relations with other orders and other functions.
        recurrence: Callable[..., list[Expr]] | None = None,  # c, with sum(c[j] * f(orders + j, u)) = 0
        stepped: int = 1,  # how many orders, from the first, rise together in the recurrence
        wronskian: Callable[..., tuple[Expr, Expr, Expr, Expr]] | None = None,  # (g, F, G, w), with f*G - F*g = w
        integrated: Rewriting | None = None,  # the function before it in an endless chain of derivatives
        singular_orders: bool = False,  # at some integer orders it has no value
        # In the complex plane.
        entire: bool = False,
        meromorphic: bool = False,  # in all its arguments; `ball` is then not finite around a pole
        off_cut: Callable[[Ball], bool] | None = None,  # (u): whether it is analytic on that ball, wherever finite
        # (varies, is_real, *args): in place of `off_cut`, it is analytic along a line where the logarithms of these are
        cuts: Callable[..., list[Expr] | None] | None = None,
        parts: Callable[[Expr, Expr], tuple[Expr, Expr]] | None = None,  # (a, b): real and imaginary part at a + b*I
        series: Callable[..., Any]
        | None = None,  # (Expander, *args) -> Series or None; if special and entire, at infinity
        # On the real line.
        real: bool = False,  # everywhere
        real_where: Formula | None = None,  # (u): it is real where this is not negative
        branch_points: tuple[Expr, ...] | None = None,  # None if it has no branches
        branchless_derivative: bool = False,  # all its branches have one derivative
        breaks: Formula | None = None,  # (u): this vanishes at its poles and jumps
        bound: int = 0,  # on its absolute value
        preimages: Callable[..., list[Expr] | None] | None = None,  # (Values, c): among them is each u with f(u) = c
        # (s, *orders): the Mellin transform, in powers c**s and gamma functions of a + b*s. The poles of those with
        # b > 0 lie left of the path of inversion, and the others right. If f grows exponentially, that path is a loop.
        mellin: Formula | None = None,
        mellin_reflected: Rewriting | None = None,  # that of f(-u)
    ) -> None:
        self.name, self.arity, self.argument, self.elementary = name, arity, argument % arity, elementary
        self.sympy, self.plain = sympy or name, plain or name
        self.maxima: str | None = None if maxima is None else maxima or name
        self.mathematica = mathematica or name.capitalize()
        self.latex = latex or "\\operatorname{" + name + "}"
        self.aliases, self.reserved, self.letter = aliases, reserved, letter
        self.ball, self.slope, self.wide_ball, self.piecewise = ball, slope, wide_ball or ball, piecewise
        self.jet, self.first_order, self.cuts, self.listed = jet, first_order, cuts, listed
        self.derivatives: dict[int, Formula] = {} if derivative is None else {self.argument: derivative}
        self.slopes: dict[int, Numeric] = {self.argument: slope}
        if partials is not None:
            for position, (rule, numeric) in partials.items():
                self.slopes[position] = numeric
                if rule is not None:
                    self.derivatives[position] = rule
        self.values: dict[Expr, Expr] = {} if values is None else values
        self.undefined_at, self.at_numbers, self.parity, self.reduced = undefined_at, at_numbers, parity, reduced
        self.definition, self.of_reciprocal, self.reciprocal = definition, of_reciprocal, reciprocal
        self.in_logarithms, self.in_decaying, self.on_cut = in_logarithms, in_decaying, on_cut
        self.primitive, self.in_primitives = primitive, in_primitives
        self.in_hypergeometric, self.singular_orders = in_hypergeometric, singular_orders
        self.recurrence, self.stepped, self.wronskian, self.integrated = recurrence, stepped, wronskian, integrated
        self.entire, self.meromorphic, self.off_cut = entire, entire or meromorphic, off_cut
        self.parts, self.series = parts, series
        self.real, self.real_where, self.branch_points = real, real_where, branch_points
        self.branchless_derivative, self.breaks = branchless_derivative, breaks
        self.bound, self.preimages = bound, preimages
        self.mellin, self.mellin_reflected = mellin, mellin_reflected

    def evaluated(self, args: tuple[Expr, ...]) -> Expr | None:
        """The value that takes the place of a call, if there is one."""
        first = args[0]
        for point in self.undefined_at:
            if point == first:
                raise DomainError(f"{self.name}({first!r}) is undefined")
        rule = self.at_numbers
        return self.values.get(first) if rule is None else rule(*args)


class Constant:
    """A named number. Trees and SymPy call it `name`."""

    def __init__(
        self,
        name: str,
        *,
        ball: Callable[[], Ball],
        maxima: str,
        latex: str,
        mathematica: str = "",
        plain: str = "",
        aliases: tuple[str, ...] = (),  # further names in plain text
        reserved: bool = False,  # as for a function
        positive: bool = False,
        transcendental: bool = False,  # by a theorem; a proof that takes any other for transcendental must say so
    ) -> None:
        self.name, self.tree, self.ball = name, _BUILT_IN.get(name) or Const(name), ball
        self.maxima, self.latex, self.mathematica, self.plain = maxima, latex, mathematica or name, plain or name
        self.aliases, self.reserved, self.positive, self.transcendental = aliases, reserved, positive, transcendental
