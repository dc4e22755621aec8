"""Integrals, differentials, derivatives, limits and evaluation bars."""

from collections.abc import Sequence
from typing import NamedTuple

from liouville_kernel.claims.operators import (
    BETWEEN,
    DEFINITE,
    DIFFERENTIAL,
    LIMIT,
    PLUS_MINUS,
    PRIMITIVE,
    binding,
    calls,
    derivative,
    has_operator,
    letters,
    likely_variable,
)
from liouville_kernel.claims.reading.algebra import CLOSERS, INTEGRAL_SIGNS, SIGNS, AlgebraReader
from liouville_kernel.claims.reading.choices import Choices
from liouville_kernel.claims.reading.tokens import RIGHT_BAR, UPRIGHT_D, is_letter
from liouville_kernel.claims.reading.vocabulary import FUNCTION_LETTERS, function_of
from liouville_kernel.claims.reasons import UnreadableError
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.expressions.tree import (
    ONE,
    OO,
    TRIGONOMETRIC,
    Add,
    Call,
    E,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    number,
    substitute,
    transform,
    walk,
)
from liouville_kernel.functions.derivative import NoDerivativeError
from liouville_protocol.errors import DomainError, TooLargeError

_APPROACHES = {r"\to": 0, r"\downarrow": 1, r"\searrow": 1, r"\uparrow": -1, r"\nearrow": -1}
_DEGREES = (30, 45, 60, 90, 180, 360)
_DERIVATIVE_SIGNS = ("d", UPRIGHT_D, r"\partial")


class Side(NamedTuple):
    tree: Expr
    variables: tuple[str, ...]  # of its integrals
    absolute_values: tuple[Expr, ...]


class _Ends(NamedTuple):
    """`variable` is given where a limit is written as x = 0."""

    lower: Expr | None
    upper: Expr | None
    variable: str | None


def read_side(text: str, choices: Choices, variables: Sequence[str] = (), numeral: bool = False) -> Side:
    """`variables` are those of the integrals before it, the nearest first. A `numeral` is rounded even if whole."""
    # Limits and coefficients under an integral sign are data, unless they have many digits.
    reader = _Reader(text, choices, 0 if numeral else 3 if r"\int" in text or "∫" in text else 1, variables)
    try:
        tree = reader.whole()
    except (DomainError, TooLargeError, NoDerivativeError) as error:
        raise UnreadableError(error.message) from None
    if calls(tree, DIFFERENTIAL):
        raise UnreadableError("a differential without an integral sign")
    return Side(tree, tuple(reader.variables), tuple(reader.absolute_values))


