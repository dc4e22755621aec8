"""The criteria by which an integral is proved not elementary. docs/proofs.md gives the hypotheses of each."""

from typing import Final

from liouville_kernel.integrals.criteria import Criterion

RESIDUE: Final = Criterion("residue", "the residue criterion at a normal pole of a monomial")
TANGENT_RESIDUE: Final = Criterion("tangent residue", "the residue criterion at the poles of a tangent")
RISCH_EQUATION: Final = Criterion("Risch equation", "the integral of a*t**k, for an exponential t, is some y*t**k")
NESTED_EXPONENTIALS: Final = Criterion("nested exponentials", "a rational function with a zero and no pole is zero")
LIMITED_INTEGRATION: Final = Criterion("limited integration", "the Liouville-Hardy theorem on powers of a primitive")

POLE_AT_INFINITY: Final = Criterion("pole at infinity", "logarithms on a curve have simple poles only")
FIRST_KIND: Final = Criterion("first kind", "no nonzero form without a pole is a sum of logarithms")
CARTIER: Final = Criterion("Cartier", "a power of the Cartier operator fixes a sum of logarithms modulo a good prime")
TORSION: Final = Criterion("torsion", "reduction at an odd good prime keeps the order of a torsion divisor")
LEFT_BY_LOGARITHMS: Final = Criterion("left by logarithms", "what the logarithms leave without a pole must be zero")

CURVE_POLES: Final = Criterion("poles on a curve", "a nonzero sum of logarithms has poles, and simple ones only")
CURVE_CARTIER: Final = Criterion("Cartier on a curve", CARTIER.theorem)
CURVE_TORSION: Final = Criterion("torsion on a curve", "each divisor of a basis of the residues must be torsion")
CURVE_UNITS: Final = Criterion("units of a curve", "the residues of a sum of logarithms determine it")

RADICAL_RESIDUE: Final = Criterion("residue under a radical", "the residue criterion at an unramified normal place")
NO_LOGARITHM: Final = Criterion("no logarithm", "a form with only ramified poles is the derivative of some y*z")
CONSTANT_CURVE: Final = Criterion("constant curve", "logarithms with constant zeros are integrals on a constant curve")
MOVED_MONOMIAL: Final = Criterion("moved monomial", "the derivative of an integral in the top monomial is in the field")
ALONG_MONOMIAL: Final = Criterion("along the monomial", "an integral is elementary in the top monomial alone")

SPECIAL_INTEGRAND: Final = Criterion("special integrand", "the derivative of an elementary function is elementary")
SOUND_FIELD: Final = Criterion("sound field", "Liouville's theorem needs a field with no hidden relation or constant")
