"""What is said about an equation. Each value is the sentence that is printed for it; docs/proofs.md has the proofs."""

from enum import Enum
from typing import Final

from liouville_kernel.integrals.criteria import Criterion

IRREDUCIBLE: Final = Criterion("irreducible", "a reducible group has a rational Riccati solution or a fixed product")
PRIMITIVE: Final = Criterion("primitive", "an imprimitive group fixes the square of a product of two solutions")
INFINITE: Final = Criterion("infinite", "a finite primitive group has a semi-invariant of degree 6 or 12")


class Proof(Enum):
    """Kovacic's first two cases fail, and the third for this reason."""

    IRREGULAR = "an irregular singular point excludes a finite group"
    EXPONENTS = "the exponents at a singular point exclude a finite group"
    NO_INVARIANT = "no invariant of degree 6 or 12 allows a finite group"


class Obstacle(Enum):
    """Why an equation is not decided."""

    NOT_RATIONAL = "not decided: the coefficients are not rational functions of {}"
    HIGH_DEGREE = "not decided: a solution may hold a polynomial of degree above {name}"
    MANY_CHOICES = "not decided: there are more than {name} ways to choose the exponents"
    NOT_THE_EQUATION = "not decided: the field does not hold the coefficients on every interval"
    FAULT = "the solver failed on this input ({name})"


class Degree(Enum):
    """A degree or an exponent that depends on the parameters. `{name}` stands for a formula with some ± in it."""

    NOT_NATURAL = "{name} is not a non-negative integer"
    NOT_INTEGER = "{} is not an integer"


class Group(Enum):
    """Algebraic subgroups of SL(2), up to conjugacy."""

    TRIVIAL = "trivial"
    CYCLIC = "cyclic of order {name}"
    DIAGONAL = "diagonal"
    UNIPOTENT = "unipotent"
    UNIPOTENT_BY_CYCLIC = "triangular, with a cyclic diagonal of order {name}"
    TRIANGULAR = "triangular"
    REDUCIBLE = "a subgroup of the triangular group"
    INFINITE_DIHEDRAL = "infinite dihedral"
    DIHEDRAL = "dihedral, finite or infinite"
    QUATERNION = "quaternion"
    TETRAHEDRAL = "tetrahedral"
    OCTAHEDRAL = "octahedral"
    ICOSAHEDRAL = "icosahedral"
    FULL = "SL(2)"
