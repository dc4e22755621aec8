"""Differential fields that are built step by step and queried many times."""

from liouville_kernel.engine.contexts.context import Context
from liouville_kernel.engine.contexts.results import (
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
from liouville_kernel.engine.contexts.tower import MAX_HEIGHT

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
