"""The trigonometric and hyperbolic functions (DLMF, chapter 4)."""

from functools import partial
from math import factorial
from typing import Any

from liouville_kernel.algebra.balls import Ball, ball
from liouville_kernel.expressions.expanded import times
from liouville_kernel.expressions.tree import HALF, ONE, PI, ZERO, Expr, I, Num, call, number, sqrt
from liouville_kernel.functions.families.interfaces import Expander, Series, Values
from liouville_kernel.functions.families.mellin_transforms import alternation, of_cosine, of_sine
from liouville_kernel.functions.families.shared import inverted_by
from liouville_kernel.functions.record import EVEN, ODD, Function

_SINES = {
    ZERO: ZERO,
    number(1, 6): HALF,
    number(1, 4): sqrt(number(2)) / 2,
    number(1, 3): sqrt(number(3)) / 2,
    HALF: ONE,
}
_CYCLES = {  # the successive derivatives
    "sin": (("sin", 1), ("cos", 1), ("sin", -1), ("cos", -1)),
    "cos": (("cos", 1), ("sin", -1), ("cos", -1), ("sin", 1)),
    "sinh": (("sinh", 1), ("cosh", 1)),
    "cosh": (("cosh", 1), ("sinh", 1)),
}


def at_multiple_of_pi(name: str, turns: Num) -> Expr:
    if name not in ("sin", "cos"):
        top = {"tan": "sin", "cot": "cos"}.get(name)
        bottom = "cos" if name in ("tan", "sec") else "sin"
        return (at_multiple_of_pi(top, turns) if top else ONE) / at_multiple_of_pi(bottom, turns)
    angle = (turns.value + (HALF.value if name == "cos" else 0)) % 2
    sign, angle = -1 if angle >= 1 else 1, min(angle % 1, 1 - angle % 1)
    if (known := _SINES.get(number(angle))) is not None:
        return sign * known
    return sign * (call("sin", number(angle) * PI) if 4 * angle < 1 else call("cos", (HALF - number(angle)) * PI))


def _reduced(name: str, values: Values, u: Expr) -> Expr | None:
    if not name.endswith("h") and type(turns := u / PI) is Num:
        return at_multiple_of_pi(name, turns)
    return call(name, u) if values.is_real(u) else values.tidy_parts_if_known(call(name, u))


def _series(name: str, ex: Expander, u: Expr) -> Series:
    circular, cycle, s = not name.endswith("h"), _CYCLES[name], ex.of(u)

    def expanded() -> Series:
        if (near := ex.around(s)) is None:
            unit = I if circular else ONE
            forward, backward = call("exp", unit * u), call("exp", -unit * u)
            return ex.of((forward - backward) / (2 * unit) if "sin" in name else (forward + backward) / 2)

        def coefficient(k: int) -> Expr:
            function, sign = cycle[k % len(cycle)]
            return times(number(sign, factorial(k)), ex.values.at(function, near[0]))

        return ex.compose(coefficient, near[1], ex.length + 1)

    return ex.real_if(ex.is_real(s), ex.or_bounded(expanded) if circular and ex.is_real(s) else expanded())


def _function(name: str, **facts: Any) -> Function:
    facts.setdefault("latex", "\\" + name)
    if name in _CYCLES:
        facts.update(entire=True, series=partial(_series, name))
    return Function(
        name,
        elementary=True,
        reserved=True,
        ball=getattr(ball, name),
        reduced=partial(_reduced, name),
        meromorphic=True,
        real=True,
        **facts,
    )


def _tanh_preimages(values: Values, c: Expr) -> list[Expr]:
    return [call("atanh", c)] if values.compare(c, ONE) < 0 < values.compare(c, -ONE) else []


def _sinc_slope(value: Ball, u: Ball) -> Ball:
    """-u/3 * 0F1(; 5/2; -u**2/4), which has no quotient to fail at 0."""
    return -u / 3 * (-u * u / 4).hypgeom_0f1(ball(2.5))


