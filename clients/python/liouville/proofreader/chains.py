"""A formula as chains of sides and relations, whatever its rows, columns and remarks."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from liouville.proofreader.formulas import blank
from liouville.proofreader.groups import COMMAND, Groups
from liouville.proofreader.packages import REMARK

INTEGRAL = re.compile(r"\\(?:i{1,3}nt|oint|intop|smallint)(?![A-Za-z])|∫")
EQUAL, ABOUT = "=", "≈"
EQUALITIES = {"=": EQUAL, r"\equiv": EQUAL, **dict.fromkeys((r"\approx", r"\simeq", r"\doteq", r"\cong", "≈"), ABOUT)}

_LENGTH = r"\s*-?[0-9.]+\s*(?:pt|mu|em|ex|[cm]m|in)"
_ALIGNED = r"aligned|split|gathered|multlined|align\*?|gather\*?|equation\*?|eqnarray\*?"
_LAYOUT = re.compile(
    rf"""\\(?:begin\{{(?:{_ALIGNED})\}}(?:\[[tbc]\])?|begin\{{alignedat\}}\{{[0-9]+\}}
        |end\{{(?:{_ALIGNED}|alignedat)\}})
    |\\(?:[hm]skip|m?kern){_LENGTH}
    |\\l?eqno(?![A-Za-z]).*|\A\s*\([0-9a-h]{{1,2}}\)(?=\\[ ;]|~)|\{{\}}(?!\s*[_^])
    |\\mathop\{{\}}|\\(?:qed|hidewidth|checkmark|blacksquare)(?![A-Za-z])|\\(?:square|Box)\s*+\Z""",
    re.VERBOSE,
)
_WHOLE_ARRAY = re.compile(r"\A\s*\\begin\{array\}\{[^{}]*\}|\\end\{array\}[\s.,]*\Z")
_SIGN_IN_BRACES = re.compile(r"(?<![_^])\{\s*([-+=])\s*\}(?<![_^]\{.\})")
_TOKEN = re.compile(
    rf"""(?P<gap>\\q?quad(?![A-Za-z])|(?:(?:\\[; \n]|~)\s*+){{2,40}}+(?!d|\\mathrm\{{d|\\int)
        |(?:(?:\\[; ]|~)\s*+){{3,40}}+(?=\\int))
    |(?P<space>\s+|\\[,;:!> \n]|~|\\(?:left|right|[bB]igg?[lr]?)\s*\.)
    |(?P<row>\\\\\*?(?:\s*\[{_LENGTH}\s*\]|\[[^\[\]]*\\[a-z]+(?:skip|amount)\])?|\\(?:cr|newline)(?![A-Za-z]))
    |(?P<column>&)
    |(?P<aside>\\(?:(?:short)?intertext|noalign|footnote|{REMARK[1:]})(?![A-Za-z]))
    |(?P<words>\\(?:text(?:rm|it|bf|sf|up|normal)?|[mh]box|emph)(?![A-Za-z]))
    |(?P<relation>:=|=[:>]|(?<=\s)!=|[<>]=?|[=≈≤≥≠∈]|\\not\s*(?:=|\\[a-z]+)|\\(?:approx|simeq|doteq|cong|equiv|[lg]eq?(?:slant)?|[lg]t
        |neq?|ll|gg|sim|propto|in|notin|to|rightarrow|longrightarrow|coloneqq?|eqqcolon|triangleq|questeq|lesssim|gtrsim
        )(?![A-Za-z]))
    |(?P<arrow>\\(?:implies|impliedby|iff|(?:Long)?(?:[Rr]ight|[Ll]eft|[Ll]eftright)arrow|therefore|because|forall|mapsto
        )(?![A-Za-z]))
    |(?P<operator>[-+/*−]|\\(?:pm|mp|times|cdot)(?![A-Za-z]))
    |(?P<open>[(\[]|\\\{{|\\begin\{{[A-Za-z*]+\}})|(?P<close>[)\]]|\\\}}|\\end\{{[A-Za-z*]+\}})
    |[0-9]++(?:,\s*+[0-9]++){{1,9}}+,\s*+(?:\\[lc]?dots|\.\.\.)|[0-9]+(?:,[0-9]+)*
    |(?P<stop>[,;:]|\.(?![0-9.]|\\(?:overline|bar|dot))(?<!\.\.))|{COMMAND}|.""",
    re.VERBOSE | re.DOTALL,
)
# Words that end a formula. Others may belong to it, as units do, or "p.v.".
_CONNECTIVE = re.compile(
    r"""(?:\W|\\[a-z]+)*(?:\Z|(?i:for|if|iff|when|whenever|where|with|and|or|but|so|since|because|by|as|on|then|thus|hence
    |provided|assuming|using|from|which|while|otherwise|let|i\.e|gives|is|are|we
    |valid|odd|even|an?\ |integers?)\b)|\s*\(""",
    re.VERBOSE,
)
_INTRODUCES = re.compile(r"(?::|\b(?:is|that|then|so|and|gives|have|get|hence|thus|therefore))\s*\Z")
_ONE_WORD = re.compile(r"\s*[A-Za-z]+\.?\s*")
_NUMBERING = re.compile(r"\(?\w{1,4}\)|\\(?:bullet|eqref.*)")
_OF_A_REMARK = re.compile(r"[=<>]|\\(?:text|[lgn]eq?\b|in\b|eqref)")
# Two equations with nothing but space between them.
_RUN_TOGETHER = re.compile(r"[\w})\]][ \t]*+(?:\n|\\[ ;]|~)\s*+(?:\\int|[A-Za-z]\Z)")
_LAYOUT_WITHIN = re.compile(r"(?:\s|\\[,;! ])*+(\S.*?)(?:\s|\\[,;! ]|(?<!\\right)[.,])*+", re.DOTALL)
_QUANTITY = re.compile(r"(?P<number>-?[0-9][0-9.]{0,20})(?:\s*+(?:\\[ ,;]|~))++\s*+\\mathrm\{(?:[JNWCVAms]|kg|Pa)\}")
_LONGEST_UNWRAPPED = 2000
_ONE_BLOCK = ("multline", "dmath")


class _Kind(Enum):
    SPACE, ROW, COLUMN, GAP, ASIDE, WORDS, RELATION, ARROW, OPERATOR, OPEN, CLOSE, STOP, OTHER = (
        auto() for _ in range(13)
    )


_BREAKS = (_Kind.ROW, _Kind.COLUMN, _Kind.GAP)


class _Token(NamedTuple):
    kind: _Kind
    start: int
    end: int
    text: str


@dataclass
class Side:
    """`relation` joins it to the side before. It is `doubtful` if the layout leaves open where it begins or ends."""

    relation: str
    relation_at: int
    start: int
    end: int
    parts: list[tuple[int, str]] = field(default_factory=list)
    doubtful: bool = False
    is_last: bool = True
    has_unit: bool = False
    _text: str = field(default="", repr=False)  # a side only grows, until it is unwrapped

    @property
    def text(self) -> str:
        """With spaces for what is not part of it, so that its offsets are those of the formula."""
        if self.end - self.start == len(self._text):
            return self._text
        pieces, at = [], self.start
        for start, part in self.parts:
            if start < self.end:
                pieces += [" " * (start - at), part]
                at = start + len(part)
        self._text = "".join(pieces)
        return self._text

    def without_unit(self) -> "Side":
        """The number of a side such as 72 J, if its unit is one of the SI without a prefix."""
        if not (quantity := _QUANTITY.fullmatch(self.text)):
            return self
        number = quantity["number"]
        return replace(self, end=self.start + len(number), parts=[(self.start, number)], has_unit=True, is_last=False)

    def unwrap(self) -> None:
        """A box or a colour around the whole side is no part of it."""
        text = self.text
        while (group := Groups(text).group(0)) and group[1] == len(text) and not re.search(r"\\over\b", text):
            if len(text) > _LONGEST_UNWRAPPED or not (inside := _LAYOUT_WITHIN.fullmatch(text, *group[0])):
                break
            self.start, self.end, text = self.start + inside.start(1), self.start + inside.end(1), inside[1]
            self.parts = [(self.start, text)]


Chain = list[Side]


class Words(NamedTuple):
    start: int
    text: str


class Layout(NamedTuple):
    """`last` is the chain that a next row would continue."""

    chains: list[Chain]
    words: list[Words]
    last: Chain | None


def layout(text: str, offset: int, environment: str) -> Layout:
    if environment in ("alignat", "IEEEeqnarray"):
        text = re.sub(r"\A\s*\{[^{}]*\}", blank, text)
    if len(_WHOLE_ARRAY.findall(text)) == 2:
        text = _WHOLE_ARRAY.sub(blank, text)
    one_block = environment in _ONE_BLOCK or "{multlined}" in text
    text = _LAYOUT.sub(lambda match: match[0] if text[match.start() - 1] in "_^" else blank(match), text)
    tokens = [each._replace(start=each.start + offset, end=each.end + offset) for each in _tokens(text)]
    columns = [_Column(each, one_block) for each in _columns(tokens)]
    chains = sorted((chain for column in columns for chain in column.chains), key=lambda chain: chain[0].start)
    for side in (side for chain in chains for side in chain):
        side.unwrap()
    words = [Words(each.start, each.text) for each in tokens if each.kind in (_Kind.WORDS, _Kind.ASIDE)]
    return Layout(chains, words, columns[0].aligned if columns else None)


def _tokens(text: str) -> Iterator[_Token]:
    """A group is one token. Within brackets nothing separates, but an aligned relation closes those left open."""
    groups, at, depth, environments, previous = Groups(text), 0, 0, 0, _Kind.ROW
    while match := _TOKEN.match(text, at):
        kind, start, at, content = _Kind[(match.lastgroup or "other").upper()], at, match.end(), match[0]
        if kind in (_Kind.ASIDE, _Kind.WORDS) and (group := groups.argument(at)):
            at, content = group[1], text[slice(*group[0])]
            if match[0] == REMARK:
                content = f"with ${content}$"
            elif match[0].endswith(("intertext", "noalign")):
                yield _Token(_Kind.ROW, start, start, "")
            elif kind is _Kind.WORDS and (depth or (_ONE_WORD.fullmatch(content) and not _CONNECTIVE.match(content))):
                kind, content = (
                    (_Kind.OTHER, text[start:at])
                    if depth or previous is _Kind.OPERATOR or not content[0].isspace()
                    else (kind, content)
                )
        elif content == "{" and (group := groups.group(start)):
            at, content = group[1], _without_remarks(text[start : group[1]])
            if sign := _SIGN_IN_BRACES.match(text, start):
                kind, content = _Kind.RELATION if sign[1] == "=" else _Kind.OPERATOR, sign[1]
        if kind is _Kind.RELATION and previous is _Kind.COLUMN and not environments:
            depth = 0
        previous = previous if kind is _Kind.SPACE else kind
        environments += content.startswith(r"\begin") - content.startswith(r"\end") if kind is not _Kind.ASIDE else 0
        depth = max(0, depth + (kind is _Kind.OPEN) - (kind is _Kind.CLOSE))
        if depth and kind in _BREAKS and not environments:
            continue
        inside = depth and kind not in (_Kind.SPACE, _Kind.ASIDE)
        yield _Token(_Kind.OTHER if inside else kind, start, at, content)


def _without_remarks(text: str) -> str:
    groups, parts, at = Groups(text), [], 0
    while (start := text.find(REMARK, at)) >= 0 and (group := groups.group(start + len(REMARK))):
        parts += [text[at:start], " " * (group[1] - start)]
        at = group[1]
    return "".join([*parts, text[at:]])


def _following(tokens: list[_Token]) -> list[_Kind]:
    """For each token, the kind of the next printed one in its row. A sign that begins an equation is `OTHER`."""
    kinds, kind, left_side = [], _Kind.ROW, False
    for token in reversed(tokens):
        kinds.append(kind)
        if token.kind is _Kind.ROW:
            kind, left_side = _Kind.ROW, False
        elif token.kind is _Kind.COLUMN:
            left_side = kind is _Kind.RELATION
        elif token.kind not in (_Kind.SPACE, _Kind.GAP, _Kind.ASIDE):
            kind = _Kind.OTHER if left_side and token.kind is _Kind.OPERATOR else token.kind
    return kinds[::-1]


def _columns(tokens: list[_Token]) -> list[list[_Token]]:
    """Every second ampersand begins a column of equations, unless it stands within a sum or beside a relation."""
    columns: dict[int, list[_Token]] = {0: []}
    column, ampersands, previous = 0, 0, _Kind.ROW
    for token, following in zip(tokens, _following(tokens), strict=True):
        if token.kind is _Kind.ROW:
            columns[0].append(token)
            column = ampersands = 0
        elif token.kind is _Kind.COLUMN:
            ampersands += 1
            joined = following in (_Kind.OPERATOR, _Kind.RELATION) and ampersands // 2 not in columns
            begins = not (ampersands % 2 or joined or previous in (_Kind.OPERATOR, _Kind.RELATION))
            if begins and (previous is not _Kind.ROW or ampersands // 2 in columns):
                column = ampersands // 2
            columns.setdefault(column, []).append(token._replace(kind=_Kind.ROW) if begins and column else token)
        else:
            columns[column].append(token)
        if token.kind not in (_Kind.SPACE, _Kind.COLUMN, _Kind.GAP, _Kind.ASIDE):
            previous = token.kind
    return list(columns.values())


class _Column:
    """`aligned` is the chain that a row continues if it begins with a relation or a sign."""

    def __init__(self, tokens: list[_Token], one_block: bool) -> None:
        self.chains: list[Chain] = []
        self.aligned: Chain | None = None
        self._open: Chain | None = None
        self._cut: Side | None = None
        self._one_block = one_block
        self._previous = _Kind.ROW  # the last that was printed
        self._breaks: set[_Kind] = set()  # since then
        self._row_is_aligned = self._after_words = False
        for index, (token, following) in enumerate(zip(tokens, _following(tokens), strict=True)):
            if token.kind in _BREAKS:
                self._breaks.add(token.kind)
                self._row_is_aligned &= token.kind is not _Kind.ROW
                self._begins_equation = following is _Kind.OTHER
            elif token.kind is _Kind.SPACE:
                if self._open and self._open[-1].parts and token.text.strip(" "):
                    self._open[-1].parts.append((token.start, token.text))
            elif token.kind is not _Kind.ASIDE:
                self._take(token, bool(self._breaks) and _has_relation(tokens, index))
                self._previous, self._breaks = token.kind, set()

    def _take(self, token: _Token, has_relation: bool) -> None:
        if token.kind in (_Kind.STOP, _Kind.ARROW, _Kind.WORDS):
            qualifies = token.kind is _Kind.WORDS and not _CONNECTIVE.match(token.text)
            if self._open and qualifies and (not self._breaks or self._previous is _Kind.OPERATOR):
                self._open[-1].doubtful = True
            self._cut = self._open[-1] if self._open and token.text in (".", ":") else None
            self._open, self._after_words = None, qualifies and not _INTRODUCES.search(token.text)
            if token.kind is _Kind.ARROW:
                self.aligned, self._row_is_aligned = None, False
            return
        cut = self._cut if self._previous is _Kind.STOP and not self._breaks else None
        if cut:  # a product or a ratio, perhaps
            cut.doubtful = True
        if self._breaks:
            before = self._open
            self._cross_break(token, has_relation)
            if before and not self._open and len(before) == 1 and not _NUMBERING.fullmatch(before[0].text):
                cut = before[0]  # it is no statement, so it may be a factor
        if self._open is None:
            is_cut = bool(cut) or (token.kind is _Kind.OPERATOR and self._previous is _Kind.WORDS)
            doubtful = is_cut or (self._after_words and self._previous is _Kind.WORDS and not self._breaks)
            self._open = [Side("", token.start, token.start, token.start, [], doubtful)]
            self.chains.append(self._open)
        side = self._open[-1]
        if token.kind is _Kind.RELATION:
            if side.parts or not side.relation:  # some repeat the sign after a break
                side.is_last = False
                side.doubtful |= bool(side.relation and _RUN_TOGETHER.search(side.text))
                self._open.append(Side(token.text, token.start, token.end, token.end))
            if not self._row_is_aligned or _Kind.COLUMN in self._breaks:
                self.aligned, self._row_is_aligned = self._open, True
            return
        if self._breaks and token.kind is self._previous is _Kind.OPERATOR and side.parts:
            self._drop_repeated_sign(side, token)
        side.start, side.end = side.start if side.parts else token.start, token.end
        side.parts.append((token.start, token.text))
        if not self._row_is_aligned:
            self.aligned = self._open

    def _cross_break(self, token: _Token, has_relation: bool) -> None:
        new_row = _Kind.ROW in self._breaks
        if self._open and self._previous in (_Kind.OPERATOR, _Kind.RELATION):
            return
        if token.kind is _Kind.RELATION or (token.kind is _Kind.OPERATOR and not self._begins_equation):
            self._open = self.aligned if new_row else self._open
            if self._open and not new_row and token.text in (r"\times", r"\cdot", "/"):
                self._open[-1].doubtful = True  # or what is done to the equation next
            # Without an ampersand to tell, a minus sign may begin an equation of its own.
            is_aligned = _Kind.COLUMN in self._breaks or self._one_block
            if self._open and token.kind is _Kind.OPERATOR and has_relation and not is_aligned:
                self._open[-1].doubtful, self._open = True, None
            return
        if self._open and len(self._open) == 1 and self._one_block:
            return
        if self._open and len(self._open) == 1 and not new_row and INTEGRAL.search(self._open[0].text):
            self._open[0].doubtful |= _Kind.GAP in self._breaks
            return
        has_integral = self._open and (len(self._open) > 2 or any(INTEGRAL.search(side.text) for side in self._open))
        if self._open and has_integral and not has_relation and (new_row or token.text != "("):
            self._open[-1].doubtful |= not self._one_block  # a product goes on, or a remark follows
            if new_row:
                return
        self._open = None

    @staticmethod
    def _drop_repeated_sign(side: Side, token: _Token) -> None:
        last = next(index for index in reversed(range(len(side.parts))) if side.parts[index][0] < side.end)
        if side.parts[last][1] == token.text:
            del side.parts[last]


def _has_relation(tokens: list[_Token], start: int) -> bool:
    """Whether what begins here is a statement or a remark, and so no piece of the side before."""
    for index in range(start, len(tokens)):
        token = tokens[index]
        if token.kind in (_Kind.ROW, _Kind.GAP):
            break
        if token.kind in (_Kind.RELATION, _Kind.WORDS) or (index > start and _OF_A_REMARK.match(token.text)):
            return True
    return False
