"""Immutable expression trees.

Build them with `number`, `add`, `mul`, `power` and `call`, which apply only identities that hold on the whole
complex plane with principal branches. Sums and products keep the order in which they were written, and compare
equal whatever that order is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from gmpy2 import iroot, mpq

from liouville_protocol.errors import DomainError, TooLargeError

MAX_NUMBER_BITS = 400_000

TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC = tuple(f"{name}h" for name in TRIGONOMETRIC)
INVERSE = tuple(f"a{name}" for name in TRIGONOMETRIC + HYPERBOLIC)
ELEMENTARY = ("exp", "log", *TRIGONOMETRIC, *HYPERBOLIC, *INVERSE, "Abs", "sign", "floor")
_SPECIAL = ("Ei", "li", "Si", "Ci", "Shi", "Chi", "erf", "erfc", "erfi", "fresnels", "fresnelc", "gamma", "LambertW")

# hyper(a, b, c, z) is 2F1; RootSum(p, t, body) sums body over the roots t of p, and binds t.
ARITY = {
    **dict.fromkeys(ELEMENTARY + _SPECIAL, 1),
    **dict.fromkeys(("uppergamma", "expint", "polylog", "elliptic_f", "elliptic_e"), 2),
    "RootSum": 3,
    "hyper": 4,
}


class Expr:
    __slots__ = ("_free", "_hash", "_size", "args")
    args: tuple[Expr, ...]
    _hash: int
    _free: frozenset[str] | None
    _size: int

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        return type(other) is type(self) and self._hash == other._hash and self._same(other)

    def _same(self, other: Any) -> bool:
        return bool(self.args == other.args)

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.args!r}"

    @property
    def free(self) -> frozenset[str]:
        """The names of the free symbols."""
        if self._free is None:
            names = _NO_NAMES
            for arg in self.args:
                own = arg._free if arg._free is not None else arg.free
                if not own <= names:
                    names = names | own if names else own
            self._free = names
        return self._free

    @property
    def size(self) -> int:
        """How many names and numbers a reader meets in the printed form."""
        if not self._size:
            self._size = _measure(self)
        return self._size

    def __add__(self, other: Expr | int) -> Expr:
        return add(self, _lift(other))

    def __radd__(self, other: int) -> Expr:
        return add(Num(mpq(other)), self)

    def __sub__(self, other: Expr | int) -> Expr:
        return add(self, -_lift(other))

    def __rsub__(self, other: int) -> Expr:
        return add(Num(mpq(other)), -self)

    def __neg__(self) -> Expr:
        return mul(MINUS_ONE, self)

    def __mul__(self, other: Expr | int) -> Expr:
        return mul(self, _lift(other))

    def __rmul__(self, other: int) -> Expr:
        return mul(Num(mpq(other)), self)

    def __truediv__(self, other: Expr | int) -> Expr:
        return mul(self, power(_lift(other), MINUS_ONE))

    def __rtruediv__(self, other: int) -> Expr:
        return mul(Num(mpq(other)), power(self, MINUS_ONE))

    def __pow__(self, other: Expr | int) -> Expr:
        return power(self, _lift(other))


_NO_NAMES: frozenset[str] = frozenset()


class Num(Expr):
    """An exact rational; `value` is a gmpy2 mpq."""

    __slots__ = ("value",)

    def __init__(self, value: mpq) -> None:
        self.value, self.args, self._hash, self._free = value, (), hash(value), _NO_NAMES
        self._size = 1 if value.denominator == 1 else 2

    def _same(self, other: Any) -> bool:
        return bool(self.value == other.value)

    def __repr__(self) -> str:
        return str(self.value)


class _Named(Expr):
    __slots__ = ("name",)
    name: str

    def _same(self, other: Any) -> bool:
        return bool(self.name == other.name and self.args == other.args)

    def __repr__(self) -> str:
        return f"{self.name}{self.args!r}" if self.args else self.name


class Sym(_Named):
    """The variable or a parameter."""

    __slots__ = ()

    def __init__(self, name: str) -> None:
        self.name, self.args, self._hash, self._free = name, (), hash(name), frozenset((name,))
        self._size = 1


class Const(_Named):
    """`pi`, `I` or `oo`. Euler's number is exp(1)."""

    __slots__ = ()

    def __init__(self, name: str) -> None:
        self.name, self.args, self._hash, self._free = name, (), hash((name,)), _NO_NAMES
        self._size = 1


class Call(_Named):
    """A function of `ARITY`. A square root is a `Pow`."""

    __slots__ = ()

    def __init__(self, name: str, args: tuple[Expr, ...]) -> None:
        self.name, self.args, self._hash, self._free = name, args, hash((name, args)), None
        self._size = 0
        if name == "RootSum":
            self._free = (args[0].free | args[2].free) - args[1].free


class _Commutative(Expr):
    __slots__ = ()

    def __init__(self, args: tuple[Expr, ...]) -> None:
        self.args, self._free, self._size = args, None, 0
        total = 0
        for arg in args:
            total += arg._hash
        self._hash = hash((type(self) is Add, total))

    def _same(self, other: Any) -> bool:
        return bool(self.args == other.args or frozenset(self.args) == frozenset(other.args))


