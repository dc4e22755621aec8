"""The macros of LaTeX and its common packages, in terms of what the kernel reads. A document's own take their place."""

import re
from collections.abc import Callable, Sequence

from liouville.proofreader.declarations import Macro, Macros, Parameter

REMARK = r"\liouvilleremark"  # its argument is said about the formula, and is no part of it
UNREAD = r"\unexpanded"  # nothing reads this
_SMALL_LENGTH = re.compile(r"\s*(?:-.*|[0-6]?(?:\.[0-9]*)?\s*pt|[0-9.]+\s*mu|0?\.[0-4][0-9]*\s*e[mx]|[01]\s*mm)\s*")
_RELATION = re.compile(r"\s*(?:=|\\approx)\s*")
_LETTER = re.compile(r"\s*=?\s*([A-Za-z]|\\[a-z]+)\s*")
_SCRIPTS = re.compile(r"[_^]\s*\{[^{}]*\}")


def _grouped(number: int) -> Callable[[Sequence[str]], str]:
    """A box around a whole equation, or a result with its condition, is no bracket."""

    def body(arguments: Sequence[str]) -> str:
        is_equation = re.search(r"=|\\approx|\\q?quad\s*\S", _SCRIPTS.sub("", arguments[number - 1]))
        return f" #{number} " if is_equation else f"{{#{number}}}"

    return body


def _stacked(arguments: Sequence[str]) -> str:
    if not _RELATION.fullmatch(arguments[1]):
        return UNREAD + "{#2}"
    return r"\questeq " if re.search(r"\?|(?<!\\)!", arguments[0]) else REMARK + "{#1}#2"


def _braced(arguments: Sequence[str]) -> str:
    """A letter under a brace names what is over it."""
    letter = _LETTER.fullmatch(arguments[1])
    return "{#1}" + (f"{REMARK}{{{letter[1]}={arguments[0]}}}" if letter and len(arguments[0]) < 200 else "")


def _derivative(sign: str) -> Callable[[Sequence[str]], str]:
    def body(arguments: Sequence[str]) -> str:
        order = "^{#2}" if arguments[1] else ""
        if arguments[3]:
            return rf"\frac{{{sign}{order}}}{{{sign} #4{order}}}(#3)" if "(" in arguments[2] else UNREAD + "{#3}"
        return rf"\frac{{{sign}{order}}}{{{sign} #3{order}}}"

    return body


_BODIES: list[tuple[str, str, str | Callable[[Sequence[str]], str]]] = [
    # Layout.
    ("displaystyle textstyle scriptstyle nonumber notag allowbreak mathstrut strut hfil qedhere xspace", "", " "),
    ("protect pause relax small footnotesize scriptsize tiny normalsize large Large allowdisplaybreaks", "", " "),
    ("label tag vspace phantom hphantom vphantom index eqlabel", "sm", " "),
    ("color displaybreak", "og", " "),
    ("MoveEqLeft", "o", " "),
    ("rule", "omm", lambda arguments: " " if re.match(r"\s*0[a-z]", arguments[1]) else UNREAD),
    ("hspace mspace", "sm", lambda arguments: r"\," if _SMALL_LENGTH.fullmatch(arguments[1]) else r"\quad "),
    ("mleft", "", r"\left"),
    ("mright", "", r"\right"),
    ("hfill", "", r"\quad "),
    ("thinspace medspace thickspace enspace", "", r"\,"),
    ("negthinspace negmedspace negthickspace", "", r"\!"),
    ("ensuremath lefteqn shoveleft shoveright mathinner mathord mathbin mathrel mathopen mathclose", "m", "#1"),
    # Decoration.
    ("boxed Aboxed underline mathclap mathllap mathrlap alert num", "m", _grouped(1)),
    ("smash", "om", _grouped(2)),
    ("textcolor mathcolor", "omm", _grouped(3)),
    ("cancelto", "mm", "{#2}"),
    ("underbrace underbracket", "m_", _braced),
    ("overbrace overbracket", "m^", _braced),
    ("overset underset stackrel", "mm", _stacked),
    ("xlongequal", "om", REMARK + "{#2}="),
    # The packages physics, commath and upgreek.
    ("dd", "o", lambda arguments: r"\,\mathrm{d}^{#1}" if arguments[0] else r"\,\mathrm{d}"),
    ("dv derivative od", "somg", _derivative("d")),
    ("pdv partialderivative pd", "somg", _derivative(r"\partial")),
    ("qty quantity", "g", lambda arguments: r"\{#1\}" if arguments[0] else " "),
    ("pqty del", "sm", r"\left(#2\right)"),
    ("bqty sbr", "sm", r"\left[#2\right]"),
    ("Bqty cbr", "sm", r"\{#2\}"),
    ("abs absolutevalue vqty envert", "sm", r"\left|#2\right|"),
    ("eval evaluated", "sg|", lambda arguments: r"\left[#2#3\right]" if arguments[1] or arguments[2] else " "),
    ("flatfrac", "mm", "(#1)/(#2)"),
    ("qq qqtext", "sm", r"\quad\text{ #2 }\quad "),
    ("qc qcomma", "", r",\quad "),
    ("uppi", "", r"\pi "),
]
_WORDS = "if then else otherwise unless given using assume since let for all even odd integer and or as in"


def _standard() -> Macros:
    macros = {
        "\\" + name: Macro(tuple(map(Parameter, kinds)), body)
        for names, kinds, body in _BODIES
        for name in names.split()
    }
    return macros | {rf"\q{word}": Macro((), rf"\quad\text{{ {word} }}\quad ") for word in _WORDS.split()}


STANDARD = _standard()