SIN = _function(
    "sin",
    aliases=("sen",),
    derivative=lambda u: call("cos", u),
    slope=lambda v, u: u.cos(),
    values={ZERO: ZERO},
    parity=ODD,
    parts=lambda a, b: (call("sin", a) * call("cosh", b), call("cos", a) * call("sinh", b)),
    bound=1,
    mellin=of_sine,
)
COS = _function(
    "cos",
    derivative=lambda u: -call("sin", u),
    slope=lambda v, u: -u.sin(),
    values={ZERO: ONE},
    parity=EVEN,
    parts=lambda a, b: (call("cos", a) * call("cosh", b), -call("sin", a) * call("sinh", b)),
    bound=1,
    mellin=of_cosine,
)
TAN = _function(
    "tan",
    aliases=("tg",),
    derivative=lambda u: call("sec", u) ** 2,
    slope=lambda v, u: 1 + v * v,
    values={ZERO: ZERO},
    parity=ODD,
    definition=lambda u: call("sin", u) / call("cos", u),
)
COT = _function(
    "cot",
    aliases=("ctg", "cotg", "cotan"),
    derivative=lambda u: -(call("csc", u) ** 2),
    slope=lambda v, u: -1 - v * v,
    undefined_at=(ZERO,),
    parity=ODD,
    definition=lambda u: call("cos", u) / call("sin", u),
    reciprocal="tan",
)
SEC = _function(
    "sec",
    derivative=lambda u: call("sec", u) * call("tan", u),
    slope=lambda v, u: v * u.tan(),
    values={ZERO: ONE},
    parity=EVEN,
    definition=lambda u: 1 / call("cos", u),
    reciprocal="cos",
)
CSC = _function(
    "csc",
    aliases=("cosec",),
    derivative=lambda u: -call("csc", u) * call("cot", u),
    slope=lambda v, u: -v * u.cot(),
    undefined_at=(ZERO,),
    parity=ODD,
    definition=lambda u: 1 / call("sin", u),
    reciprocal="sin",
)
SINH = _function(
    "sinh",
    aliases=("sh", "senh"),
    derivative=lambda u: call("cosh", u),
    slope=lambda v, u: u.cosh(),
    values={ZERO: ZERO},
    parity=ODD,
    in_decaying=lambda u: (call("exp", u) - call("exp", -u)) / 2,
    parts=lambda a, b: (call("sinh", a) * call("cos", b), call("cosh", a) * call("sin", b)),
    preimages=inverted_by("asinh"),
    mellin=lambda s: of_sine(s) * alternation((s + 1) / 2),
)
COSH = _function(
    "cosh",
    aliases=("ch",),
    derivative=lambda u: call("sinh", u),
    slope=lambda v, u: u.sinh(),
    values={ZERO: ONE},
    parity=EVEN,
    in_decaying=lambda u: (call("exp", u) + call("exp", -u)) / 2,
    parts=lambda a, b: (call("cosh", a) * call("cos", b), call("sinh", a) * call("sin", b)),
    preimages=lambda values, c: [call("acosh", c), -call("acosh", c)] if values.compare(c, ONE) >= 0 else [],
    mellin=lambda s: of_cosine(s) * alternation(s / 2),
)
TANH = _function(
    "tanh",
    aliases=("th", "tgh"),
    derivative=lambda u: call("sech", u) ** 2,
    slope=lambda v, u: u.sech() ** 2,
    values={ZERO: ZERO},
    parity=ODD,
    definition=lambda u: call("sinh", u) / call("cosh", u),
    preimages=_tanh_preimages,
)
COTH = _function(
    "coth",
    aliases=("cth", "ctgh"),
    derivative=lambda u: -(call("csch", u) ** 2),
    slope=lambda v, u: -(u.csch() ** 2),
    undefined_at=(ZERO,),
    parity=ODD,
    definition=lambda u: call("cosh", u) / call("sinh", u),
    reciprocal="tanh",
)
SECH = _function(
    "sech",
    latex=r"\operatorname{sech}",
    derivative=lambda u: -call("sech", u) * call("tanh", u),
    slope=lambda v, u: -v * u.tanh(),
    values={ZERO: ONE},
    parity=EVEN,
    definition=lambda u: 1 / call("cosh", u),
    reciprocal="cosh",
)
CSCH = _function(
    "csch",
    latex=r"\operatorname{csch}",
    aliases=("cosech",),
    derivative=lambda u: -call("csch", u) * call("coth", u),
    slope=lambda v, u: -v * u.coth(),
    undefined_at=(ZERO,),
    parity=ODD,
    definition=lambda u: 1 / call("sinh", u),
    reciprocal="sinh",
)
SINC = Function(
    "sinc",
    elementary=True,
    maxima=None,
    derivative=lambda u: (call("cos", u) - call("sinc", u)) / u,
    ball=ball.sinc,
    slope=_sinc_slope,
    values={ZERO: ONE},
    parity=EVEN,
    definition=lambda u: call("sin", u) / u,
    entire=True,
    real=True,
    bound=1,
    mellin=lambda s: of_sine(s - 1),
)
