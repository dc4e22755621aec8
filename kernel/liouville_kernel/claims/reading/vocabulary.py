"""Functions by the names that authors give them, and stand-ins for those that the text leaves undefined."""

import zlib
from collections.abc import Sequence
from functools import lru_cache

from liouville_kernel.claims.reading.tokens import WORD
from liouville_kernel.claims.reasons import UnreadableError
from liouville_kernel.expressions.tree import Call, Expr, I, Sym, add, call, number, power, substitute, walk
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.syntax import read
from liouville_kernel.syntax.functions import SPELLINGS
from liouville_kernel.syntax.real_functions import is_never_negative, is_odd_root, real_root_power
from liouville_protocol.errors import ParseError

_OTHER_SPELLINGS = {
    **{"tg": "tan", "ctg": "cot", "cotg": "cot", "arctg": "atan", "arcctg": "acot", "sen": "sin", "cosec": "csc"},
    **{"sh": "sinh", "ch": "cosh", "th": "tanh", "cth": "coth", "arsh": "asinh", "arch": "acosh", "arth": "atanh"},
}
# Books differ on what these mean: by a factor pi, a modulus for a parameter, the side of a jump, a weight.
_BY_CONVENTION = ("sinc", "fresnel", "elliptic", "hermite", "assoc_laguerre", "DiracDelta")
# Before a bracket these are read as functions, whatever stands in it.
FUNCTION_LETTERS = frozenset(("f", "g", "h", "F", "G", "H", "O", "o", r"\psi", r"\Psi", r"\Phi", r"\Theta", r"\chi"))
KNOWN_LETTERS = {r"\Gamma": r"\Gamma", r"\zeta": r"\zeta", r"\delta": r"\operatorname{\delta}"}
GUESSED_LETTERS = {"B": "B", "J_": "J", "K_": "K", "I_": "I", "Y_": "Y"}


def function_of(token: str) -> str | None:
    """The kernel's name, for a command or an upright word."""
    if token[:1] not in ("\\", WORD) or len(token) < 3 or token in (r"\sqrt", r"\binom", r"\gamma", r"\beta"):
        return None
    word = token[1:].lower()
    return None if token in KNOWN_LETTERS else SPELLINGS.get(word) or _OTHER_SPELLINGS.get(word)


def applied(head: str, index: Expr | None, args: Sequence[Expr], separators: Sequence[str] = ()) -> Expr:
    """The kernel's own reader says what a head means with so many arguments."""
    slots = [f"a_{{{k}}}" for k in range(len(args))]
    listed = "".join(slot + mark for slot, mark in zip(slots, [*separators, ""], strict=True))
    pattern = _pattern(f"{head}{'' if index is None else '_{n}'}({listed})")
    return substitute(pattern, {f"a{k}": arg for k, arg in enumerate(args)} | ({} if index is None else {"n": index}))


@lru_cache(maxsize=256)
def _pattern(text: str) -> Expr:
    from liouville_kernel.syntax.dialects import read_integrand

    try:
        return (read_integrand(rf"\int {text}\,dx", "latex") if "delta" in text else read(text, "latex")).expr
    except ParseError:
        raise UnreadableError(f"the function {text.partition('(')[0]}") from None


def rests_on_convention(tree: Expr) -> bool:
    return type(tree) is Call and tree.name.startswith(_BY_CONVENTION)


def stand_in(name: str, primes: int, args: Sequence[Expr]) -> Expr:
    """What holds for every function holds for this one, which its name picks."""
    seed, u = zlib.crc32(name.encode()), Sym("u")
    example = call("exp", u * number(seed % 7 + 2, 23)) + call("sin", u * number(seed % 11 + 3, 13) + seed % 5) / 3 + 1
    for _ in range(primes):
        example = differentiate(example, "u")
    mixed = add(args[0], *[call("sin", arg + k) * (args[0] + k) for k, arg in enumerate(args[1:], 1)])
    return substitute(example, {"u": mixed})


def real_power(base: Expr, exponent: Expr) -> Expr:
    """Odd roots are real, as in a calculus course."""
    if is_odd_root(exponent) and not is_never_negative(base) and I not in walk(base):
        return real_root_power(base, exponent)
    return power(base, exponent)
