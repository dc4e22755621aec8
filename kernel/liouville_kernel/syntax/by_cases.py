"""Reading a function that is given by cases, and the conditions in it."""

from typing import Final

from liouville_kernel.expressions.tree import ONE, ZERO, Expr, add, mul
from liouville_kernel.syntax.indicators import CONNECTIVES, RELATIONS, by_cases, connected, relation
from liouville_kernel.syntax.parser import END, Parser

# Tokens that the lexers of written notation make of LaTeX's `cases`.
BEGIN: Final = "\\cases"
COLUMN: Final = "column"
ROW: Final = "row"
FINISH: Final = "end of the cases"

_SIGNS: Final = {"<": "Lt", ">": "Gt", "≤": "Le", "≥": "Ge", "=": "Eq", "≠": "Ne"}
_WITH_EQUALS: Final = {"<": "Le", ">": "Ge", "=": "Eq", "≠": "Ne"}
_TRUTHS: Final = {"True": ONE, "true": ONE, "otherwise": ONE, "else": ONE, "False": ZERO, "false": ZERO}
_AND: Final = ("&", "and", "∧")
_OR: Final = ("|", "or", "∨")
_NOT: Final = ("~", "!", "not", "¬")
_OPENING: Final = ("(", "[", "{")
_CLOSING: Final = (")", "]", "}")
_AFTER_CONDITION: Final = (*_AND, *_OR, *_CLOSING, ",", ROW, FINISH, END, "then")
WORDS: Final = frozenset((*_TRUTHS, *RELATIONS, *CONNECTIVES, "and", "or", "not"))


