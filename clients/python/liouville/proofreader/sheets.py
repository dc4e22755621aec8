"""The claims of a worksheet: the answers that are written after its questions."""

import asyncio

from liouville.client.asynchronous import AsyncKernel
from liouville.proofreader.findings import CORRECT, INCORRECT, SILENCED, UNDECIDED, Finding
from liouville.proofreader.manuscript import SILENCE
from liouville.worksheet.evaluation import Evaluation
from liouville.worksheet.grammar import parse_lines
from liouville.worksheet.outcome import Outcome

_QUESTIONS = ("integrate", "malformed")


async def worksheet_findings(kernel: AsyncKernel, text: str, timeout: float) -> list[Finding]:
    lines = text.split("\n")
    statements = parse_lines(lines)
    claimed = {each.line for each in statements if each.method == "verify"}
    # These may have been meant as claims, if they cannot be read.
    doubtful = {each.line for each in statements if "=" in lines[each.line][slice(*each.span)]} - claimed
    asked = claimed | {each.line for each in statements if each.line in doubtful and each.method in _QUESTIONS}
    evaluation = Evaluation(kernel, timeout=timeout)
    try:
        evaluation.update([each for each in statements if each.is_change or each.method == "var" or each.line in asked])
        await asyncio.gather(*[job.task for job in evaluation.jobs])
        outcomes = {(job.statement.line, job.statement.method == "verify"): job.outcome for job in evaluation.jobs}
    finally:
        await evaluation.close()
    pairs = [(outcomes[line, False], outcomes[line, True]) for line in sorted(claimed)]
    unread = [each for line in sorted(doubtful) if (each := outcomes.get((line, False))) and each.error]
    pairs += [(each, each) for each in unread]
    return [_finding(question, check, lines) for question, check in pairs if question and check]


def _finding(question: Outcome, check: Outcome, lines: list[str]) -> Finding:
    line, span = check.statement.line, max(check.statement.spans.values(), default=check.statement.span)
    place = line + 1, span[0] + 1, span
    if SILENCE.search(lines[line]) or (line and SILENCE.match(lines[line - 1].lstrip())):
        return Finding(*place, UNDECIDED, SILENCED)
    if check.error or check.reply["status"] == "unknown":
        return Finding(*place, UNDECIDED, check.error.message if check.error else check.reply.get("reason"))
    if check.refuted:
        return Finding(*place, INCORRECT, check.reply.get("reason"), question.commented_answer)
    return Finding(*place, CORRECT, assumptions=tuple(check.conditions))
