"""Proofreading the integrals of documents. This package finds the claims, and the kernel's `check` judges them."""

from typing import Any

from liouville.proofreader.findings import TIMEOUT, Request, finding_of, judged
from liouville.proofreader.manuscript import Manuscript


async def check_text(
    request: Request, text: str, markdown: bool = False, timeout: float = TIMEOUT
) -> list[dict[str, Any]]:
    """The records of `liouville check --json`, less `file`. No file is read, whatever the text inputs.

    `request` is that of an `AsyncKernel`. A text that has no delimiters of mathematics is taken as one formula.
    """
    manuscript, shift = Manuscript(text, markdown), 0
    if not manuscript.formulas:
        manuscript, shift = Manuscript(f"\\begin{{align*}}\n{text}\n\\end{{align*}}", markdown), 1
    records = []
    for claim in manuscript.claims:
        reply = {} if claim.silenced else await judged(request, claim.question, timeout)
        finding = finding_of(manuscript, claim, reply)
        records.append(finding._replace(line=finding.line - shift).record)
    return records
