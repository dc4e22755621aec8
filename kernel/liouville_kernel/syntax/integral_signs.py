"""Several integral signs in written notation. Signs and differentials pair as brackets do."""

from typing import Final

from liouville_kernel.expressions.tree import ONE, OO, Expr, Sym, mul
from liouville_kernel.syntax.by_cases import CaseReader
from liouville_kernel.syntax.integral_sign import IntegralParser
from liouville_kernel.syntax.iterated import MAX_INNER, Range, is_inner_integral, nested
from liouville_kernel.syntax.reading import Reading
from liouville_kernel.syntax.vocabulary import MULTIPLE_INTEGRAL
from liouville_kernel.syntax.written import CLOSING, OPENING

_DIMENSIONS: Final = {"∫": 1, "∬": 2, "∭": 3}
_SIGN: Final = "\\int"  # with its number
_DIFFERENTIAL: Final = "differential"
_REGION: Final = "the region must be a product of intervals, a power of the real line, or inequalities"


class _Sign:
    def __init__(self, index: int, dimension: int, depth: int) -> None:
        self.index, self.dimension, self.depth = index, dimension, depth
        self.variables: list[Sym] = []
        self.is_closed = True  # by its differentials. Otherwise they are factors, and it ends with their term


class MultipleIntegralParser(IntegralParser):
    def whole(self) -> Reading:
        count = sum([_DIMENSIONS.get(token, 0) for token in self.tokens])
        is_integrand = count > 0 and self._has_only_inner_signs()
        if not is_integrand and (count < 2 or self.tokens[0] not in _DIMENSIONS):
            return super().whole()
        if count > MAX_INNER + 1:
            raise self.error(f"a multiple integral has at most {MAX_INNER + 1} variables", 0)
        self._refuse_derivatives()
        self._signs = self._paired(self._differentials(count))
        if is_integrand:
            return Reading(self.sum(), self.syntax, warnings=tuple(self.warnings))
        outermost = self._iterated(self._signs[0])
        assert is_inner_integral(outermost)
        integrand, variable, lower, upper = outermost.args
        reading = Reading(integrand, self.syntax, min(variable.free), lower, upper, tuple(self.warnings))
        reading.is_integral = True
        return reading

    def _has_only_inner_signs(self) -> bool:
        """Each in a bracket of its own and with bounds, as an integrand is printed."""
        tokens = self.tokens
        places = [index for index, token in enumerate(tokens) if token in _DIMENSIONS]
        return all(index > 0 and tokens[index - 1] == "(" and tokens[index + 1] == "_" for index in places)

    def word(self, token: str) -> Expr:
        if token.startswith(_SIGN) and token[len(_SIGN) :].isdigit():
            return self._iterated(self._signs[int(token[len(_SIGN) :])])
        return super().word(token)

    def spelling(self, token: str) -> str:
        return "∫" if token.startswith(_SIGN) else super().spelling(token)

    def _differentials(self, count: int) -> list[int]:
        """Where there are too many, the d of some is a parameter."""
        found = [index for index in range(len(self.starts)) if self._is_differential(index)]
        tight = [index for index in found if self._is_tight(index)]
        upright = [index for index in found if self.tokens[index] == "ⅆ"]
        for indices in (found, upright, tight):
            if len(indices) == count:
                return indices
        raise self.error(f"{count} integrals need {count} differentials, as in dy dx; write a product with d as d*x", 0)

    def _paired(self, differentials: list[int]) -> list[_Sign]:
        """Numbers the signs, and leaves one token for each differential that closes an integral."""
        signs: list[_Sign] = []
        waiting: list[_Sign] = []
        enclosing: list[int] = []
        factors: list[int] = []
        for index, token in enumerate(self.tokens):
            if token in OPENING:
                enclosing.append(index)
            elif token in CLOSING and enclosing:
                enclosing.pop()
            elif token in _DIMENSIONS:
                signs.append(_Sign(index, _DIMENSIONS[token], len(enclosing)))
                waiting += [signs[-1]] * signs[-1].dimension
            elif index in differentials:
                last = index
                while last + 2 in differentials:
                    last += 2
                brackets = enclosing[waiting[-1].depth :] if waiting else []
                if not waiting or (brackets and not self._is_factor_of_whole(last, brackets)):
                    raise self.error("this differential belongs to no integral sign", index)
                sign = waiting.pop()
                sign.variables.append(Sym(self.tokens[index + 1][1:]))
                if brackets or self.tokens[last + 2] == "/":
                    sign.is_closed = False
                    factors.append(index)
        for place, sign in enumerate(signs):
            self.tokens[sign.index] = f"{_SIGN}{place}"
        for index in reversed(differentials):
            self.replace(index, index + 2, ["(", "1", ")"] if index in factors else [_DIFFERENTIAL])
        return signs

    def _iterated(self, sign: _Sign) -> Expr:
        start = self.at
        self.at += 1
        self.descend()
        ranges, weight = (self._range(sign, start), ONE) if sign.dimension == 1 else self._domain(sign, start)
        closing = [_DIFFERENTIAL] * sign.dimension
        after = self.at + sign.dimension
        if not sign.is_closed:
            integrand = self.product()
        elif self.tokens[self.at : after] == closing:
            self.at = after
            integrand = self.product() if self.starts_factor(self.tokens[after]) else ONE
        else:
            integrand = self.sum()
            for token in closing:
                self.expect(token)
        self.depth -= 1
        return nested(weight * integrand, ranges, self.budget)

    def _range(self, sign: _Sign, start: int) -> list[Range]:
        self._bound_variable = None
        bounds, variable = self._bounds(True), sign.variables[0]
        if not bounds:
            raise self.error(MULTIPLE_INTEGRAL, start)
        if self._bound_variable not in (None, variable.name):
            raise self.error(f"the variable is given both as {self._bound_variable} and as {variable.name}", start)
        return [Range(variable, bounds["_"], bounds["^"])]

    def _domain(self, sign: _Sign, start: int) -> tuple[list[Range], Expr]:
        """The subscript of a double or a triple sign: a box, and the indicator of the region within it."""
        if not self.accept("_"):
            raise self.error(MULTIPLE_INTEGRAL, start)
        end = self._group_end(self.at)
        group = [token for token in self.tokens[self.at : end] if token not in ("{", "}")]
        space = [Range(variable, -OO, OO) for variable in sign.variables]
        if group == ["ℝ", "^", str(sign.dimension)]:
            self.at = end
            return space, ONE
        if len(group) < 3 or not self.accept("{"):
            raise self.error(_REGION, start)
        if self.tokens[self.at] == "[":
            return self._box(sign, start), ONE
        conditions = [CaseReader(self).condition()]
        while self.accept(","):
            conditions.append(CaseReader(self).condition())
        self.expect("}")
        return space, mul(*conditions)

    def _box(self, sign: _Sign, start: int) -> list[Range]:
        """The sides are those of the variables in alphabetical order, as x comes before y."""
        sides = [self.sequence("[", "]")]
        if self.accept("^") and self.script() == ONE * sign.dimension:
            sides *= sign.dimension
        while self.accept("*"):
            sides.append(self.sequence("[", "]"))
        if len(sides) != sign.dimension or any(len(side) != 2 for side in sides) or not self.accept("}"):
            raise self.error(_REGION, start)
        written = [variable.name for variable in sign.variables]
        names = sorted(written)
        if names != written and any(side != sides[0] for side in sides):
            self.warn(f"the intervals are read as those of {', '.join(names)}, in this order")
        return [Range(Sym(name), sides[names.index(name)][0], sides[names.index(name)][1]) for name in written]
