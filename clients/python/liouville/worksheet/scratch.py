"""Names for the contexts that a frontend makes for itself and deletes when it ends."""

import os
import re
from collections.abc import Iterable

_SCRATCH = re.compile(r"scratch/([0-9]{1,9})/[0-9a-f]+")


def scratch_name() -> str:
    return f"scratch/{os.getpid()}/{os.urandom(6).hex()}"


def is_scratch(name: str) -> bool:
    return _SCRATCH.fullmatch(name) is not None


def abandoned(names: Iterable[str]) -> list[str]:
    """Those of the contexts whose maker was killed before it could delete them."""
    return [name for name in names if (match := _SCRATCH.fullmatch(name)) and not _is_running(int(match[1]))]


def _is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError as error:
        return not isinstance(error, ProcessLookupError)
    return True
