"""Differential fields that are built step by step and queried many times."""

from liouville_kernel.contexts.context import Context
from liouville_kernel.contexts.results import (
    Adjoined,
    Factor,
    Fraction,
    GeneratorInfo,
    HermiteReduction,
    LimitedIntegral,
    PartialFractions,
    Residue,
    Residues,
    RischSolution,
    Squarefree,
)
from liouville_kernel.contexts.tower import MAX_HEIGHT

__all__ = [
    "MAX_HEIGHT",
    "Adjoined",
    "Context",
    "Factor",
    "Fraction",
    "GeneratorInfo",
    "HermiteReduction",
    "LimitedIntegral",
    "PartialFractions",
    "Residue",
    "Residues",
    "RischSolution",
    "Squarefree",
]
