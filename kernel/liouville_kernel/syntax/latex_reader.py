"""Reading LaTeX."""

import re
from typing import ClassVar, Final

from liouville_kernel.expressions.tree import Expr, sqrt
from liouville_kernel.functions.table import CONSTANTS
from liouville_kernel.syntax.by_cases import BEGIN, COLUMN, FINISH, ROW
from liouville_kernel.syntax.functions import (
    ONLY_CALLED,
    SPELLINGS,
    shares_its_name,
    suggestion,
    unknown_function,
    unknown_order,
)
from liouville_kernel.syntax.integral_signs import MultipleIntegralParser
from liouville_kernel.syntax.latex_spellings import (
    BRACED_FUNCTIONS,
    COMMAND_FUNCTIONS,
    LETTER_FUNCTIONS,
    PRESCRIPTED_FUNCTIONS,
)
from liouville_kernel.syntax.parser import NUMBER, is_number
from liouville_kernel.syntax.vocabulary import CASES, misplaced_word, unsupported_function
from liouville_kernel.syntax.words import (
    GREEK_NAMES,
    NOT_LETTERS,
    PRIME,
    SHARED_CONSTANTS,
    SPELT_CONSTANTS,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    Lexer,
)

_NAMED: Final = {each.latex: "%" + each.name for each in CONSTANTS.values() if not each.reserved}
_NAMED[r"\operatorname{\Pi}"] = "@elliptic_pi"
_TOKEN: Final = re.compile(
    rf"""(?P<space>\s+|%.*|[~$&]|\\[,;:!>\ \n\[\]()]|\\(?:left|right)\.)
    |(?P<hyper>(?:\{{\s*\}}|\\,)\s*_\s*(?:[0-9]|\{{[0-9]\}})\s*F\s*_\s*(?:[0-9]|\{{[0-9]\}}))
    |(?P<appell>(?:\\(?:operatorname|mathrm)\{{F\}}|F)_(?:1|\{{1\}})(?=(?:\\left)?\([^;()]*;))
    |(?P<named>{"|".join([re.escape(spelling) for spelling in _NAMED])})
    |(?P<reals>\\(?:mathbb|Bbb|mathbf)\s*(?:\{{\s*R\s*\}}|R)|\\(?:R|RR|reals|Reals)(?![A-Za-z]))
    |(?P<degree>\^\s*(?:\\circ|\{{\s*\\circ\s*\}})|\\(?:text)?degree)
    |(?P<primes>\^\s*(?:\\prime|\{{\s*(?:(?:\\prime|')\s*)++(?:\}}|(?P<raised>(?=[0-9])))))
    |(?P<cases>\\begin\s*\{{[dr]?cases\*?\}})
    |(?P<dirac>\\operatorname\s*\{{\s*\\delta\s*\}})
    |(?P<bar>\\(?:left|right|[bB]igg?[lr])\s*(?:\||\\[lr]?vert(?![A-Za-z])))
    |\\(?P<font>operatorname\*?|mathrm|mathit|mathop|text|textrm|textit)\s*\{{\s*(?P<styled>(?:\w++|\\_)++)\s*\}}
    |\{{\\rm\s+(?P<roman>\w+)\s*\}}
    |\\(?:mathrm|operatorname|text|textrm)\s+(?P<upright>[A-Za-z])
    |\\(?P<command>[A-Za-z]+|.)
    |(?P<number>{NUMBER})
    |(?P<script>[{"".join(SUPERSCRIPTS)}]+|[{"".join(SUBSCRIPTS)}]+)
    |(?P<word>[^\W\d_{NOT_LETTERS}]+)
    |.""",
    re.VERBOSE,
)
_IN_CASES: Final = re.compile(
    r"""(?P<column>&)|(?P<row>\\\\(?:\[[0-9.]+[a-z]{2}\])?)|(?P<finish>\\end\s*\{[dr]?cases\*?\})
    |\\(?:text|textrm|mathrm|mbox)\s*\{[\s~,]*(?P<word>(?i:if|for|when|and|or|otherwise|else|elsewhere))[\s~.,]*\}""",
    re.VERBOSE,
)
_CASE_WORDS: Final = {"and": "and", "or": "or", **dict.fromkeys(("otherwise", "else", "elsewhere"), "otherwise")}
_PRINCIPAL_VALUE: Final = re.compile(r"\s*(\\(?:mathrm|text|operatorname)\{(?i:p\.?v\.?|v\.p\.)\s*\})")
_SUBSCRIPT: Final = re.compile(r"\s*_\s*(?:\{\s*(?:\\(?:mathrm|text)\{(\w+)\}|\\?(\w+))\s*\}|\\([A-Za-z]+)|([^\W_]))")
_CALL: Final = re.compile(r"\s*(?:\\left)?\(")
_BARE_DELTA: Final = re.compile(rf"\\delta(?!'*{_CALL.pattern})")
_ORDER: Final = re.compile(
    r"_(\{[-+/ 0-9]*(?:[kmnp]|\\(?:nu|mu|alpha))?[-+/ 0-9]*\}|[0-9kmnp]|\\(?:nu|mu|alpha))" + _CALL.pattern
)
_IGNORED: Final = re.compile(
    r"left|right|middle|[bB]igg?[lrm]?|q?quad|(?:no)?limits|(?:display|text)style|rm|nonumber|notag"
)
_COMMANDS: Final = {
    **dict.fromkeys(("cdot", "times", "ast"), "*"),
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), "\\frac"),
    **dict.fromkeys(("d", "dd", "diff", "differentialD"), "ⅆ"),
    **{f"var{name}": f"${name}" for name in ("epsilon", "theta", "phi", "rho", "kappa", "sigma")},
    "div": "/",
    "sqrt": "\\sqrt",
    "sum": "\\sum",
    "int": "∫",
    "iint": "∬",
    "iiint": "∭",
    **dict.fromkeys(("le", "leq", "leqslant"), "≤"),
    **dict.fromkeys(("ge", "geq", "geqslant"), "≥"),
    **dict.fromkeys(("ne", "neq"), "≠"),
    **dict.fromkeys(("land", "wedge"), "∧"),
    **dict.fromkeys(("lor", "vee"), "∨"),
    "lt": "<",
    "gt": ">",
    "in": "∈",
    "Re": "@re",
    "Im": "@im",
    "pi": "%pi",
    "infty": "%oo",
    "ell": "$l",
    "over": "\\over",
    "lbrace": "(",
    "rbrace": ")",
    "lceil": "⌈",
    "rceil": "⌉",
    "hslash": "$hbar",
    "{": "(",
    "}": ")",
    "vert": "|",
    "lvert": "⟨",
    "rvert": "⟩",
    "lfloor": "⌊",
    "rfloor": "⌋",
    "mid": ",",
}
_UPRIGHT: Final = {"e": "%e", "i": "%i", "d": "ⅆ"}


