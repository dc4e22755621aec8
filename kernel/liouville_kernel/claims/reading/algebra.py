"""Sums, products, powers, numbers, letters and functions."""

from liouville_kernel.claims.operators import PLUS_MINUS, letters
from liouville_kernel.claims.reading.choices import Choices
from liouville_kernel.claims.reading.numerals import NumeralReader
from liouville_kernel.claims.reading.tokens import LEFT_BAR, RIGHT_BAR, UPRIGHT_D, WORD, is_digit, is_letter
from liouville_kernel.claims.reading.vocabulary import (
    FUNCTION_LETTERS,
    GUESSED_LETTERS,
    KNOWN_LETTERS,
    applied,
    function_of,
    real_power,
    rests_on_convention,
    stand_in,
)
from liouville_kernel.claims.reasons import UnreadableError
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    MINUS_ONE,
    ONE,
    OO,
    PI,
    TRIGONOMETRIC,
    Const,
    E,
    Expr,
    I,
    Num,
    Sym,
    add,
    call,
    mul,
    number,
    walk,
)

CLOSERS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
SIGNS: dict[str, Expr] = {"+": ONE, "-": MINUS_ONE, r"\pm": Sym(PLUS_MINUS), r"\mp": -Sym(PLUS_MINUS)}
INTEGRAL_SIGNS = {r"\int": 1, r"\iint": 2, r"\iiint": 3}
_ACCENTS = (r"\bar", r"\overline", r"\tilde", r"\widetilde", r"\mathcal")
_NO_FACTOR = {"", "*", "/", ",", ";", "^", "_", "]", ")", "}", r"\}", r"\over", r"\mid", r"\to", r"\rfloor", RIGHT_BAR}
_SOMETIMES_CONSTANTS: dict[str, Expr] = {"j": I, r"\gamma": Const("EulerGamma"), "G": Const("Catalan")}
_MAX_DEPTH = 40


