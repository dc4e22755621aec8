"""What stands around the integrand in written notation: the integral sign, its bounds, and the differential."""

from typing import Final

from liouville_kernel.expressions.tree import ONE, OO, ZERO, Expr
from liouville_kernel.syntax.parser import END, POWERS, is_number
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.vocabulary import DEGREE, DERIVATIVE, MULTIPLE_INTEGRAL
from liouville_kernel.syntax.words import PRIME, SUBSCRIPTS, SUPERSCRIPTS
from liouville_kernel.syntax.written import CLOSING, OPENING, WrittenParser

_OPERATORS: Final = ("+", "-", "*", "/", "^", "**")
_D: Final = ("$d", "ⅆ")
_LETTER_CONSTANTS: Final = ("%e", "%i")
_REAL_LINES: Final[dict[str, tuple[Expr, Expr]]] = {
    "ℝ": (-OO, OO),
    **dict.fromkeys(("ℝ^+", "ℝ_+", "ℝ_>0"), (ZERO, OO)),
    **dict.fromkeys(("ℝ^-", "ℝ_-", "ℝ_<0"), (-OO, ZERO)),
}
_SIDES: Final = [side for sign in "+-" for side in (["^", "{", sign, "}"], ["^", sign], [sign])]


class IntegralParser(WrittenParser):
    _bound_variable: str | None = None  # of \int_{x=0}

    def whole(self) -> Reading:
        self._refuse_derivatives()
        signed = self.accept("∫")
        self._free_variable_letter(signed)
        reading = self._integral(signed) if signed or self.is_integrand else self._unsigned()
        for name in sorted(self.primed):
            if name in reading.expr.free and name != reading.variable and name not in self.names:
                reading.warnings += (f"{_spelt(name)} is read as a name, not as a derivative",)
        return reading

    def _unsigned(self) -> Reading:
        """`f dx` and `dx/f` are integrals too."""
        first = self._is_differential(0) and self.tokens[2] == "/"
        index = 0 if first else len(self.starts) - 2
        if index >= 0 and self._is_differential(index) and self._is_tight(index):
            name = self.tokens[index + 1][1:]
            if first or (index and self.tokens[index - 1] not in _OPERATORS):
                self.warn(f"d{_spelt(name)} is read as naming the variable")
                return self._integral(False)
            self.warn(f"d{name} is read as d*{name}")
        return super().whole()

    def _integral(self, signed: bool) -> Reading:
        bounds = self._bounds(signed)
        index = self._find_differential(signed)
        last = index is None or index == len(self.starts) - 2
        variable = self._bound_variable if index is None else self._remove_differential(index)
        if self._bound_variable not in (None, variable):
            raise self.error(f"the variable is given both as {self._bound_variable} and as {variable}", 0)
        if index is None and not signed and not bounds:
            return super().whole()
        # In `∫ dx/x + 1` the integral ends with the term that holds the differential.
        expr = self.sum() if last or not signed else self.product()
        reading = Reading(expr, self.syntax, variable, bounds.get("_"), bounds.get("^"), tuple(self.warnings))
        reading.is_integral = True
        return reading

    def _bounds(self, signed: bool) -> dict[str, Expr]:
        if self._lower_bound_lacks_its_mark(signed):
            self.replace(self.at, self.at, ["_"])
        if self.tokens[self.at] == "_" and (region := self._region()):
            return {"_": region[0], "^": region[1]}
        bounds: dict[str, Expr] = {}
        while (side := self.tokens[self.at]) in ("_", "^") and side not in bounds:
            self.at += 1
            self._strip_bound()
            bounds[side] = self.bound()
            if self.accept("°"):
                bounds[side] *= DEGREE
            self._check_end_of_bound(bounds[side], len(bounds) == 2)
        if len(bounds) == 1:
            raise self.error("an integral needs both bounds or neither", 0)
        return bounds

    def bound(self) -> Expr:
        value = self.script()
        if is_number(self.tokens[self.at - 1]) and self.tokens[self.at][:1] in ("$", "%") and self.touches(self.at):
            raise self.error("it is unclear where the bound ends; put it in brackets, or a space after it")
        return value

    def _check_end_of_bound(self, value: Expr, is_last: bool) -> None:
        """A bound without brackets is one name or number, though `2π` or `a+b` may have been meant."""
        written = self.text[self.position(self.at - 1)]
        token, touches = self.tokens[self.at], self.touches(self.at)
        if written in ")]}" and token != "/":
            return
        unread = token in POWERS if is_last else touches and (token == "-" or self.starts_factor(token))
        if unread or token in ("+", "*", "/"):
            brackets = "braces" if self.syntax == "latex" else "brackets"
            raise self.error(f"it is unclear where the bound ends; put it in {brackets}")
        if not touches or not is_last:
            return
        if token == "-":
            doubtful = written not in SUPERSCRIPTS and written not in SUBSCRIPTS
        else:
            doubtful = value not in (ZERO, ONE) and self._could_end_bound()
        if doubtful and value not in (OO, -OO):
            shown = self.spelling(token)
            self.warn(f"the bound is read as ending before '{shown}'; put a longer bound in brackets or braces")

    def _could_end_bound(self) -> bool:
        """Whether π, the root of a number, or a parameter and a space come next."""
        tokens, at = self.tokens, self.at
        if tokens[at] in ("√", "\\sqrt"):
            braced = tokens[at + 1] == "{" and tokens[at + 3 : at + 4] == ["}"]
            return is_number(tokens[at + 1 + braced]) or tokens[at + 1 + braced] == "%pi"
        if tokens[at][:1] == "$" and not self.touches(at + 1) and self.starts_factor(tokens[at + 1]):
            variables = [tokens[index + 1] for index in range(at, len(self.starts)) if self._is_differential(index)]
            return tokens[at] not in variables and tokens[at] not in _D
        return tokens[at] == "%pi"

    def _lower_bound_lacks_its_mark(self, signed: bool) -> bool:
        """`∫0^1` is what a copy of `∫_0^1` often becomes, and nobody writes a power of 0 or 1."""
        start = self.at + (self.tokens[self.at] == "-")
        base, raised, top, following = [*self.tokens[start : start + 4], END, END, END][:4]
        if raised != "^":
            return False
        if base in ("0", "%oo") or top == "%oo":
            return True
        attached = signed and self.touches(self.at)
        constant = all(is_number(token) or token == "%pi" for token in (base, top))
        if base == "1" or (attached and constant and self.starts_factor(following)):
            if base != "1" or not attached:
                self.warn("the integral is read as starting with its bounds; a power there needs brackets")
            return True
        variable = self.tokens[len(self.starts) - 1]
        if attached and base[:1] == top[:1] == "$" and variable not in (base, top) and not self.touches(start + 3):
            self.warn(f"{base[1:]}^{top[1:]} is read as a power; bounds are written ∫_{base[1:]}^{top[1:]}")
        return False

    def _group_end(self, start: int) -> int:
        """The index after the bracket that closes the one at `start`, or after the token if it opens none."""
        depth = 0
        for index in range(start, len(self.starts)):
            depth += (self.tokens[index] in OPENING) - (self.tokens[index] in CLOSING)
            if depth <= 0:
                return index + 1
        return min(start + 1, len(self.starts))

    def _region(self) -> tuple[Expr, Expr] | None:
        """The real line, a half of it, or an interval, as the subscript."""
        start, end = self.at + 1, self._group_end(self.at + 1)
        group = [token for token in self.tokens[start:end] if token not in ("{", "}")]
        if "ℝ" in group:
            line = _REAL_LINES.get("".join(group).strip("()"))
            if line is None or self.tokens[end] in ("^", "_"):
                raise self.error(f"the region must be the real line or a half of it; {MULTIPLE_INTEGRAL}", start)
            self.at = end
            return line
        if self.tokens[end] == "^" or "," not in group or group[0] not in ("(", "["):
            return None
        self.at = start
        braced = self.accept("{")
        self.at += 1
        lower = self.sum()
        self.expect(",")
        upper = self.sum()
        self.expect(")" if self.tokens[self.at] == ")" else "]")
        if braced:
            self.expect("}")
        return lower, upper

    def _strip_bound(self) -> None:
        """Take the variable off `{x=0}`, and the side off `{0^+}`."""
        start, last = self.at + 1, self._group_end(self.at) - 1
        for side in _SIDES:
            if last - len(side) > start and self.tokens[last - len(side) : last] == side:
                self.replace(last - len(side), last, [])
                break
        if last > start and self.tokens[start][:1] == "$" and self.tokens[start + 1] == "=":
            name = self.tokens[start][1:]
            if self._bound_variable not in (None, name):
                raise self.error(f"the variable is given both as {self._bound_variable} and as {name}", start)
            self._bound_variable = name
            self.replace(start, start + 2, [])

    def _free_variable_letter(self, signed: bool) -> None:
        """In `∫ E dE` and `integrate(E, E)`, the letter of a constant is the variable."""
        index = self._after_comma() or self._after_d(signed)
        if not index or self.tokens[index] not in _LETTER_CONSTANTS:
            return
        letter = self.text[self.starts[index]]
        for at, start in enumerate(self.starts):
            if self.tokens[at] in _LETTER_CONSTANTS and self.text[start] == letter and letter in "eEiI":
                self.tokens[at] = "$" + letter

    def _after_comma(self) -> int:
        if "," not in self.tokens:
            return 0
        depth = -1 if self.tokens[0] == "integrate" else 0
        for index, token in enumerate(self.tokens):
            depth += (token in OPENING) - (token in CLOSING)
            if token == "," and not depth:
                return index + 1 + (self.tokens[index + 1] in OPENING)
        return 0

    def _after_d(self, signed: bool) -> int:
        tokens, end = self.tokens, len(self.starts)
        if not (signed or self.is_integrand):
            apart = end > 2 and tokens[end - 3] not in _OPERATORS and not self.touches(end - 2)
            return end - 1 if apart and tokens[end - 2] in _D and self._is_tight(end - 2) else 0
        if end > 1 and tokens[end - 2] in _D and (signed or self._is_tight(end - 2)):
            return end - 1
        if any(self._is_differential(index) for index in range(end)):
            return 0
        for index in range(end - 1):
            if tokens[index] in _D and self._is_tight(index) and tokens[index + 2] not in POWERS:
                return index + 1
        return 0

    def _refuse_derivatives(self) -> None:
        """`dy/dx` would otherwise cancel to y/x."""
        tokens = self.tokens
        for index in range(2, len(self.starts) - 1):
            if self._is_differential(index) and self._is_tight(index):
                below = tokens[index - 1] in ("/", "\\over") or tokens[index - 2 : index] == ["}", "{"]
                above = tokens[max(index - 4, 0) : index - 1]
                if below and ("$d" in above or "ⅆ" in above):
                    raise self.error(DERIVATIVE, index)

    def _is_differential(self, index: int) -> bool:
        return self.tokens[index] in _D and self.tokens[index + 1][:1] == "$"

    def _is_tight(self, index: int) -> bool:
        """Whether a d is upright or joined to the next letter, as that of a product seldom is."""
        return self.tokens[index] == "ⅆ" or self.touches(index + 1)

    def _find_differential(self, signed: bool) -> int | None:
        """With no integral sign there need be none, so a d may well be a parameter."""
        tokens, end = self.tokens, len(self.starts)
        if end - 2 >= self.at and self._is_differential(end - 2):
            name = tokens[end - 1][1:]
            if not signed and end - 2 > self.at and tokens[end - 3] in ("+", "-", "/", "^"):
                self.warn(f"d{name} is read as d*{name}")
                return None
            if not signed and not self._is_tight(end - 2):
                self.warn(f"d {name} is read as naming the variable")
            return end - 2
        enclosing: list[int] = []
        for index in range(self.at, end):
            if tokens[index] in OPENING:
                enclosing.append(index)
            elif tokens[index] in CLOSING and enclosing:
                enclosing.pop()
            elif self._is_differential(index) and (signed or self._is_tight(index)):
                if self._is_factor_of_whole(index, enclosing):
                    return index
                self._refuse_pair(index)
        for index in range(self.at, end if signed else 0):
            if tokens[index] in _D:
                several = tokens[index + 1] == "^" and tokens[end - 1][0] == "$"
                message = "the integral must end with its differential, such as dx"
                raise self.error(f"{message}; {MULTIPLE_INTEGRAL}" if several else message, index)
        return None

    def _is_factor_of_whole(self, index: int, enclosing: list[int]) -> bool:
        """Whether the differential stands first, before a division, or last in a numerator of one term."""
        tokens = self.tokens
        if not enclosing:
            return index == self.at or tokens[index + 2] == "/"
        if len(enclosing) > 1:
            return False
        before = tokens[enclosing[0] - 1]
        if tokens[index + 2] == "\\over":
            if enclosing[0] != self.at and (before in ("^", "/") or before[0] in "\\@"):
                return False
        elif tokens[index + 2] not in CLOSING or (before != "\\frac" and tokens[index + 3] != "/"):
            return False
        depth = 0
        for token in tokens[enclosing[0] + 2 : index]:
            depth += (token in OPENING) - (token in CLOSING)
            if not depth and token in ("+", "-"):
                return False
        return True

    def _refuse_pair(self, index: int) -> None:
        """`dx dy`, with the first at `index`."""
        tokens = self.tokens
        if index < self.at or not (self._is_differential(index) and self._is_differential(index + 2)):
            return
        alike = self._is_tight(index) == self._is_tight(index + 2)
        if alike and tokens[index + 1] != tokens[index + 3] and tokens[index - 1] not in ("+", "-"):
            raise self.error(MULTIPLE_INTEGRAL, index + 2)

    def _remove_differential(self, index: int) -> str:
        tokens = self.tokens
        name = tokens[index + 1][1:]
        self._refuse_pair(index - 2)
        self._refuse_pair(index)
        for other in range(self.at, len(self.starts)):
            if other != index and self._is_differential(other):
                second = tokens[other + 1][1:]
                if tokens[other] == "ⅆ":
                    raise self.error(MULTIPLE_INTEGRAL, max(index, other))
                if abs(other - index) == 2 or (second != name and self._is_tight(other)):
                    self.warn(f"d{second} is read as d*{second}, where it is not the differential")
        if index == self.at or tokens[index - 1] in _OPERATORS or tokens[index - 1] in OPENING:
            kept = ["1", "*"] if self.starts_factor(tokens[index + 2]) else ["1"]
        else:
            kept = []
        self.replace(index, index + 2, kept)
        return name


def _spelt(name: str) -> str:
    return name.replace(PRIME, "'")