class Add(_Commutative):
    """Two or more unlike terms, none of them a sum."""

    __slots__ = ()


class Mul(_Commutative):
    """Two or more factors, none of them a product; a rational coefficient comes first."""

    __slots__ = ()


class Pow(Expr):
    """exp(exponent*log(base)). Division is the exponent -1."""

    __slots__ = ("base", "exponent")

    def __init__(self, base: Expr, exponent: Expr) -> None:
        self.base, self.exponent, self.args, self._free = base, exponent, (base, exponent), None
        self._hash, self._size = hash((base._hash, exponent._hash, 0)), 0


def _measure(expr: Expr) -> int:
    if type(expr) is Pow:
        exponent = expr.exponent
        if type(exponent) is not Num:
            return expr.base.size + exponent.size
        top, bottom = exponent.value.numerator, exponent.value.denominator
        return expr.base.size + int(top < 0) + int(bottom - 1 if abs(top) == 1 and bottom < 3 else exponent.size)
    if type(expr) is Mul:
        total = above = 0
        for factor in expr.args:
            if type(factor) is Num:
                visible = abs(factor.value.numerator) != 1
                total, above = total + visible + (factor.value.denominator != 1), above + visible
            elif type(factor) is Pow and type(factor.exponent) is Num and factor.exponent.value < 0:
                total += factor.size - 1
            else:
                total, above = total + factor.size, 1
        return total + (not above)
    if type(expr) is Add:
        return sum([arg._size or arg.size for arg in expr.args])
    return 1 if expr._hash == E._hash else 1 + sum([arg._size or arg.size for arg in expr.args])


_SMALL = 64
_SMALL_INTEGERS = [Num(mpq(value)) for value in range(-_SMALL, _SMALL + 1)]


def number(numerator: Any, denominator: Any = 1) -> Num:
    if denominator == 1 and type(numerator) is int and -_SMALL <= numerator <= _SMALL:
        return _SMALL_INTEGERS[numerator + _SMALL]
    return Num(mpq(numerator, denominator))


def _lift(value: Expr | int) -> Expr:
    return value if isinstance(value, Expr) else number(value)


ZERO, ONE, TWO, MINUS_ONE, HALF = number(0), number(1), number(2), number(-1), number(1, 2)
PI, I, OO = Const("pi"), Const("I"), Const("oo")
E = Call("exp", (ONE,))
_UNIT = mpq(1)


def split_coefficient(term: Expr) -> tuple[mpq, Expr]:
    """term = coefficient * rest, with a rational coefficient."""
    if type(term) is Num:
        return term.value, ONE
    if type(term) is Mul and type(first := term.args[0]) is Num:
        return first.value, term.args[1] if len(term.args) == 2 else Mul(term.args[1:])
    return _UNIT, term


def terms_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if type(expr) is Add else (expr,)


def factors_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if type(expr) is Mul else (expr,)


def _likeness(term: Expr) -> int | None:
    """Equal for like terms, and seldom for others; None for zero."""
    if type(term) is Mul:
        total = 0
        for arg in term.args:
            if type(arg) is not Num:
                total += arg._hash
        return total
    return term._hash if type(term) is not Num else 0 if term.value else None


def add(*terms: Expr) -> Expr:
    if len(terms) == 1:
        return terms[0]
    flat = [term for summand in terms for term in (summand.args if type(summand) is Add else (summand,))]
    if len(flat) > 1 and len({_likeness(term) for term in flat} - {None}) == len(flat):
        return Add(tuple(flat))
    collected: dict[Expr, Expr] = {}
    for summand in terms:
        for term in summand.args if type(summand) is Add else (summand,):
            coefficient, rest = split_coefficient(term)
            earlier = collected.get(rest)
            if earlier is not None:
                coefficient += split_coefficient(earlier)[0]
                term = mul(Num(coefficient), rest)
            if coefficient:
                collected[rest] = term
            elif earlier is not None:
                del collected[rest]
    kept = tuple(collected.values())
    if len(kept) < 2:
        return kept[0] if kept else ZERO
    # 2*(a + b) - (a + b) leaves a sum among the terms.
    return add(*kept) if Add in map(type, kept) else Add(kept)


def mul(*factors: Expr) -> Expr:
    coefficient = None
    collected: dict[Expr, Expr] = {}
    merged = False
    if len(factors) == 2 and type(first := factors[0]) is Num and type(factors[1]) not in (Num, Mul) and first.value:
        return factors[1] if first.value == 1 else Mul(factors)
    for product in factors:
        for factor in product.args if type(product) is Mul else (product,):
            if type(factor) is Num:
                coefficient = factor if coefficient is None else Num(coefficient.value * factor.value)
                continue
            base = factor.base if type(factor) is Pow else factor
            count = len(collected)
            earlier = collected.setdefault(base, factor)
            if len(collected) == count:
                merged = True
                collected[base] = Pow(base, add(_exponent(earlier), _exponent(factor)))
    if coefficient is not None and not coefficient.value:
        return ZERO
    if merged:
        return mul(coefficient or ONE, *[power(base, _exponent(factor)) for base, factor in collected.items()])
    if coefficient is not None and coefficient.value != 1:
        return Mul((coefficient, *collected.values())) if collected else coefficient
    kept = tuple(collected.values())
    return Mul(kept) if len(kept) > 1 else kept[0] if kept else ONE


