"""The `assume` of a request, together with what SymPy symbols were declared to be."""

from collections.abc import Mapping, Sequence


def with_signs(assumed: Mapping[str, str] | Sequence[str] | None, signs: Mapping[str, str]) -> object:
    if isinstance(assumed, list | tuple):
        return [*assumed, *[f"{name} {sign}" for name, sign in signs.items()]]
    return {**signs, **assumed} if isinstance(assumed, Mapping) else assumed or dict(signs)
