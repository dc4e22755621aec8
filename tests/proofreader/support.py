"""The engine with the kernel's handler called in this process."""

import asyncio

from liouville.proofreader.findings import finding_of, judged
from liouville.proofreader.manuscript import Manuscript
from liouville_kernel.requests.table import HANDLERS
from liouville_protocol.messages import METHODS


async def request(method, params):
    reply = HANDLERS[method](METHODS[method].params.check(params), lambda stage: None)
    assert METHODS[method].result.accepts(reply)
    return reply


def findings(text, markdown=False):
    manuscript = Manuscript(text, markdown)
    return [finding_of(manuscript, each, asyncio.run(judged(request, each.question))) for each in manuscript.claims]


def verdicts(text, markdown=False):
    return [each.verdict for each in findings(text, markdown)]


def links(manuscript):
    """The last two sides of each claim."""
    return [" = ".join(each.question.sides[-2:]) for each in manuscript.claims]
