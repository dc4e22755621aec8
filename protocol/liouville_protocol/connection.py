"""How a client finds a kernel: the state folder, its lock and its connection file."""

import fcntl
import json
import os
from pathlib import Path
from typing import NamedTuple

from liouville_protocol.errors import KernelUnavailableError

CONNECTION_FILE = "connection.json"
LOCK_FILE = "kernel.lock"
EXIT_STATE_IN_USE = 3  # exit status of `serve` when another kernel holds the folder


class Connection(NamedTuple):
    """The keys are CURVE keys in Z85, and are present for `tcp://` only."""

    endpoint: str
    server_key: str | None = None
    public_key: str | None = None
    secret_key: str | None = None


def state_folder(given: str | os.PathLike[str] | None = None) -> Path:
    chosen = given or os.environ.get("LIOUVILLE_STATE")
    if not chosen:
        from platformdirs import user_data_path

        return user_data_path("liouville")
    return Path(chosen).expanduser().absolute()


def is_locked(state: Path) -> bool:
    """Whether a kernel holds the folder. The locks go with its process, however that ends."""
    return _is_held(state / LOCK_FILE) or _is_held(state)  # the lock file may have been deleted


def _is_held(path: Path) -> bool:
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except (FileNotFoundError, NotADirectoryError):
        return False
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    finally:
        os.close(descriptor)
    return False


def write_private(path: Path, content: dict[str, str | None]) -> None:
    """Write JSON that only the owner can read, and that no reader ever sees half of."""
    draft = path.with_name(f"{path.name}.new")
    draft.unlink(missing_ok=True)
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
        json.dump(content, file, indent=2)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def read_connection(path: Path) -> Connection:
    try:
        content = json.loads(path.read_bytes())
        connection = Connection(content["endpoint"], *(content.get(name) for name in Connection._fields[1:]))
        mode = path.stat().st_mode
    except OSError as error:
        raise KernelUnavailableError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, TypeError, KeyError) as error:
        raise KernelUnavailableError(f"{path} is not a connection file") from error
    if not isinstance(connection.endpoint, str) or not all(isinstance(key, str | None) for key in connection):
        raise KernelUnavailableError(f"{path} is not a connection file")
    if connection.secret_key and mode & 0o077:
        raise KernelUnavailableError(f"{path} holds a secret key but is open to other users; run: chmod 600 {path}")
    return connection
