"""What the changes and queries of a context give back, as trees."""

from dataclasses import dataclass
from typing import Literal

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.integrals.verdict import Statement

Solvability = Literal["solved", "none", "unknown"]


@dataclass(frozen=True, slots=True)
class GeneratorInfo:
    name: str
    kind: str
    expr: Expr | None  # None where only the derivative is known
    derivative: Expr


@dataclass(frozen=True, slots=True)
class Adjoined:
    new: bool
    name: str | None
    kind: str
    value: Expr  # in the generators
    generators: tuple[GeneratorInfo, ...] = ()  # all that were added, lowest first


@dataclass(frozen=True, slots=True)
class Factor:
    factor: Expr
    multiplicity: int  # negative in the denominator


@dataclass(frozen=True, slots=True)
class Squarefree:
    """content * the product of the factors, which are squarefree and coprime polynomials in `generator`."""

    generator: Expr
    content: Expr
    factors: tuple[Factor, ...]


@dataclass(frozen=True, slots=True)
class Fraction:
    """numerator / denominator**power."""

    numerator: Expr
    denominator: Expr
    power: int


@dataclass(frozen=True, slots=True)
class PartialFractions:
    generator: Expr
    polynomial: Expr
    fractions: tuple[Fraction, ...]


@dataclass(frozen=True, slots=True)
class HermiteReduction:
    """D(integrated) + simple + reduced: `simple` has a squarefree normal denominator, `reduced` a special one."""

    generator: Expr
    integrated: Expr
    simple: Expr
    reduced: Expr


@dataclass(frozen=True, slots=True)
class Residue:
    """At each root of `pole`, a polynomial in the generator, the residue is the value of `residue`."""

    pole: Expr
    residue: Expr
    constant: bool


@dataclass(frozen=True, slots=True)
class Residues:
    generator: Expr
    residues: tuple[Residue, ...]


@dataclass(frozen=True, slots=True)
class RischSolution:
    """D(solution) + f*solution = g."""

    status: Solvability
    solution: Expr | None = None
    reason: Statement | None = None
    assumptions: tuple[Statement, ...] = ()


@dataclass(frozen=True, slots=True)
class LimitedIntegral:
    """f = D(solution) + the sum of constants[i] * w[i]."""

    status: Solvability
    solution: Expr | None = None
    constants: tuple[Expr, ...] = ()
    reason: Statement | None = None
    assumptions: tuple[Statement, ...] = ()
