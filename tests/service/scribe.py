"""Context handlers that only write the journal. They import no mathematics, so a kernel restarts quickly."""

from liouville_kernel.requests import journal


def define(params, stage):
    return {"entry": journal.encode([journal.Entry(op="define", names=[params["name"]], args=[params["expr"]])])}


HANDLERS = {"context/describe": lambda params, stage: {}, "context/define": define}


def warm_up():
    """There is nothing to warm."""