class _Reader(AlgebraReader):
    def __init__(self, text: str, choices: Choices, exact_below: int, earlier: Sequence[str]) -> None:
        super().__init__(text, choices, exact_below)
        self.variables: list[str] = []
        self._earlier = earlier
        self._integrals = 0  # those that are open
        self._differentials: dict[Expr, int] = {}  # where each was last met
        every = self.tokens.all
        self._has_spare_d = every.count("d") + every.count(UPRIGHT_D) > sum(INTEGRAL_SIGNS.get(t, 0) for t in every)

    def atom(self) -> Expr:
        tokens, token = self.tokens, self.tokens.peek()
        if token in INTEGRAL_SIGNS:
            return self._integral()
        if tokens.accept(r"\lim", "@lim"):
            return self._limit()
        if (order := self._derivative_sign()) is not None:
            result = self.product(self.factor()) if tokens.peek() not in CLOSERS else self.factor()
            for variable in order:
                self.choices.confirms_only |= bool(letters(result) - {variable}) and not has_operator(result)
                result = derivative(result, variable)
            return result
        if self._at_differential():
            return self._differential()
        if token == "d" and is_letter(tokens.peek(1)) and tokens.all[tokens.at + 1 :].count("d"):
            self.choices.confirms_only |= not self._has_spare_d or tokens.peek(2) in ("}", "/")  # dy/dx
        if token not in ("(", "[", r"\{"):
            return super().atom()
        inside = self.bracket()
        if self._has_ends(0, both=token != "["):
            return self._evaluated(inside, self._ends())
        # Brackets that nothing needs may mean the whole or the fractional part.
        is_idle = type(inside) is not Add and not any(type(node) is Call or node == E for node in walk(inside))
        self.choices.confirms_only |= token != "(" and bool(self._integrals and inside.free) and is_idle
        return inside

    def starts_operator(self) -> bool:
        return (
            self.tokens.peek() in (*INTEGRAL_SIGNS, r"\lim") or self._at_differential() or self._groups_differential()
        )

    def _groups_differential(self) -> bool:
        tokens, start = self.tokens, self.tokens.at
        while tokens.accept("{", r"\frac"):
            pass
        found, tokens.at = tokens.at > start and self._at_differential(), start
        return found

    def starts_factor(self) -> bool:
        return super().starts_factor() and not self._at_bar()

    def ends_product(self) -> bool:
        """A quotient of two integrals."""
        tokens, ahead = self.tokens, 1
        while tokens.peek(ahead) in CLOSERS:
            ahead += 1
        return bool(self._integrals) and tokens.peek() == "/" and tokens.peek(ahead) in INTEGRAL_SIGNS

    def _at_differential(self) -> bool:
        tokens = self.tokens
        if tokens.peek() != "d" or not self._integrals:
            return tokens.peek() == UPRIGHT_D
        after = tokens.peek(1)
        if not (is_letter(after) or after in ("(", "{") or function_of(after)) or after == "d":
            return False
        if self._has_spare_d and self.choices.pick("the letter d"):  # as in (c + dx)^2 dx
            return tokens.peek(2) == "" or (tokens.peek(-2) == r"\frac" and tokens.peek(2) == "}")
        return True

    def _differential(self) -> Expr:
        tokens = self.tokens
        tokens.take()
        if is_letter(tokens.peek()) and not (tokens.peek() in FUNCTION_LETTERS and tokens.peek(1) == "("):
            of: Expr = Sym(self.name())
            of = of ** self.script() if tokens.accept("^") else of
        else:
            of = self.atom()
        self._differentials[node := Call(DIFFERENTIAL, (of,))] = tokens.at
        return node

    def _derivative_sign(self) -> list[str] | None:
        """The variables of d/dx or of d^2/dx^2, if that is next."""
        tokens, start = self.tokens, self.tokens.at
        if tokens.accept(r"\frac") and (top := tokens.argument())[:1] and top[0] in _DERIVATIVE_SIGNS:
            bottom, power = tokens.argument(), [each for each in top[1:] if each not in "{}"]
            bottom = [each for each in bottom if each not in "{}"]
            named = len(bottom) > 1 and bottom[0] == top[0] and is_letter(bottom[1]) and bottom[2:] == power
            if named and power in ([], ["^", "2"], ["^", "3"]):
                return [bottom[1]] * (int(power[1]) if power else 1)
        tokens.at = start
        return None

    def _has_ends(self, ahead: int, both: bool = False) -> bool:
        """Whether a subscript follows, perhaps after a superscript."""
        tokens, start, marks = self.tokens, self.tokens.at, list[str]()
        tokens.at += ahead
        while tokens.peek() in ("_", "^") and len(marks) < 2:
            marks.append(tokens.take())
            tokens.argument()
        tokens.at = start
        return "_" in marks and (not both or "^" in marks)

    def _ends(self) -> _Ends:
        tokens, variable = self.tokens, None
        ends: dict[str, Expr] = {}
        while tokens.peek() in ("_", "^") and tokens.peek() not in ends:
            mark, start = tokens.take(), tokens.at
            inside = tokens.argument()
            if inside == ["ℝ"]:
                ends = {"_": -OO, "^": OO}
                continue
            tokens.at = start
            if inside[:1] == ["["] and inside[-1] == "]" and inside.count(",") == 1:
                tokens.take()
                interval, _ = self._arguments()
                tokens.expect("}")
                ends = dict(zip("_^", interval, strict=False))
            elif "=" in inside:
                tokens.expect("{")
                variable = self.name()
                tokens.expect("=")
                ends[mark] = self.sum()
                tokens.expect("}")
            else:
                ends[mark] = self.script()
        return _Ends(ends.get("_"), ends.get("^"), variable)

    def _integral(self) -> Expr:
        count, ends = INTEGRAL_SIGNS[self.tokens.take()], self._ends()
        if (ends.lower is None) != (ends.upper is None):
            raise UnreadableError("an integral over a region")
        self._integrals += 1
        body = self._integrand()
        self._integrals -= 1
        for _ in range(count):
            body = self._integrated(body, ends)
        return body

    def _integrand(self) -> Expr:
        """Up to the term that has the differential."""
        tokens, leads = self.tokens, self._at_differential()
        terms = [self.signed()]
        first_end = tokens.at
        while not calls(terms[-1], DIFFERENTIAL) and tokens.peek() in SIGNS:
            terms.append(self.signed())
        found = calls(terms[-1], DIFFERENTIAL)
        if found and len(terms) > 1:
            return add(*terms[:-1]) * _monomial(terms[-1]) + terms[-1]
        if found and leads and tokens.peek() in SIGNS and self.choose("sum after a differential"):
            return terms[0] + add(*self.terms()) * _monomial(terms[0])
        if found:
            return terms[0]
        if len(terms) > 1 and self.choose("sum without a differential"):
            tokens.at, terms = first_end, terms[:1]
        names = letters(*terms) - {PLUS_MINUS}
        if not names:
            raise UnreadableError("an integral without a variable")
        self.choices.confirms_only |= len(names) > 1 or "d" in names or not terms[0].args
        self._differentials[node := Call(DIFFERENTIAL, (Sym(likely_variable(names)),))] = tokens.at
        return add(*terms) * node

    def _integrated(self, body: Expr, ends: _Ends) -> Expr:
        """The other differentials of the body stay outside, for the integrals around this one."""
        present = sorted(set(calls(body, DIFFERENTIAL)), key=self._differentials.__getitem__)
        if not present or any(_degree(body, each) != 1 for each in present):
            raise UnreadableError("the differentials of an integral")
        named = [each for each in present if each.args[0] == Sym(ends.variable or "")]
        own = named[0] if named else present[-self.choices.pick("order of differentials", ways=min(2, len(present)))]
        of, f = own.args[0], transform(body, lambda node: ONE if node in present else node)
        if not letters(of) or (ends.variable and ends.variable not in of.free):
            raise UnreadableError("limits for another variable than that of the differential")
        variable = ends.variable or likely_variable(letters(of))
        self.variables.append(variable)
        outside = _monomial(body) / own
        if ends.lower is None or ends.upper is None:
            return Call(PRIMITIVE, (f, of)) * outside
        in_degrees = type(ends.upper) is Num and ends.upper.top in _DEGREES and bool(calls(f, *TRIGONOMETRIC))
        self.choices.confirms_only |= in_degrees
        if type(of) is not Sym:  # the limits may be those of the function, or of its variable
            self.choices.confirms_only = True
            if self.choices.pick("limits of a differential"):
                f, variable = transform(f, lambda node: Sym("g") if node == of else node), "g"
                of = Sym(variable)
        return binding(DEFINITE, f * derivative(of, variable), variable, ends.lower, ends.upper) * outside

    def _limit(self) -> Expr:
        tokens = self.tokens
        tokens.expect("_")
        start, inside = tokens.at, tokens.argument()
        end, tokens.at = tokens.at, start + 1
        variable, side = self.name(), _APPROACHES.get(tokens.take())
        if side is None:
            raise UnreadableError("the subscript of a limit")
        marks = [each for each in inside if each not in "{}"]
        stop = end - 1
        if marks[-1] in ("+", "-"):
            side = 1 if marks[-1] == "+" else -1
            while tokens.all[stop - 1] in ("+", "-", "^", "{") or tokens.all[stop - 2 : stop] == [marks[-1], "}"]:
                stop -= 1
        every, tokens.all = tokens.all, tokens.all[:stop]
        point = self.whole()
        tokens.all, tokens.at = every, end
        stops: list[int] = []
        terms = self.terms(stops)
        count = max((k for k, term in enumerate(terms, 1) if variable in term.free), default=1)
        tokens.at = stops[count - 1]
        return binding(LIMIT, add(*terms[:count]), variable, point, number(side))

    def _at_bar(self) -> bool:
        return self.tokens.peek() in ("|", RIGHT_BAR, "]") and self._has_ends(1)

    def terms(self, stops: list[int] | None = None) -> list[Expr]:
        """A bar covers all the terms before it, or only the last few. `stops` gets the end of each term."""
        tokens, terms, in_limit, stops = self.tokens, [self.signed()], stops is not None, [] if stops is None else stops
        while True:
            stops[len(terms) - 1 :] = [tokens.at]
            if self._at_bar() and not self._closes_bracket():
                place = tokens.place()
                tokens.take()
                start = max((k for k, term in enumerate(terms[:-1], 1) if has_operator(term)), default=0)
                start += self.choices.pick("reach of a bar", place, len(terms) - start)
                terms[start:] = [self.product(self._evaluated(add(*terms[start:]), self._ends()))]
            elif tokens.peek() in SIGNS and not (in_limit and tokens.peek(1) == r"\lim"):
                terms.append(self.signed())
            else:
                return terms

    def _closes_bracket(self) -> bool:
        before = self.tokens.all[: self.tokens.at]
        return self.tokens.peek() == "]" and before.count("[") > before.count("]")

    def _evaluated(self, body: Expr, ends: _Ends) -> Expr:
        names = letters(body) - {PLUS_MINUS}
        if ends.variable is not None:
            variable = ends.variable
            if names and variable not in names:
                raise UnreadableError("limits for a variable that the formula lacks")
        elif known := [name for name in dict.fromkeys((*self.variables, *self._earlier)) if name in names]:
            variable = known[self.choices.pick("variable of a bar", " ".join(known), len(known))]
        else:
            variable = likely_variable(names or "x")
            self.choices.confirms_only |= len(names) != 1
        assert ends.lower is not None
        if ends.upper is None:
            self.choices.confirms_only |= ends.variable is None
            return substitute(body, {variable: ends.lower})
        if calls(body, PRIMITIVE):
            return binding(DEFINITE, derivative(body, variable), variable, ends.lower, ends.upper)
        return binding(BETWEEN, body, variable, ends.lower, ends.upper)


def _monomial(term: Expr) -> Expr:
    """The product of the differentials in a term."""
    product: Expr = ONE
    for node in {node for node in walk(term) if is_call(node, DIFFERENTIAL)}:
        product *= node
    return product


def _degree(tree: Expr, differential: Expr) -> int | None:
    """None unless the tree is homogeneous in it."""
    if tree == differential or differential not in walk(tree):
        return int(tree == differential)
    degrees = [_degree(arg, differential) for arg in tree.args]
    known = [each for each in degrees if each is not None]
    if len(known) < len(degrees):
        return None
    if type(tree) is Add:
        return known[0] if len(set(known)) == 1 else None
    if type(tree) is Pow and type(tree.exponent) is Num and tree.exponent.bottom == 1:
        return known[0] * tree.exponent.top
    return sum(known) if type(tree) is Mul else None
