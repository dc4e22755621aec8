"""What the tools return. Each answer begins with a summary in which the formula and its conditions stand together."""

from collections import Counter
from typing import Any, Literal

from pydantic import BaseModel, Field

from liouville import results
from liouville.explanation import Explanation

Reply = dict[str, Any]


class Answer(BaseModel):
    summary: str = Field(description="The whole result in words, with its conditions.")
    assumptions: list[str] = Field(description="What the result rests on, with what you assumed. All must hold.")
    variable: str
    warnings: list[str] = Field(description="How doubtful input was read, and what else to beware of.")


class Case(BaseModel):
    assumptions: list[str] = Field(description="With none, the case stands for all other values.")
    status: Literal["exact", "numeric", "divergent", "unknown"]
    value: str | None = None
    diverges_to: str | None = None
    reason: str | None = None


class Partial(BaseModel):
    integrated: str
    remainder: str = Field(description="What is left to integrate.")


class Integral(Answer):
    status: Literal["elementary", "nonelementary", "unknown", "exact", "numeric", "divergent"] = Field(
        description="`nonelementary` and `divergent` are proved. The last three are of definite integrals."
    )
    integrand: str = Field(description="As it was read. Make sure that it is what you meant.")
    lower: str | None = None
    upper: str | None = None
    antiderivative: str | None = Field(None, description="In special functions, unless the status is `elementary`.")
    value: str | None = Field(None, description="The closed form of a definite integral.")
    approx: str | None = Field(None, description="A rigorous enclosure of a definite integral.")
    diverges_to: str | None = None
    reason: str | None = Field(None, description="The proof's criterion, or what is missing.")
    partial: Partial | None = None
    cases: list[Case] = Field([], description="Where the assumptions fail, the first of these that holds is right.")


class Witness(BaseModel):
    point: dict[str, str]
    integrand: str = Field(description="Its value at the point.")
    derivative: str = Field(description="That of the claim, at the point.")


class Interval(BaseModel):
    lower: str
    upper: str
    period: str | None = Field(None, description="The open interval also stands for its shifts by multiples of this.")
    assumptions: list[str]


class Verification(Answer):
    status: Literal["correct", "incorrect", "unknown"]
    reason: str | None = None
    witness: Witness | None = None
    intervals: list[Interval] = Field([], description="Unless it is correct: where the claim is proved to hold.")


class Step(BaseModel):
    rule: str
    text: str
    depth: int = Field(description="From 0. A step serves the last one before it that is less deep.")


class Lesson(Answer):
    integrand: str = Field(description="As it was read.")
    steps: list[Step] | None = None
    answer: str | None = Field(None, description="Where the steps end, as a textbook prints it.")
    divergent: bool = False
    cases: list[Case] = []
    reason: str | None = Field(None, description="Why there are no steps.")


class Solution(Answer):
    status: Literal["liouvillian", "nonliouvillian", "unknown"] = Field(description="For the right side 0.")
    function: str
    coefficients: list[str] = Field(description="Of the function and its derivatives in rising order, as read.")
    rhs: str
    general: str | None = Field(None, description="The general solution, with the constants C1 and C2.")
    solutions: list[str] = Field(description="A checked basis for the right side 0, or empty.")
    particular: str | None = None
    reason: str | None = None


class Claim(BaseModel):
    line: int = Field(description="From 1.")
    column: int
    verdict: Literal["correct", "incorrect", "undecided"]
    reason: str | None = None
    expected: str | None = Field(None, description="If it is incorrect: the right value in LaTeX, with its conditions.")
    assumptions: list[str] = Field([], description="If it is correct: what that rests on. All must hold.")


class Proofreading(BaseModel):
    summary: str
    claims: list[Claim]


def proofreading(records: list[Reply]) -> Proofreading:
    counts = Counter(record["verdict"] for record in records)
    summary = ", ".join(f"{counts[verdict]} {verdict}" for verdict in ("correct", "incorrect", "undecided"))
    summary = summary if records else "the text states no equality with an integral, so nothing was checked"
    for record in records:
        if record["assumptions"]:
            summary += f"\nthe claim in line {record['line']} is correct assuming {' and '.join(record['assumptions'])}"
    return Proofreading(summary=summary, claims=[Claim(**record) for record in records])


def integral(reply: Reply, assumed: list[str], principal_value: bool) -> Integral:
    summary = ("principal value: " if principal_value else "") + str(results.Integral(reply))
    return Integral(**_fields(reply, summary, assumed))


def verification(reply: Reply, assumed: list[str]) -> Verification:
    return Verification(**_fields(reply, results.Verification.from_reply(reply).verdict, assumed))


def lesson(reply: Reply, assumed: list[str]) -> Lesson:
    own = reply.get("algorithm") or {}  # the summary then has its formula, so these go with it
    conditions = {name: own[name] for name in ("assumptions", "cases", "warnings") if own.get(name)}
    return Lesson(**_fields(reply | conditions, str(Explanation(reply)), assumed))


def solution(reply: Reply, assumed: list[str]) -> Solution:
    return Solution(**_fields(reply, str(results.Solution(reply)), assumed))


def _fields(reply: Reply, summary: str, assumed: list[str]) -> Reply:
    """The kernel does not repeat what it was told to assume, but an answer may be quoted without its question."""
    found = reply.get("assumptions") or []
    given = [each for each in assumed if each not in found]
    remarks = [f"given that {each}" for each in given] + [f"warning: {each}" for each in reply["warnings"]]
    present = {name: value for name, value in reply.items() if value is not None}
    return present | {"summary": "\n".join([summary, *remarks]), "assumptions": found + given, "variable": reply["var"]}
