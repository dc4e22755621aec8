"""What a reader returns."""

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
        self.is_integral = False  # the text asks for one, and does more than name a variable