class LatexLexer(Lexer):
    constants: ClassVar[dict[str, str]] = {"e": "%e", "i": "%i", "π": "%pi", **SPELT_CONSTANTS, **SHARED_CONSTANTS}
    warns_of_products = False
    one_name = "\\mathit{{{}}}"
    _has_lists = False
    _open_cases = 0
    _delta_is_called: bool | None = None

    def scan(self) -> None:
        if principal := _PRINCIPAL_VALUE.match(self.text):
            raise self.error(
                "leave out P.V., and ask for the principal value by --principal-value or `principal_value`",
                principal.start(1),
            )
        at = 0
        while match := _TOKEN.match(self.text, at):
            start, at, text = match.start(), match.end(), match[0]
            if self._open_cases and (mark := _IN_CASES.match(self.text, start)):
                at = self._case_mark(mark)
                continue
            if match["space"]:
                continue
            if match["hyper"]:
                self._hypergeometric(start, text)
            elif match["appell"]:
                self.emit(start, "@appellf1")
            elif match["named"]:
                self.emit(start, _NAMED[text])
            elif match["reals"] or match["degree"]:
                self.emit(start, "ℝ" if match["reals"] else "°")
            elif match["primes"]:
                self.prime(start, text.count("prime") + text.count("'"))
                if match["raised"] is not None:
                    self.emit(start, "^", "{")
            elif match["cases"]:
                self._open_cases += 1
                self.emit(start, BEGIN)
            elif match["dirac"] or (text == "\\delta" and self._is_dirac()):
                self.emit(start, "@DiracDelta")
            elif match["bar"]:
                self.emit(start, "⟨" if re.match(r"\\(left|[bB]igg?l)", text) else "⟩")
            elif styled := match["styled"] or match["roman"] or match["upright"]:
                self._styled(start, match["font"] or "mathrm", styled.replace("\\_", "_"), at)
            elif match["command"]:
                self._command(start, match["command"], at)
            elif match["script"]:
                self.script(start, text)
            elif match["word"] and self._is_bessel(text, at):
                self.emit(start, "@" + LETTER_FUNCTIONS[text])
            elif match["word"]:
                self.word(start, text)
            elif not (text == ";" and self._has_lists and self.tokens[-1] in ("(", ",")):  # a list may be empty
                self.symbol(start, "," if text == ";" else text)
            at = self._subscript(at, keeps_bar=match["font"] == "mathit")
        self._unwrap_differential()

    def _case_mark(self, mark: re.Match[str]) -> int:
        if mark["word"]:
            if word := _CASE_WORDS.get(mark["word"].lower()):
                self.emit(mark.start(), word)
        elif mark["finish"]:
            self._open_cases -= 1
            self.emit(mark.start(), FINISH)
        else:
            self.emit(mark.start(), COLUMN if mark["column"] else ROW)
        return mark.end()

    def _is_dirac(self) -> bool:
        """Under an integral sign, a delta that always stands before a bracket."""
        if "delta" in self.names or self.tokens[:1] not in (["∫"], ["∬"], ["∭"]):
            return False
        if self._delta_is_called is None:
            self._delta_is_called = _BARE_DELTA.search(self.text) is None
        if self._delta_is_called:
            self.warnings["\\delta is read as Dirac's delta; write \\delta \\cdot (u) for a product"] = None
        return self._delta_is_called

    def _is_bessel(self, letter: str, end: int) -> bool:
        """`J_0(x)`. The other letters of Bessel functions more often name currents and constants."""
        order = _ORDER.match(self.text, end) if letter == "J" else None
        if order is None:
            return False
        index = order[1].strip("{}\\ ")
        if letter + index in self.names or f"{letter}_{index}" in self.names:
            return False
        return self.is_no_factor(self.text[end - 1 : order.end(1)], order.end(1))

    def _hypergeometric(self, start: int, text: str) -> None:
        upper, lower = re.findall("[0-9]", text)
        name = PRESCRIPTED_FUNCTIONS.get(f"{upper}F_{lower}")
        if name is None:
            raise self.error(unknown_order(int(upper), int(lower)), start)
        self._has_lists = self._has_lists or "0" in (upper, lower)
        self.emit(start, "@" + name)

    def _styled(self, start: int, font: str, word: str, end: int) -> None:
        if not word.isidentifier():
            raise self.error(f"'{word[:40]}' is not a name", start)
        if (font != "mathit" and _CALL.match(self.text, end) and self.calls_shared_name(word, end)) or (
            font.startswith("operatorname") and word in COMMAND_FUNCTIONS and shares_its_name(word)
        ):
            self.emit(start, "@" + word)
        elif font == "mathit" or (word in self.names and not font.startswith("operatorname")):
            self.emit(start, "$" + word)
        elif word in LETTER_FUNCTIONS and (font.startswith("operatorname") or self.calls_letters(word, end)):
            self.emit(start, "@" + LETTER_FUNCTIONS[word])
        elif word in ONLY_CALLED and (font.startswith("operatorname") or _CALL.match(self.text, end)):
            self.emit(start, "@" + ONLY_CALLED[word])
        elif word in _UPRIGHT:
            self.emit(start, _UPRIGHT[word])
        elif word[0] == "d" and len(word) == 2:
            self.emit(start, "ⅆ", "$" + word[1])
        elif self.spells_function(word, end) or (font.startswith("operatorname") and word.lower() in SPELLINGS):
            self.function(start, word.lower())
        elif word in SPELT_CONSTANTS or word in SHARED_CONSTANTS:
            self.emit(start, self.constants[word])
        elif cause := CASES if word == "if" else misplaced_word(word):
            raise self.error(cause, start)
        elif font.startswith("operatorname") or (len(word) > 1 and _CALL.match(self.text, end)):
            raise self.error(unknown_function(word, SPELLINGS), start)
        else:
            self.emit(start, "$" + word)

    def _command(self, start: int, name: str, end: int) -> None:
        if name in _COMMANDS:
            self.emit(start, _COMMANDS[name])
        elif name in COMMAND_FUNCTIONS and _CALL.match(self.text, end) and self.calls_greek_letter(name, name, end):
            self.emit(start, "@" + COMMAND_FUNCTIONS[name])
        elif name in GREEK_NAMES:
            self.emit(start, "$" + name)
        elif name == "Pi" and _CALL.match(self.text, end):
            self.emit(start, "@elliptic_pi")
        elif SPELLINGS.get(name, "") in BRACED_FUNCTIONS and not _CALL.match(self.text, end):
            self.emit(start, "\\" + SPELLINGS[name])
        elif name.lower() in SPELLINGS:
            self.function(start, name.lower())
        elif cause := unsupported_function(name):
            raise self.error(cause, start)
        elif not _IGNORED.fullmatch(name):
            close = suggestion(name, (*SPELLINGS, *_COMMANDS, *GREEK_NAMES))
            raise self.error(f"unknown command \\{name[:40]}" + (f"; did you mean \\{close}?" if close else ""), start)

    def _subscript(self, at: int, keeps_bar: bool) -> int:
        """Join a subscript to the name before it: `t_1` is t1 and `k_B` is k_B."""
        last = self.tokens[-1] if self.tokens else ""
        if not (last[:1] == "$" or last in ("%e", "%i")) or not (match := _SUBSCRIPT.match(self.text, at)):
            return at
        index = match[match.lastindex or 0]
        if match[4] and index.isdigit() and self.text[match.end() : match.end() + 1].isdigit():
            raise self.error("TeX lowers only the first digit; put the subscript in braces", match.start(4))
        primes = PRIME * last.count(PRIME) if last[1:] in self.primed else ""  # x'_1 is x_1'
        stem = last[1:].removesuffix(primes)
        joined = f"{stem}_{index}"
        if not joined.isidentifier():
            raise self.error("the subscript of a name is letters and digits", at)
        name = (joined if keeps_bar or joined in self.names or not index.isdigit() else stem + index) + primes
        self.tokens[-1] = "$" + name
        if primes:
            self.primed.add(name)
        return match.end()

    def _unwrap_differential(self) -> None:
        """`\\dd{x}` and `{\\dd}x` are `\\dd x`."""
        for index in reversed(range(len(self.tokens) - 3)):
            if self.tokens[index : index + 3] == ["{", "ⅆ", "}"] and self.tokens[index + 3][0] == "$":
                del self.tokens[index : index + 3 : 2], self.starts[index : index + 3 : 2]
            if self.tokens[index] == "ⅆ" and self.tokens[index + 1 : index + 4 : 2] == ["{", "}"]:
                del self.tokens[index + 1 : index + 4 : 2], self.starts[index + 1 : index + 4 : 2]


