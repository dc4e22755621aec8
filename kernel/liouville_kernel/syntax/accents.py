"""Letters that were typed or saved as a base letter and a combining accent."""

import unicodedata
from typing import Final

_MOST_ACCENTS: Final = 4  # on one letter; normalising a long run of them takes quadratic time


def composed(text: str) -> tuple[str, list[int]]:
    """The text with each accent joined to its letter, and for each of its positions that in `text`."""
    clusters: list[str] = []
    for character in text:
        if unicodedata.combining(character) and clusters and len(clusters[-1]) <= _MOST_ACCENTS:
            clusters[-1] += character
        else:
            clusters.append(character)
    parts: list[str] = []
    origins: list[int] = []
    at = 0
    for cluster in clusters:
        part = unicodedata.normalize("NFC", cluster) if len(cluster) > 1 else cluster
        parts.append(part)
        origins += [at] * len(part)
        at += len(cluster)
    return "".join(parts), [*origins, at]


def has_loose_accents(text: str) -> bool:
    return not text.isascii() and any(map(unicodedata.combining, set(text)))
