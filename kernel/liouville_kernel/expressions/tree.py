"""Immutable expression trees.

Build them with `number`, `add`, `mul`, `power` and `call`, which apply only identities that hold on the whole
complex plane with principal branches. Sums and products keep the order in which they were written, and compare
equal whatever that order is.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Final

from gmpy2 import iroot, mpq
from mypy_extensions import i64

from liouville_protocol.errors import DomainError, TooLargeError

MAX_NUMBER_BITS: Final = 400_000

TRIGONOMETRIC: Final = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC: Final = tuple(f"{name}h" for name in TRIGONOMETRIC)
INVERSE: Final = tuple(f"a{name}" for name in TRIGONOMETRIC + HYPERBOLIC)
# The exponents of the sine and the cosine in each.
SINE_AND_COSINE: Final = {"sin": (1, 0), "cos": (0, 1), "tan": (1, -1), "cot": (-1, 1), "sec": (0, -1), "csc": (-1, 0)}

# Its arguments are the integrand, the variable that it binds, and the limits.
INNER_INTEGRAL: Final = "DefiniteIntegral"
DIRAC_DELTA: Final = "DiracDelta"  # of an argument, and perhaps the order of a derivative
PRINCIPAL_VALUE: Final = "PrincipalValue"  # around a whole integrand and its variable

_PRIME: Final = 2**31 - 1
_MANY: Final = 32
_NO_NAMES: Final[frozenset[str]] = frozenset()


def _mix(total: i64, tag: i64) -> i64:
    """A hash that is small, so that sums of hashes stay within a word."""
    total %= _PRIME
    return (total * (total >> 3 ^ 0x5BD1E995) + total + tag) % _PRIME


class Expr:
    __slots__ = ("_free", "_hash", "_size", "args")

    def __init__(self, args: tuple[Expr, ...], digest: i64, free: frozenset[str] | None, size: int) -> None:
        self.args, self._hash, self._free, self._size = args, digest, free, size

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Expr) and self._hash == other._hash and self._same(other))

    def _same(self, other: Expr) -> bool:
        return type(other) is type(self) and self.args == other.args

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self.args!r}"

    @property
    def free(self) -> frozenset[str]:
        """The names of the free symbols."""
        if self._free is None and len(self.args) > _MANY:  # a union for each would take quadratic time
            self._free = _NO_NAMES.union(*[arg.free for arg in self.args])
        if self._free is None:
            names = _NO_NAMES
            for arg in self.args:
                own = arg.free
                if names is _NO_NAMES:
                    names = own
                elif own is not names and own is not _NO_NAMES and not own <= names:
                    names = own if names <= own else names | own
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
        return add(number(other), self)

    def __sub__(self, other: Expr | int) -> Expr:
        return add(self, -_lift(other))

    def __rsub__(self, other: int) -> Expr:
        return add(number(other), -self)

    def __neg__(self) -> Expr:
        return mul(MINUS_ONE, self)

    def __mul__(self, other: Expr | int) -> Expr:
        return mul(self, _lift(other))

    def __rmul__(self, other: int) -> Expr:
        return mul(number(other), self)

    def __truediv__(self, other: Expr | int) -> Expr:
        return mul(self, power(_lift(other), MINUS_ONE))

    def __rtruediv__(self, other: int) -> Expr:
        return mul(number(other), power(self, MINUS_ONE))

    def __pow__(self, other: Expr | int) -> Expr:
        return power(self, _lift(other))


class Num(Expr):
    """top/bottom in lowest terms, with bottom > 0."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: int, bottom: int) -> None:
        super().__init__((), _mix(top % _PRIME + 7919 * (bottom % _PRIME), 1), _NO_NAMES, 1 if bottom == 1 else 2)
        self.top, self.bottom = top, bottom

    @property
    def value(self) -> mpq:
        return mpq(self.top, self.bottom)

    def _same(self, other: Expr) -> bool:
        return isinstance(other, Num) and self.top == other.top and self.bottom == other.bottom

    def __repr__(self) -> str:
        return str(self.value)


class _Named(Expr):
    __slots__ = ("name",)

    def __init__(self, name: str, args: tuple[Expr, ...], free: frozenset[str] | None, tag: int) -> None:
        digest: i64 = tag
        for index in range(len(name)):
            digest = _mix(digest + ord(name[index]), tag)
        for arg in args:
            digest = _mix(3 * digest + arg._hash, tag)
        super().__init__(args, digest, free, 0 if args else 1)
        self.name = name

    def _same(self, other: Expr) -> bool:
        return isinstance(other, _Named) and self.name == other.name and super()._same(other)

    def __repr__(self) -> str:
        return f"{self.name}{self.args!r}" if self.args else self.name