class AlgebraReader(NumeralReader):
    def __init__(self, text: str, choices: Choices, exact_below: int) -> None:
        super().__init__(text, choices, exact_below)
        self.absolute_values: list[Expr] = []  # what the author has put between bars
        self._depth = self._open_bars = 0
        if (braces := self.tokens.idle_braces()) and not choices.pick("braces as brackets"):
            self.tokens.drop(braces)

    def whole(self) -> Expr:
        tree = self.sum()
        self.tokens.expect("")
        return tree

    def choose(self, kind: str, ways: int = 2) -> int:
        return self.choices.pick(kind, self.tokens.place(), ways)

    def _unusual(self, kind: str) -> bool:
        chosen = bool(self.choices.pick(kind))
        self.choices.far_fetched |= chosen
        return chosen

    def sum(self) -> Expr:
        terms = self.terms()
        return add(*terms) / self.sum() if self.tokens.accept(r"\over") else add(*terms)

    def terms(self) -> list[Expr]:
        terms = [self.signed()]
        while self.tokens.peek() in SIGNS:
            terms.append(self.signed())
        return terms

    def sign(self) -> Expr:
        sign: Expr = ONE
        while self.tokens.peek() in SIGNS:
            sign *= SIGNS[self.tokens.take()]
        return sign

    def signed(self) -> Expr:
        return self.sign() * self.product(self.factor())

    def product(self, first: Expr) -> Expr:
        tokens, factors = self.tokens, [first]
        while not self.ends_product():
            if tokens.accept("*"):
                factors += [self.sign(), self.factor()]
            elif tokens.accept("/"):
                factors.append(1 / self._divisor(mul(*factors)))
            elif self.starts_factor():
                factors.append(self.factor())
            else:
                break
        return mul(*factors)

    def _divisor(self, dividend: Expr) -> Expr:
        """Usually all the letters that follow a slash, as in t/RC and p^2/2m; but 1/2 is a number."""
        tokens = self.tokens
        place, sign, run = tokens.place(), self.sign(), self._run(over_functions=True)
        is_fraction = type(dividend) is Num and type(run[0][0]) is Num
        usual = 1 if is_fraction else next((k for k, each in enumerate(run, 1) if each[2]), len(run))
        counts = [usual, *[k for k in range(len(run), 0, -1) if k != usual]]
        count = counts[self.choices.pick("slash", place, len(run))]
        divisor = sign * self._first(run, count)
        self.choices.unlikely |= count < usual and bool(self._in_script) and tokens.touches
        return divisor

    def ends_product(self) -> bool:
        return False

    def starts_factor(self) -> bool:
        token = self.tokens.peek()
        return not (token in _NO_FACTOR or token in SIGNS or (token == "|" and self._open_bars))

    def starts_operator(self) -> bool:
        return False

    def _run(self, over_functions: bool = False) -> list[tuple[Expr, int, bool]]:
        """Factors that stand side by side. Each comes with its end, and whether what follows it looks set apart."""
        tokens, run = self.tokens, []
        while True:
            factor = self.factor()
            run.append((factor, tokens.at, tokens.after_gap or not is_letter(tokens.peek()) or tokens.peek() == "e"))
            if not self.starts_factor() or self.starts_operator() or (self._at_function() and not over_functions):
                return run

    def _first(self, run: list[tuple[Expr, int, bool]], count: int) -> Expr:
        self.tokens.at = run[count - 1][1]
        return mul(*[factor for factor, _, _ in run[:count]])

    def _at_function(self) -> bool:
        return function_of(self.tokens.peek()) is not None

    def factor(self) -> Expr:
        self._depth += 1
        if self._depth > _MAX_DEPTH:
            raise UnreadableError("brackets nested too deeply")
        result = self.scripted(self.atom())
        self._depth -= 1
        return result

    def scripted(self, base: Expr) -> Expr:
        tokens = self.tokens
        while True:
            if tokens.accept("^"):
                if tokens.peek() == "{" and tokens.peek(1) == "(" and tokens.peek(3) + tokens.peek(4) == ")}":
                    self.choices.confirms_only = True  # perhaps an index, or the order of a derivative
                base = real_power(base, self.script())
            elif tokens.peek() == "!" and tokens.peek(1) != "!":
                tokens.take()
                base = base if not tokens.peek() and self._unusual("exclamation") else call("gamma", base + 1)
            elif tokens.accept(r"\%"):
                base /= 100
            else:
                return base

    def script(self) -> Expr:
        tokens = self.tokens
        self._in_script += 1
        start, result = tokens.at, self.sign() * self.argument()
        if is_digit(tokens.all[start]) and is_digit(tokens.peek()) and tokens.touches and self.choose("digits"):
            tokens.at = start  # x^10, for x^{10}
            result = self._number()
        self._in_script -= 1
        return result

    def argument(self) -> Expr:
        """One token, or a group."""
        token = self.tokens.peek()
        if is_digit(token):
            return number(int(self.tokens.take()))
        return self.symbol(self.tokens.take()) if is_letter(token) else self.atom()

    def atom(self) -> Expr:
        tokens, token = self.tokens, self.tokens.peek()
        if is_digit(token) or (token == "." and is_digit(tokens.peek(1))):
            return self._mixed_number(self._number())
        if token == "{" and tokens.peek(1) == "}":
            tokens.at += 2
            if tokens.peek() != "_":
                raise UnreadableError("a blank")
            return self._hypergeometric()
        if tokens.accept(r"\cancel", r"\bcancel", r"\xcancel"):
            self.choices.confirms_only = True  # what is left of it may stand beside it
            return self.argument()
        if token in CLOSERS:
            return self.bracket()
        if token in ("|", LEFT_BAR):
            self.absolute_values.append(inside := self._between_bars())
            return call("Abs", inside)
        if function := function_of(token):
            return self._function(function)
        if is_letter(token) or token in _ACCENTS or token[:1] == WORD:
            return self._letter()
        if tokens.accept(r"\frac"):
            return self.argument() / self.argument()
        if tokens.accept(r"\sqrt"):
            degree = self.bracket() if tokens.peek() == "[" else number(2)
            return real_power(self.argument(), 1 / degree)
        if tokens.accept(r"\binom"):
            return call("binomial", self.argument(), self.argument())
        if tokens.accept(r"\lfloor"):
            inside = self.sum()
            tokens.expect(r"\rfloor")
            return call("floor", inside)
        if tokens.accept(r"\pi", r"\infty"):
            self.choices.confirms_only |= tokens.peek() + tokens.peek(2) == "()" and is_letter(
                tokens.peek(1)
            )  # a density
            return PI if token == r"\pi" else OO
        raise tokens.unexpected()

    def bracket(self) -> Expr:
        closer, outside = CLOSERS[self.tokens.take()], (self._open_bars, self._in_call)
        self._open_bars, self._in_call = 0, self._in_call and closer == "}"
        inside = self.sum()
        self._open_bars, self._in_call = outside
        self.tokens.expect(closer)
        return inside

    def _between_bars(self) -> Expr:
        outside, self._open_bars = self._open_bars, int(self.tokens.take() == "|")
        inside = self.sum()
        self._open_bars = outside
        self.tokens.expect("|", RIGHT_BAR)
        return inside

    def _mixed_number(self, whole: Expr) -> Expr:
        tokens, start = self.tokens, self.tokens.at
        if tokens.peek() == r"\frac" and type(whole) is Num:
            place, part = tokens.place(), self.atom()
            if type(part) is Num and 0 < part.top < part.bottom and self.choices.pick("mixed number", place):
                return whole + part
            tokens.at = start
        return whole

    def name(self) -> str:
        """A letter with its accent, subscript and primes."""
        tokens = self.tokens
        name = tokens.take()
        if name in _ACCENTS:
            inside = tokens.argument()
            if len(inside) != 1 or not is_letter(inside[0]):
                raise UnreadableError(f"'{name}'")
            self.choices.confirms_only |= name != r"\mathcal"  # a mean or a conjugate, perhaps
            name += f"{{{inside[0]}}}"
        elif name[:1] == WORD:
            name = rf"\mathrm{{{name[1:]}}}"
        elif name == r"\Delta" and is_letter(tokens.peek()) and not tokens.after_gap and not self.starts_operator():
            name += " " + tokens.take()
        elif not is_letter(name):
            raise UnreadableError(f"'{name[:40]}'")
        primes = self._primes()
        if tokens.accept("_"):
            index = [rf"\mathrm{{{each[1:]}}}" if each[:1] == WORD else each for each in tokens.argument()]
            name += "_{" + "".join(each + " " * (each[:1] == "\\") for each in index).strip() + "}"
        return name + primes + self._primes()

    def _primes(self) -> str:
        primes = ""
        while self.tokens.accept("'"):
            primes += "'"
        return primes

    def symbol(self, name: str) -> Expr:
        if name in _SOMETIMES_CONSTANTS and self.choices.pick("constant", name):
            self.choices.has_constant = True
            self.choices.far_fetched |= (
                len({each for each in self.tokens.all if is_letter(each)} - {"d", "e", name}) > 1
            )
            return _SOMETIMES_CONSTANTS[name]
        is_squared = "".join(self.tokens.all[self.tokens.at : self.tokens.at + 4]).startswith(("^2", "^{2}"))
        self.choices.confirms_only |= name == "i" and is_squared  # a current
        if name in ("e", "i") and (self.tokens.peek() != "^" or is_squared) and self._unusual(f"the letter {name}"):
            return Sym(name)
        return E if name == "e" else I if name == "i" else Sym(name)

    def _letter(self) -> Expr:
        tokens, first = self.tokens, self.tokens.peek()
        start, name = tokens.at, self.name()
        if tokens.peek() == "[" and (first in ("E", "P") or first[:1] == WORD):
            raise UnreadableError(f"the operator {first.removeprefix(WORD)}")
        if tokens.peek() != "(" or tokens.after_gap or name in ("e", "i"):
            return self.symbol(name)
        after, (args, separators) = tokens.at, self._arguments()
        simple = not args[0].args or bool(separators)
        if name in KNOWN_LETTERS and (name != r"\delta" or not self.choices.pick("product", name)):
            return self._known(KNOWN_LETTERS[name], None, args, separators)
        if first[:1] == WORD:
            return self._known(rf"\operatorname{{{first[1:]}}}", self._index(start, after), args, separators)
        stem = name.rstrip("'")
        if stem not in FUNCTION_LETTERS and not separators and (not simple or self.choices.pick("product", name)):
            tokens.at = after
            return self.symbol(name)
        self.choices.confirms_only = True
        if (guess := GUESSED_LETTERS.get(name[:2])) and (separators or name != "B"):
            return self._known(rf"\operatorname{{{guess}}}", self._index(start, after), args, separators)
        if r"\infty" in tokens.all or (separators and stem != name):
            raise UnreadableError(f"the undefined function {name}")
        return stand_in(stem, len(name) - len(stem), args)

    def _index(self, start: int, stop: int) -> Expr | None:
        """The subscript of the name between two places, as a formula."""
        tokens, resume = self.tokens, self.tokens.at
        tokens.at = start + 1
        index = self.argument() if tokens.accept("_") else None
        if tokens.at != stop:
            raise tokens.unexpected()
        tokens.at = resume
        return index

    def _known(self, head: str, index: Expr | None, args: list[Expr], separators: list[str]) -> Expr:
        result = applied(head, index, args, separators)
        self.choices.confirms_only |= rests_on_convention(result) or len(head) == len(r"\operatorname{E}")
        return result

    def _arguments(self) -> tuple[list[Expr], list[str]]:
        tokens, outside = self.tokens, (self._open_bars, self._in_call)
        closer, self._open_bars, self._in_call = CLOSERS[tokens.take()], 0, 1
        args, separators = [self.sum()], []
        while tokens.peek() in (",", ";", r"\mid"):
            separators.append(tokens.take() + " ")
            args.append(self.sum())
        self._open_bars, self._in_call = outside
        tokens.expect(closer)
        return args, separators

    def _hypergeometric(self) -> Expr:
        head = ""
        for mark in ("_", "F", "_"):
            self.tokens.expect(mark)
            head += mark + ("".join(self.tokens.argument()) if mark == "_" else "")
        if self.tokens.peek() != "(":
            raise self.tokens.unexpected()
        return self._known("{}" + head, None, *self._arguments())

    def _function(self, name: str) -> Expr:
        tokens, spelling = self.tokens, self.tokens.take()[1:]
        scripts: dict[str, Expr] = {}
        while tokens.peek() in ("^", "_") and tokens.peek() not in scripts:
            mark = tokens.take()
            scripts[mark] = self.sign() * self.argument()
            if mark == "_" and is_digit(tokens.peek()) and tokens.touches:
                self.choices.confirms_only = True  # \log_10 x
        if tokens.peek() + tokens.peek(2) + tokens.peek(3) == "[](" and not scripts:  # the package physics
            scripts["^"] = self.bracket()
        exponent, index = scripts.get("^", ONE), scripts.get("_")
        if exponent == MINUS_ONE and name in TRIGONOMETRIC + HYPERBOLIC and not self._unusual("reciprocal"):
            name, exponent = "a" + name, ONE
        elif exponent == MINUS_ONE and name not in TRIGONOMETRIC + HYPERBOLIC:
            self.choices.confirms_only = True
        args, separators = self._arguments_of(name)
        if name == "log" and index is None and spelling == "log":
            index = (None, number(10), number(2))[self.choices.pick("base of log", ways=3)]
        if name == "log" and not separators:
            value = call("log", args[0]) / (ONE if index is None else call("log", index))
        elif name == "acot" and self.choices.pick("range of arccot"):
            value = PI / 2 - call("atan", args[0])
        else:
            self.choices.confirms_only |= spelling == "lg"
            value = self._known(rf"\operatorname{{{name if index is None else spelling}}}", index, args, separators)
        return real_power(value, exponent)

    def _arguments_of(self, function: str) -> tuple[list[Expr], list[str]]:
        tokens, start = self.tokens, self.tokens.at
        if tokens.peek() not in (*CLOSERS, "|", LEFT_BAR):
            return [self._bare_argument(function)], []
        args, separators = self._arguments() if tokens.peek() in CLOSERS else ([self._bars_of(function)], [])
        goes_on = self.starts_factor() and not (tokens.after_gap or self._at_function() or self.starts_operator())
        if not separators and (tokens.peek() == "^" or goes_on) and self.choose("after a bracket"):
            tokens.at = start  # \ln(x + 1)^2, \sin(n + 1)x
            return [self.factor() * self.factor() if goes_on else self.factor()], []
        return args, separators

    def _bars_of(self, function: str) -> Expr:
        return call("Abs", self._between_bars()) if function == "log" else self.atom()

    def _bare_argument(self, function: str) -> Expr:
        tokens, place, sign = self.tokens, self.tokens.place(), self.sign()
        run = self._run()
        ends = [k for k in range(1, len(run) + 1) if k == len(run) or _has_symbol(run[:k])]
        usual = next((k for k in ends if run[k - 1][2]), len(run))
        ends = [usual, *[k for k in range(len(run), 0, -1) if k != usual and (k in ends or function == "log")]]
        argument = sign * self._first(run, ends[self.choices.pick("argument", place, len(ends))])
        divisor = tokens.peek(1)
        if tokens.peek() == "/" and not (function_of(divisor) or divisor == UPRIGHT_D) and self.choose("quotient"):
            tokens.take()  # \sin x/2
            return argument / mul(*[factor for factor, _, _ in self._run()])
        return argument


def _has_symbol(run: list[tuple[Expr, int, bool]]) -> bool:
    return any(letters(factor) or PI in walk(factor) for factor, _, _ in run)
