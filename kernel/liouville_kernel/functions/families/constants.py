"""Named numbers. Euler's number is exp(1)."""

from liouville_kernel.algebra.balls import NAN, ball, real_ball
from liouville_kernel.functions.record import Constant

PI = Constant(
    "pi", ball=ball.pi, maxima="%pi", mathematica="Pi", latex=r"\pi", reserved=True, positive=True, transcendental=True
)
IMAGINARY_UNIT = Constant("I", ball=lambda: ball(0, 1), plain="i", maxima="%i", latex="i", reserved=True)
INFINITY = Constant("oo", ball=lambda: NAN, maxima="inf", mathematica="Infinity", latex=r"\infty", reserved=True)
EULER_GAMMA = Constant(
    "EulerGamma",
    ball=lambda: ball(real_ball.const_euler()),
    maxima="%gamma",
    latex=r"\operatorname{\gamma}",
    aliases=("euler_gamma",),
    positive=True,
)
CATALAN = Constant(
    "Catalan", ball=lambda: ball(real_ball.const_catalan()), maxima="%catalan", latex=r"\operatorname{G}", positive=True
)