class Sym(_Named):
    """The variable or a parameter."""

    __slots__ = ()

    def __init__(self, name: str) -> None:
        super().__init__(name, (), frozenset((name,)), 2)


class Const(_Named):
    """A constant of `functions.table`, such as `pi`. Euler's number is exp(1)."""

    __slots__ = ()

    def __init__(self, name: str) -> None:
        super().__init__(name, (), _NO_NAMES, 3)


class Call(_Named):
    """A function of `functions.table`. A square root is a `Pow`."""

    __slots__ = ()

    def __init__(self, name: str, args: tuple[Expr, ...]) -> None:
        super().__init__(name, args, _free_beside_bound(name, args) if len(args) > 2 else None, 4)


def _free_beside_bound(name: str, args: tuple[Expr, ...]) -> frozenset[str] | None:
    if name == INNER_INTEGRAL:
        return (args[0].free - args[1].free) | args[2].free | args[3].free
    return (args[0].free | args[2].free) - args[1].free if name == "RootSum" else None


class _Commutative(Expr):
    __slots__ = ()

    def __init__(self, args: tuple[Expr, ...], tag: int) -> None:
        total: i64 = 0
        for arg in args:
            total += arg._hash
        super().__init__(args, _mix(total, tag), None, 0)

    def _same(self, other: Expr) -> bool:
        return type(other) is type(self) and (self.args == other.args or frozenset(self.args) == frozenset(other.args))


class Add(_Commutative):
    """Two or more unlike terms, none of them a sum."""

    __slots__ = ()

    def __init__(self, args: tuple[Expr, ...]) -> None:
        super().__init__(args, 5)


class Mul(_Commutative):
    """Two or more factors, none of them a product; a rational coefficient comes first."""

    __slots__ = ()

    def __init__(self, args: tuple[Expr, ...]) -> None:
        super().__init__(args, 6)


class Pow(Expr):
    """exp(exponent*log(base)). Division is the exponent -1."""

    __slots__ = ("base", "exponent")

    def __init__(self, base: Expr, exponent: Expr) -> None:
        super().__init__((base, exponent), _mix(3 * base._hash + exponent._hash, 7), None, 0)
        self.base, self.exponent = base, exponent


def _measure(expr: Expr) -> int:
    if type(expr) is Pow:
        exponent = expr.exponent
        if type(exponent) is not Num:
            return expr.base.size + exponent.size
        top, bottom = exponent.top, exponent.bottom
        return expr.base.size + int(top < 0) + (bottom - 1 if abs(top) == 1 and bottom < 3 else exponent.size)
    total = above = 0
    if type(expr) is Mul:
        for factor in expr.args:
            if type(factor) is Num:
                visible = int(abs(factor.top) != 1)
                total, above = total + visible + int(factor.bottom != 1), above + visible
            elif type(factor) is Pow and type(factor.exponent) is Num and factor.exponent.top < 0:
                total += factor.size - 1
            else:
                total, above = total + factor.size, 1
        return total + int(not above)
    for arg in expr.args:
        total += arg.size
    return total if type(expr) is Add else 1 if expr == E else 1 + total


_SMALL: Final = 64
_SMALL_INTEGERS: Final = [Num(value, 1) for value in range(-_SMALL, _SMALL + 1)]


def reduced(top: int, bottom: int) -> Num:
    """For a fraction that is in lowest terms, with bottom > 0."""
    return _SMALL_INTEGERS[top + _SMALL] if bottom == 1 and -_SMALL <= top <= _SMALL else Num(top, bottom)


def number(numerator: Any, denominator: Any = 1) -> Num:
    """Of integers or of gmpy2's numbers."""
    if type(numerator) is int and type(denominator) is int and denominator > 0:
        return _fraction(numerator, denominator)
    value = mpq(numerator, denominator)
    return reduced(int(value.numerator), int(value.denominator))


