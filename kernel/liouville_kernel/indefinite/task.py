"""One integrand on its way through the table of strategies."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from liouville_kernel.expressions.tree import Expr
from liouville_kernel.indefinite.check import Sampler
from liouville_kernel.integrals.verdict import Options, Verdict
from liouville_kernel.substitutions.on_trees.features import Features


class Task:
    def __init__(self, integrand: Expr, variable: str, options: Options) -> None:
        self.integrand, self.variable, self.options = integrand, variable, options
        self.unsettled: Verdict | None = None  # stands, unless a later strategy does better
        self._features: Features | None = None
        self._sampler: Sampler | None = None

    @property
    def features(self) -> Features:
        if self._features is None:
            self._features = Features(self.integrand, self.variable)
        return self._features

    @property
    def sampler(self) -> Sampler:
        if self._sampler is None:
            self._sampler = Sampler(self.integrand, self.variable, self.options.signs)
        return self._sampler

    def part(self, integrand: Expr) -> Task:
        """Another integrand in the same variable."""
        return Task(integrand, self.variable, self.options)

    def substituted(self, integrand: Expr) -> Task:
        """A new variable keeps the name but not the assumed sign."""
        options = self.options
        if self.variable in options.signs:
            options = replace(options, signs={name: s for name, s in options.signs.items() if name != self.variable})
        return Task(integrand, self.variable, options)


Solve = Callable[[Task], Verdict]