class CaseReader:
    """Reads on from where its parser is."""

    def __init__(self, parser: Parser) -> None:
        self.parser, self.tokens, self.start = parser, parser.tokens, parser.at

    def pairs(self) -> Expr:
        """SymPy's `((value, condition), ...)`."""
        parser = self.parser
        parser.expect("(")
        cases = [self._pair("(", ")")]
        while parser.accept(",") and self.tokens[parser.at] != ")":
            cases.append(self._pair("(", ")"))
        parser.expect(")")
        return self._function(cases)

    def lists(self) -> Expr:
        """Mathematica's `[{{value, condition}, ...}, default]`."""
        parser = self.parser
        parser.expect("[")
        parser.expect("{")
        cases = [self._pair("{", "}")]
        while parser.accept(","):
            cases.append(self._pair("{", "}"))
        parser.expect("}")
        cases.append((parser.sum() if parser.accept(",") else ZERO, ONE))
        parser.expect("]")
        return self._function(cases)

    def choice(self) -> Expr:
        """Mathematica's `[condition, value, other]`."""
        parser = self.parser
        parser.expect("[")
        condition = self.condition()
        parser.expect(",")
        value = parser.sum()
        parser.expect(",")
        other = parser.sum()
        parser.expect("]")
        return self._function([(value, condition), (other, ONE)])

    def branches(self) -> Expr:
        """Maxima's `condition then value elseif ... else other`."""
        parser = self.parser
        cases: list[tuple[Expr, Expr]] = []
        while not cases or parser.accept("elseif"):
            condition = self.condition()
            parser.expect("then")
            cases.append((parser.sum(), condition))
        if parser.accept("else"):
            cases.append((parser.sum(), ONE))
        return self._function(cases)

    def rows(self) -> Expr:
        """LaTeX's `value & condition \\\\ ...`."""
        parser = self.parser
        cases: list[tuple[Expr, Expr]] = []
        while not cases or (parser.accept(ROW) and self.tokens[parser.at] != FINISH):
            value = parser.sum()
            parser.accept(",")
            if not parser.accept(COLUMN):
                raise parser.error("expected & and the condition of this case")
            cases.append((value, self.condition()))
            if self.tokens[parser.at] in (",", "."):
                parser.at += 1
        parser.expect(FINISH)
        return self._function(cases)

    def bracketed(self, opening: str, closing: str) -> Expr:
        self.parser.expect(opening)
        condition = self.condition()
        self.parser.expect(closing)
        return condition

    def _pair(self, opening: str, closing: str) -> tuple[Expr, Expr]:
        self.parser.expect(opening)
        value = self.parser.sum()
        return value, self.bracketed(",", closing)

    def _function(self, cases: list[tuple[Expr, Expr]]) -> Expr:
        conditions = [condition for _, condition in cases]
        if ONE not in conditions and add(*conditions) != ONE:
            self.parser.warn("where none of its cases applies, a function is read as 0")
        return by_cases(cases, self.parser.budget)

    def condition(self) -> Expr:
        self.parser.descend()
        alternatives = [self._conjunction()]
        while self._connective(_OR):
            alternatives.append(self._conjunction())
        self.parser.depth -= 1
        return connected("Or", alternatives) if len(alternatives) > 1 else alternatives[0]

    def _conjunction(self) -> Expr:
        parts = [self._simple()]
        while self._connective(_AND):
            parts.append(self._simple())
        return mul(*parts)

    def _connective(self, spellings: tuple[str, ...]) -> bool:
        token = self.tokens[self.parser.at]
        if token not in spellings:
            return False
        self.parser.at += 1
        if self.parser.syntax == "mathematica":
            self.parser.accept(token)
        return True

    def _simple(self) -> Expr:
        parser, negated = self.parser, False
        while self.tokens[parser.at] in _NOT:
            parser.at += 1
            negated = not negated
        token = self.tokens[parser.at]
        if token in _TRUTHS:
            parser.at += 1
            result: Expr = _TRUTHS[token]
        elif (token in RELATIONS or token in CONNECTIVES) and self.tokens[parser.at + 1] in _OPENING:
            result = self._call(token)
        elif token == "(" and self._brackets_hold_condition():
            result = self.bracketed("(", ")")
        else:
            result = self._chain()
        return connected("Not", [result]) if negated else result

    def _call(self, name: str) -> Expr:
        parser = self.parser
        opening = self.tokens[parser.at + 1]
        closing = _CLOSING[_OPENING.index(opening)]
        parser.at += 1
        if name in RELATIONS:
            sides = parser.sequence(opening, closing)
            if len(sides) != 2:
                raise parser.error(f"{name} takes 2 arguments, not {len(sides)}")
            return self._relation(name, sides[0], sides[1])
        parser.at += 1
        parts = [self.condition()]
        while name != "Not" and parser.accept(","):
            parts.append(self.condition())
        parser.expect(closing)
        return connected(name, parts)

    def _brackets_hold_condition(self) -> bool:
        """Unlike those of `(x + 1) < 2`."""
        end = self.parser.closing_bracket(self.parser.at)
        inside = self.tokens[self.parser.at : end]
        compares = any(token in _SIGNS or token in WORDS or token == "#" for token in inside)
        return compares and self.tokens[end + 1] in _AFTER_CONDITION

    def _chain(self) -> Expr:
        """`a < x <= b`, or `x ∈ (a, b]`."""
        parser, parts = self.parser, []
        left = parser.sum()
        if parser.accept("∈"):
            return self._membership(left)
        while name := self._comparison():
            right = parser.sum()
            parts.append(self._relation(name, left, right))
            left = right
        if not parts:
            raise parser.error("expected a condition, such as x < 1")
        return mul(*parts)

    def _comparison(self) -> str | None:
        parser = self.parser
        token = self.tokens[parser.at]
        if token == "!" or (token == "#" and parser.syntax == "maxima"):
            token = "≠"
        if token not in _SIGNS:
            return None
        parser.at += 1
        return _WITH_EQUALS[token] if token in _WITH_EQUALS and parser.accept("=") else _SIGNS[token]

    def _membership(self, member: Expr) -> Expr:
        parser = self.parser
        closed_below = parser.accept("[")
        if not closed_below:
            parser.expect("(")
        above_lower = self._relation("Ge" if closed_below else "Gt", member, parser.sum())
        parser.expect(",")
        upper = parser.sum()
        closed_above = parser.accept("]")
        if not closed_above:
            parser.expect(")")
        return above_lower * self._relation("Le" if closed_above else "Lt", member, upper)

    def _relation(self, name: str, left: Expr, right: Expr) -> Expr:
        try:
            return relation(name, left, right, self.parser.budget)
        except ValueError as error:
            raise self.parser.error(str(error), self.start) from None