def _fraction(top: int, bottom: int) -> Num:
    if bottom == 1 or top == 1 or top == -1:
        return reduced(top, bottom)
    if bottom >= _PRIME:  # GMP's gcd is quicker than Python's on long numbers
        return number(mpq(top, bottom))
    common, rest = bottom, top % bottom
    while rest:
        common, rest = rest, common % rest
    return reduced(top // common, bottom // common)


def _lift(value: Expr | int) -> Expr:
    return value if isinstance(value, Expr) else reduced(value, 1)


ZERO: Final = number(0)
ONE: Final = number(1)
TWO: Final = number(2)
MINUS_ONE: Final = number(-1)
HALF: Final = number(1, 2)
PI: Final = Const("pi")
I: Final = Const("I")
OO: Final = Const("oo")
E: Final = Call("exp", (ONE,))
_FEW: Final = 10  # so many are compared in pairs, which is quicker than hashing them


def coefficient_of(term: Expr) -> Num:
    first = term.args[0] if type(term) is Mul else term
    return first if type(first) is Num else ONE


def is_negative(tree: Expr) -> bool:
    return coefficient_of(tree).top < 0


def without_coefficient(term: Expr) -> Expr:
    if type(term) is Mul and type(term.args[0]) is Num:
        return term.args[1] if len(term.args) == 2 else Mul(term.args[1:])
    return ONE if type(term) is Num else term


def split_coefficient(term: Expr) -> tuple[mpq, Expr]:
    """term = coefficient * rest, with a rational coefficient."""
    return coefficient_of(term).value, without_coefficient(term)


def delta_order(delta: Expr) -> int:
    return coefficient_of(delta.args[1]).top if len(delta.args) == 2 else 0


def terms_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if type(expr) is Add else (expr,)


def factors_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if type(expr) is Mul else (expr,)


def _likeness(term: Expr) -> int:
    """Equal for like terms, and seldom for others."""
    if type(term) is not Mul:
        return 0 if type(term) is Num else term._hash
    total = 0
    for arg in term.args:
        if type(arg) is not Num:
            total += arg._hash
    return total


def _are_unlike(terms: list[Expr]) -> bool:
    if len(terms) > _FEW:
        return len({_likeness(term) for term in terms}) == len(terms)
    for index in range(1, len(terms)):
        own = _likeness(terms[index])
        for other in range(index):
            if _likeness(terms[other]) == own:
                return False
    return True


def add(*terms: Expr) -> Expr:
    return sum_of(list(terms))


def sum_of(terms: list[Expr]) -> Expr:
    if len(terms) == 1:
        return terms[0]
    flat: list[Expr] = []
    for summand in terms:
        if type(summand) is Add:
            flat.extend(summand.args)
        elif type(summand) is not Num or summand.top:
            flat.append(summand)
    if not _are_unlike(flat):
        flat = _collect_terms(flat)
        if Add in map(type, flat):  # 2*(a + b) - (a + b) leaves a sum among the terms
            return sum_of(flat)
    return Add(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ZERO


def _collect_terms(terms: list[Expr]) -> list[Expr]:
    collected: dict[Expr, Expr] = {}
    for term in terms:
        rest = without_coefficient(term)
        earlier = collected.get(rest)
        if earlier is None:
            collected[rest] = term
            continue
        a, b = coefficient_of(term), coefficient_of(earlier)
        if top := a.top * b.bottom + b.top * a.bottom:
            collected[rest] = mul(_fraction(top, a.bottom * b.bottom), rest)
        else:
            del collected[rest]
    return list(collected.values())


def _base(factor: Expr) -> Expr:
    return factor.base if type(factor) is Pow else factor


def _have_distinct_bases(factors: list[Expr]) -> bool:
    if len(factors) > _FEW:
        return len({_base(factor) for factor in factors}) == len(factors)
    for index in range(1, len(factors)):
        own = _base(factors[index])
        for other in range(index):
            if _base(factors[other]) == own:
                return False
    return True


def _times(a: Num, b: Num) -> Num:
    return b if a is ONE else a if b is ONE else _fraction(a.top * b.top, a.bottom * b.bottom)


def mul(*factors: Expr) -> Expr:
    return product_of(list(factors))


def product_of(factors: list[Expr]) -> Expr:
    coefficient = ONE
    flat: list[Expr] = []
    for product in factors:
        if type(product) is Num:
            coefficient = _times(coefficient, product)
        elif type(product) is Mul:
            for factor in product.args:
                if type(factor) is Num:
                    coefficient = _times(coefficient, factor)
                else:
                    flat.append(factor)
        else:
            flat.append(product)
    if not coefficient.top:
        return ZERO
    if not _have_distinct_bases(flat):
        return mul(coefficient, *_collect_factors(flat))
    if coefficient.top != 1 or coefficient.bottom != 1:
        flat.insert(0, coefficient)
    return Mul(tuple(flat)) if len(flat) > 1 else flat[0] if flat else ONE


def _collect_factors(factors: list[Expr]) -> list[Expr]:
    exponents: dict[Expr, Expr] = {}
    for factor in factors:
        earlier = exponents.get(_base(factor))
        exponents[_base(factor)] = _exponent(factor) if earlier is None else add(earlier, _exponent(factor))
    return [power(base, exponent) for base, exponent in exponents.items()]


def _exponent(factor: Expr) -> Expr:
    return factor.exponent if type(factor) is Pow else ONE


def power(base: Expr, exponent: Expr) -> Expr:
    if type(exponent) is Num:
        if exponent.top == exponent.bottom:
            return base
        if not exponent.top:
            return ONE
        if type(base) is Num:
            return _rational_power(base, exponent)
        if exponent.bottom == 1:
            if type(base) is Pow:
                return power(base.base, mul(base.exponent, exponent))
            if type(base) is Mul:
                return product_of([power(factor, exponent) for factor in base.args])
            if type(base) is Const and base.name == "I":
                return (ONE, I, MINUS_ONE, Mul((MINUS_ONE, I)))[exponent.top % 4]
    if type(base) is Call and base == E:
        return Call("exp", (exponent,))
    return ONE if base == ONE else Pow(base, exponent)


def _rational_power(base: Num, exponent: Num) -> Expr:
    top, bottom = exponent.top, exponent.bottom
    if not base.top:
        if top < 0:
            raise DomainError("division by zero")
        return ZERO
    if base == ONE:
        return ONE
    bits = max(base.top.bit_length(), base.bottom.bit_length()) - 1
    if bits * abs(top) > MAX_NUMBER_BITS * bottom:
        raise TooLargeError(f"a power of a number would have more than {MAX_NUMBER_BITS} bits")
    if bottom == 1 and top == -1:
        return reduced(base.bottom, base.top) if base.top > 0 else reduced(-base.bottom, -base.top)
    if bottom == 1:
        return number(base.value ** (top if bits else top % 2))
    if base.top < 0:
        return mul(power(I, number(top)), power(-base, exponent)) if bottom == 2 else Pow(base, exponent)
    if bottom <= bits:
        (upper, exact_upper), (lower, exact_lower) = iroot(base.top, bottom), iroot(base.bottom, bottom)
        if exact_upper and exact_lower:
            return number(mpq(upper, lower) ** top)
    return Pow(base, exponent)


def sqrt(radicand: Expr) -> Expr:
    return power(radicand, HALF)


# What a call comes to at numbers, for the names that have a rule. `functions.table` enters those of the records.
EVALUATIONS: Final[dict[str, Callable[[str, tuple[Expr, ...]], Expr | None]]] = {}


def call(name: str, *args: Expr) -> Expr:
    first = args[0]
    if type(first) is Num or len(args) > 1 or (type(first) is Call and first == E):
        rule = EVALUATIONS.get(name)
        value = None if rule is None else rule(name, args)
        if value is not None:
            return value
    return Call(name, args)


def rebuild(expr: Expr, args: list[Expr]) -> Expr:
    """The same kind of node over other arguments."""
    if type(expr) is Add:
        return sum_of(args)
    if type(expr) is Mul:
        return product_of(args)
    if type(expr) is Pow:
        return power(args[0], args[1])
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
    if type(expr) is Call and expr.name in ("RootSum", INNER_INTEGRAL):
        taken = expr.free.union(*[value.free for name, value in values.items() if name in expr.free])
        (bound,) = expr.args[1].free
        within = {**values, bound: fresh_symbol(bound, taken)}
        scope = 2 if expr.name == INNER_INTEGRAL else 3
        return rebuild(expr, [substitute(arg, within if k < scope else values) for k, arg in enumerate(expr.args)])
    return rebuild(expr, [substitute(arg, values) for arg in expr.args])


def fresh_symbol(stem: str, taken: frozenset[str]) -> Sym:
    name, count = stem, 0
    while name in taken:
        count += 1
        name = f"{stem}{count}"
    return Sym(name)


def walk(expr: Expr) -> list[Expr]:
    """Every node, parents first, left to right."""
    nodes: list[Expr] = []
    stack = [expr]
    while stack:
        node = stack.pop()
        nodes.append(node)
        stack.extend(node.args[::-1])
    return nodes
