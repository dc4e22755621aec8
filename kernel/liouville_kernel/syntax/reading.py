"""What a reader returns."""

from liouville_kernel.expressions.limits import Budget
from liouville_kernel.expressions.tree import Expr


class Reading:
    """An expression and how it was read. `variable` and the bounds come from an integral sign around it."""

    def __init__(
        self,
        expr: Expr,
        syntax: str,
        variable: str | None = None,
        lower: Expr | None = None,
        upper: Expr | None = None,
        warnings: tuple[str, ...] = (),
    ) -> None:
        self.expr, self.syntax, self.variable = expr, syntax, variable
        self.lower, self.upper, self.warnings = lower, upper, warnings
        self.has_decimals = False
        self.is_generalised = False  # these two are as in `Budget`
        self.taken_as_real: frozenset[str] = frozenset()
        self.is_integral = False  # the text asks for one, and does more than name a variable

    def noting(self, budget: Budget) -> "Reading":
        self.has_decimals, self.is_generalised = budget.saw_decimal, budget.is_generalised
        self.taken_as_real = budget.taken_as_real
        return self
