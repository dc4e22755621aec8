"""What identifies the engine: any change to it may change an answer."""

import hashlib
from importlib import metadata
from pathlib import Path

import liouville_kernel


def engine_fingerprint() -> str:
    root = Path(liouville_kernel.__file__).parent
    digest = hashlib.blake2b(digest_size=16)
    for distribution in ("liouville", "python-flint"):
        digest.update(metadata.version(distribution).encode())
    for path in sorted(root.rglob("*.py")):
        digest.update(path.relative_to(root).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()
