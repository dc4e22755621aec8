"""What came of a statement, in words."""

from dataclasses import dataclass, field
from typing import Any

from liouville.results import Integral, Solution, Verification
from liouville.worksheet.grammar import Span, Statement
from liouville_protocol.errors import LiouvilleError


@dataclass(frozen=True)
class Outcome:
    """`context` is the kernel's context in which the statement ran, or that it made."""

    statement: Statement
    reply: dict[str, Any] = field(default_factory=dict)
    error: LiouvilleError | None = None
    context: str | None = None

    @property
    def refuted(self) -> bool:
        return self.reply.get("status") == "incorrect"

    @property
    def warnings(self) -> list[str]:
        return list(self.reply.get("warnings") or ())

    @property
    def answer(self) -> str | None:
        """The closed form that can follow an equals sign."""
        if self.statement.is_change:
            return None
        return self.reply.get("antiderivative") or self.reply.get("value") or self.reply.get("derivative")

    @property
    def conditions(self) -> list[str]:
        """What `answer` rests on. Whoever shows or inserts the answer shows these with it."""
        return list(self.reply.get("assumptions") or ())

    @property
    def commented_answer(self) -> str | None:
        """`answer` as it is written into a worksheet, with its conditions and the other cases in a comment."""
        remarks = [*self.conditions, *map(str, Integral(self.reply).cases)] if self.conditions else []
        return f"{self.answer}  # assuming {'; '.join(remarks)}" if self.answer and remarks else self.answer

    @property
    def lines(self) -> list[str]:
        """The result, and then any remarks on it."""
        reply, method = self.reply, self.statement.method
        if self.error:
            return []
        if method == "integrate":
            return str(Integral(reply)).split("\n")
        if method == "differentiate":
            return [reply["derivative"], *([f"in decimals: {reply['decimal']}"] if reply.get("decimal") else [])]
        if method == "solve_ode":
            return str(Solution(reply)).split("\n")
        if method == "verify":
            return [Verification.from_reply(reply).verdict]
        if method != "context/adjoin":
            return []
        if reply["new"]:
            others = [_introduced(each) for each in reply["generators"] if each["name"] != reply["name"]]
            return [f"{reply['name']}: new generator ({reply['kind']})", *others]
        return [f"already in the field: {reply['value']}"]

    @property
    def fault(self) -> Span:
        """The columns that an error or a refutation is about."""
        statement = self.statement
        if self.refuted:
            return max(statement.spans.values())
        data = self.error.data if self.error else {}
        for key, text in statement.arguments:
            if key in statement.spans and data.get("text") == text and data.get("param", key) == key:
                start, end = statement.spans[key]
                at = start + data["position"]
                return (at, _word_end(text, at - start) + start) if at < end else (max(start, end - 1), end)
        return statement.spans.get(data.get("param", ""), statement.span)


def _introduced(generator: dict[str, Any]) -> str:
    name, expr = generator["name"], generator["expr"]
    return f"with {name} = {expr}" if expr else f"with {name}, where {name}' = {generator['derivative']}"


def _word_end(text: str | tuple[str, ...], at: int) -> int:
    end = at + 1
    while text[at].isalpha() and end < len(text) and text[end].isalnum():
        end += 1
    return end
