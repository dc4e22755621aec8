"""Copying the store to a file, and putting such a copy back."""

import contextlib
import os
import tempfile
from pathlib import Path
from typing import NamedTuple

from liouville_kernel.service import store_file
from liouville_kernel.service.folder import FolderLock
from liouville_kernel.service.store import MIGRATIONS, STORE_FILE, count_sound_contexts
from liouville_kernel.service.whole_file import WholeFile, sync
from liouville_protocol.errors import ConflictError, NotFoundError, StorageError


class Restored(NamedTuple):
    contexts: int
    kept: Path | None  # what the folder held before


def back_up(state: Path, target: Path, replace: bool) -> int:
    """The number of contexts copied. A kernel may be running. The target appears whole or not at all."""
    store, shown, target = state / STORE_FILE, target, target.resolve()
    if not store.exists():
        raise NotFoundError(f"there is nothing to back up: {state} has no {STORE_FILE}")
    if not target.parent.is_dir():
        raise NotFoundError(f"there is no folder {target.parent}")
    if (target.is_relative_to(state.resolve()) and _is_kernels_own(target.name)) or target == store.resolve():
        raise ConflictError(f"{shown} is a name that the kernel uses; choose another")
    if target.exists() and not target.is_file():
        raise ConflictError(f"{shown} is not a file; give the name of the backup")
    if target.exists() and not replace:
        raise ConflictError(f"{shown} exists; choose another name, or replace it with --force")
    draft = target.with_name(f".liouville-{os.urandom(8).hex()}")
    try:
        store_file.copy_whole(store, draft, len(MIGRATIONS))
        contexts = count_sound_contexts(draft, store)
        sync(draft)
        draft.replace(target)
        sync(target.parent)
    except OSError as error:
        raise StorageError(f"cannot copy {store} to {shown}: {error.strerror}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
    return contexts


def restore(state: Path, source: Path) -> Restored:
    """Raises `StateInUseError` while a kernel runs. Nothing is replaced until the copy is known to be sound."""
    if not source.is_file():
        raise NotFoundError(f"{source} is not a file" if source.exists() else f"there is no file {source}")
    if not state.exists():  # a refusal must leave no new folder
        with tempfile.TemporaryDirectory(prefix="liouville-") as folder:
            _copy_if_sound(source, Path(folder, STORE_FILE))
    with contextlib.closing(FolderLock(state)):
        file = WholeFile((state / STORE_FILE).resolve())
        try:
            file.discard()
            contexts = _copy_if_sound(source, file.draft)
            kept = _keep(file.path) if file.path.exists() else None
            file.publish()
        finally:
            file.discard()
        store_file.set_aside_stale_logs(file.path)
    return Restored(contexts, kept)


def _copy_if_sound(source: Path, draft: Path) -> int:
    """The number of contexts in it."""
    try:
        store_file.copy_whole(source, draft, len(MIGRATIONS))
        return count_sound_contexts(draft, source)
    except StorageError as error:
        raise StorageError(f"{error.message}; nothing was restored") from error


def _keep(path: Path) -> Path:
    """As one file that can be restored in its turn; or, if it is not sound, byte for byte."""
    kept = store_file.unused_name(path, "replaced")
    try:
        store_file.copy_whole(path, kept, len(MIGRATIONS))
        sync(kept)
        sync(kept.parent)
    except StorageError:
        kept.unlink(missing_ok=True)
        store_file.keep_as_it_is(path, kept)
    return kept


def _is_kernels_own(name: str) -> bool:
    return (
        name.startswith(
            (STORE_FILE, f".{STORE_FILE}", "results.sqlite3", "kernel.", "launch.lock", "connection.json", "keys.json")
        )
        or name == "authorized_keys"
    )