class LatexParser(MultipleIntegralParser):
    syntax = "latex"
    lexer = LatexLexer

    def _one_digit(self) -> bool:
        """TeX takes one character as an argument: split the first digit from a number. True if there were more."""
        token = self.tokens[self.at]
        if len(token) < 2 or not token[0].isdigit():
            return False
        self.tokens[self.at : self.at + 1] = token[0], token[1:]
        self.starts.insert(self.at + 1, self.starts[self.at] + 1)
        return True

    def sum(self) -> Expr:
        top = super().sum()
        return top / super().sum() if self.accept("\\over") else top

    def script(self) -> Expr:
        """`\\sin^23x` is TeX for sin(3x)^2, but `\\sin^10 x` only lacks its braces."""
        digits = self.tokens[self.at]
        if self._one_digit():
            after = self.at + 2
            coefficient = digits[1] not in "0." and self.touches(after) and self.starts_factor(self.tokens[after])
            of_function = self.tokens[self.at - 2][:1] == "@"
            if not coefficient or (of_function and digits[0] in "01"):
                raise self.error(f"TeX takes only the first digit of {digits[:40]}; put the number in braces")
            self.warn(f"only the first digit of {digits[:40]} is raised or lowered, as in TeX; braces make it certain")
        return super().script()

    def bound(self) -> Expr:
        return self.script()

    def exponent(self) -> Expr:
        if is_number(self.tokens[self.at]) and len(self.tokens[self.at]) > 1:
            raise self.error("TeX raises only the first digit; put the exponent in braces")
        return super().exponent()

    def _argument(self) -> Expr:
        self._one_digit()
        self.descend_to_operand()
        result = self.atom()
        self.depth -= 1
        return result

    def word(self, token: str) -> Expr:
        start = self.at
        if token[:1] == "\\" and token[1:] in BRACED_FUNCTIONS:
            self.at += 1
            spelling = BRACED_FUNCTIONS[token[1:]]
            return self.apply(token[1:], spelling.in_order([self._argument() for _ in spelling.positions]), start)
        if token not in ("\\frac", "\\sqrt", "\\sum"):
            return super().word(token)
        self.at += 1
        if token == "\\sum":
            return self._root_sum(start)
        if token == "\\sqrt":
            if self.tokens[self.at] != "[":
                return sqrt(self._argument())
            degree = self.atom()
            return self.root(self._argument(), degree, start)
        top, bottom = self._argument(), self._argument()
        after_number = start > 0 and is_number(self.tokens[start - 1]) and self.tokens[start - 2] not in ("^", "_")
        if after_number and not top.free and not bottom.free:
            self.warn("a number before a fraction is read as a factor, not as a mixed number")
        return top / bottom

    def _root_sum(self, start: int) -> Expr:
        """`\\sum_{t : p = 0} body`."""
        tokens = self.tokens
        if tokens[self.at : self.at + 2] != ["_", "{"] or tokens[self.at + 3 : self.at + 4] not in ([":"], [","]):
            raise self.error("the only sum known is over the roots of a polynomial, \\sum_{t : p = 0}", start)
        self.at += 2
        self.descend()
        bound = self.atom()
        self.at += 1
        polynomial = self.sum()
        self.expect("=")
        polynomial -= self.sum()
        self.expect("}")
        body = self.product()
        self.depth -= 1
        return self.apply("RootSum", [polynomial, bound, body], start)