def _exponent(factor: Expr) -> Expr:
    return factor.exponent if type(factor) is Pow else ONE


def power(base: Expr, exponent: Expr) -> Expr:
    if type(exponent) is Num:
        value = exponent.value
        if value == 1:
            return base
        if not value:
            return ONE
        if type(base) is Num:
            return _rational_power(base, exponent)
        if value.denominator == 1:
            if type(base) is Pow:
                return power(base.base, mul(base.exponent, exponent))
            if type(base) is Mul:
                return mul(*[power(factor, exponent) for factor in base.args])
            if type(base) is Const and base.name == "I":
                return (ONE, I, MINUS_ONE, Mul((MINUS_ONE, I)))[int(value.numerator % 4)]
    if type(base) is Call and base == E:
        return Call("exp", (exponent,))
    return ONE if type(base) is Num and base.value == 1 else Pow(base, exponent)


def _rational_power(base: Num, exponent: Num) -> Expr:
    value, top, bottom = base.value, exponent.value.numerator, exponent.value.denominator
    if not value:
        if top < 0:
            raise DomainError("division by zero")
        return ZERO
    if value == 1:
        return ONE
    bits = max(value.numerator.bit_length(), value.denominator.bit_length()) - 1
    if bits * abs(top) > MAX_NUMBER_BITS * bottom:
        raise TooLargeError(f"a power of a number would have more than {MAX_NUMBER_BITS} bits")
    if bottom == 1:
        return Num(value ** (top if bits else top % 2))
    if value < 0:
        return mul(power(I, number(top)), power(Num(-value), exponent)) if bottom == 2 else Pow(base, exponent)
    if bottom <= bits:
        (upper, exact_upper), (lower, exact_lower) = iroot(value.numerator, bottom), iroot(value.denominator, bottom)
        if exact_upper and exact_lower:
            return Num(mpq(upper, lower) ** top)
    return Pow(base, exponent)


def sqrt(radicand: Expr) -> Expr:
    return power(radicand, HALF)


_VALUE_AT_ZERO = {
    **dict.fromkeys(("exp", "cos", "sec", "cosh", "sech"), ONE),
    **dict.fromkeys(("sin", "tan", "sinh", "tanh", "asin", "atan", "asinh", "atanh", "Abs", "sign"), ZERO),
}
_POLE_AT_ZERO = ("log", "cot", "csc", "coth", "csch", "asec", "acsc", "asech", "acsch", "Ei", "Ci", "Chi", "gamma")


def call(name: str, *args: Expr) -> Expr:
    first = args[0]
    if type(first) is Num:
        if not first.value:
            if name in _POLE_AT_ZERO:
                raise DomainError(f"{name}(0) is undefined")
            if name in _VALUE_AT_ZERO:
                return _VALUE_AT_ZERO[name]
        elif name in ("atanh", "acoth") and abs(first.value) == 1:
            raise DomainError(f"{name}({first.value}) is undefined")
        elif name == "log" and first.value == 1:
            return ZERO
    elif name == "log" and first == E:
        return ONE
    return Call(name, args)


def rebuild(expr: Expr, args: list[Expr]) -> Expr:
    """The same kind of node over other arguments."""
    if type(expr) is Add:
        return add(*args)
    if type(expr) is Mul:
        return mul(*args)
    if type(expr) is Pow:
        return power(*args)
    return call(expr.name, *args) if type(expr) is Call else expr


def transform(expr: Expr, rule: Callable[[Expr], Expr]) -> Expr:
    """Apply `rule` to every node, leaves first."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        result = done.get(node)
        if result is None:
            args = [visit(arg) for arg in node.args]
            unchanged = all(new is old for new, old in zip(args, node.args, strict=True))
            result = done[node] = rule(node if unchanged else rebuild(node, args))
        return result

    return visit(expr)


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free symbols, all at once."""
    if expr.free.isdisjoint(values):
        return expr
    if type(expr) is Sym:
        return values[expr.name]
    if type(expr) is Call and expr.name == "RootSum":
        taken = expr.free.union(*[value.free for name, value in values.items() if name in expr.free])
        (bound,) = expr.args[1].free
        values = {**values, bound: fresh_symbol(bound, taken)}
    return rebuild(expr, [substitute(arg, values) for arg in expr.args])


def fresh_symbol(stem: str, taken: frozenset[str]) -> Sym:
    name, count = stem, 0
    while name in taken:
        count += 1
        name = f"{stem}{count}"
    return Sym(name)


def walk(expr: Expr) -> Iterator[Expr]:
    """Every node, parents first, left to right."""
    stack = [expr]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(node.args))
