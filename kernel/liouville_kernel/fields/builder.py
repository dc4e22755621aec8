"""From trees to field elements, building the least tower on the way."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Final, TypeVar

from mypy_extensions import mypyc_attr

from liouville_kernel.algebra.polynomials import Irreducible
from liouville_kernel.algebra.rationals import Rational, integer_gcd
from liouville_kernel.algebra.ring import Element, Ring, RingFullError
from liouville_kernel.expressions.tree import (
    HYPERBOLIC,
    INVERSE,
    ONE,
    PI,
    TRIGONOMETRIC,
    ZERO,
    Add,
    Call,
    Const,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    add,
    call,
    coefficient_of,
    mul,
    number,
    sqrt,
    terms_of,
    without_coefficient,
)
from liouville_kernel.fields.field import Field, UnsupportedError
from liouville_kernel.fields.generators import Kind
from liouville_kernel.fields.radicals import principal_root
from liouville_kernel.fields.signs import is_numeric, is_real
from liouville_kernel.fields.special_functions import adjoin_special
from liouville_kernel.fields.structure import Exponential, Logarithm, Pair, RefineError, Structure, value_of
from liouville_kernel.functions.evaluation import Point
from liouville_kernel.functions.table import OF_RECIPROCAL, record_of
from liouville_protocol.errors import DomainError, TooLargeError

T = TypeVar("T")
MAX_GENERATORS: Final = 256
_USUAL: Final = 8
_SIZES: Final = [20, 24, 32, 64, 128]  # of rings; few, since each has its own caches

# Among functions of one depth: radicals lowest, so that the top of a tower is transcendental where it can be;
# exp before sinh, and sin before tan, so that the first makes a generator that serves the second.
_RANK: Final = {
    **dict.fromkeys(INVERSE, 1),
    **dict.fromkeys(("atan", "acot", "atanh", "acoth"), 2),
    "log": 3,
    "exp": 4,
    **dict.fromkeys(TRIGONOMETRIC + HYPERBOLIC, 5),
    **dict.fromkeys(("tan", "cot", "tanh", "coth"), 6),
}
_LEVEL: Final = 64
_TALL: Final = 7
_SPLIT_EXPONENT: Final = 10_000  # a greater n stays in the exponent of b**(u + n), where nothing expands it


class Plan:
    """What earlier attempts have shown about the field that is needed."""

    def __init__(self, functions: int = _USUAL, constants: int = _USUAL) -> None:
        self.functions, self.constants = functions, constants
        self.refinements: dict[Hashable, int] = {}

    def grow(self, constants: bool) -> None:
        """Room for more constants, or else for more functions."""
        if (self.constants if constants else self.functions) >= MAX_GENERATORS:
            raise TooLargeError(f"more than {MAX_GENERATORS} functions, or as many constants") from None
        size = self.functions + self.constants
        if size <= _USUAL:
            self.functions = self.constants = _USUAL
            return
        more = min([usual for usual in _SIZES if usual >= size + 4], default=2 * size) - size
        if constants:
            self.constants = min(self.constants + more, MAX_GENERATORS)
        else:
            self.functions = min(self.functions + more, MAX_GENERATORS)

    def copy(self) -> Plan:
        other = Plan(self.functions, self.constants)
        other.refinements.update(self.refinements)
        return other


def with_builder(
    variable: str,
    signs: Mapping[str, int],
    work: Callable[[Builder], T],
    base_point: Point | None = None,
    plan: Plan | None = None,
) -> T:
    """Run `work` in a new field, and again whenever it needs more variables or a finer generator."""
    plan = plan or Plan()
    while True:
        try:
            return work(
                Builder(Field(Ring(plan.functions, plan.constants), variable, signs, base_point), plan.refinements)
            )
        except RefineError as coarse:
            for origin, factor in coarse.factors.items():
                plan.refinements[origin] = plan.refinements.get(origin, 1) * factor
        except RingFullError as error:
            plan.grow(error.constant)


@mypyc_attr(serializable=True)
class Builder:
    def __init__(self, field: Field, refinements: dict[Hashable, int]) -> None:
        self.field, self.ring = field, field.ring
        self.structure = Structure(field, refinements, self._convert)
        self.conditions: list[Expr] = []  # what the translation takes to be real
        self.fixing: list[Expr] = []  # for each branch that was fixed at a base point, the function that did it
        self.removable: dict[Irreducible, None] = {}  # constants that only the definitions of functions divide by
        self.known: dict[Expr, Element] = {}  # may be given names that stand for elements
        self.adjoin_special: Callable[[Call], Element] | None = None  # where not only primitives are wanted
        self._seen: dict[int, tuple[Expr, Element]] = {}  # by identity, which is quicker than comparing trees
        self._indices: dict[Expr, int] = {}  # for each radicand, the root that serves all its powers
        self._sums: dict[Expr, Expr] = {}  # for logarithms of a tall tower, the sum that is their generator
        self._roots: dict[tuple[Expr, int], Element] = {}
        self._rotations: dict[tuple[Expr, int], tuple[Element, Element]] = {}

    def element(self, expr: Expr, functions: Iterable[Expr] | None = None) -> Element:
        """`functions`, if the caller has listed every function and root of the tree, spares a search for them."""
        self.prepare([expr] if functions is None else functions)
        result = self._convert(expr)
        self._seen.clear()
        return result

    def convert(self, expr: Expr) -> Element:
        """With no survey of its functions, for a tree whose functions are all `known` or constant."""
        return self._convert(expr)

    def prepare(self, exprs: Iterable[Expr]) -> None:
        """Adjoin the functions of these trees in the order that gives the simplest tower."""
        found: dict[Expr, tuple[int, int, int]] = {}
        seen: dict[int, tuple[Expr, int]] = {}
        for expr in exprs:
            self._depth(expr, found, seen)
        if not (found or self._indices):
            return
        for base, index in self._indices.items():
            if type(base) is Sym and (root := self.field.root_of_symbol(base.name, index)):
                self._roots[base, index] = root
        if len(found) > 1:
            _put_poles_first(found, seen)
        if any(depth >= _TALL * _LEVEL for depth, _, _ in found.values()):
            self._sums = _sums_of_logarithms(seen)
        for node in sorted(found, key=found.__getitem__) if len(found) > 1 else list(found):
            before = len(self.field.fixed_branches)
            self._convert(node)
            if len(self.field.fixed_branches) > before:
                self.fixing += [node] * (len(self.field.fixed_branches) - before)

    def _depth(self, node: Expr, found: dict[Expr, tuple[int, int, int]], seen: dict[int, tuple[Expr, int]]) -> int:
        """The depth of a node; a radical adds less than any other function."""
        if not node.args:
            return 0
        if id(node) in seen:
            return seen[id(node)][1]
        if type(node) is Add or type(node) is Mul:
            depth = self._deepest(node, found, seen)
            seen[id(node)] = node, depth
            return depth
        if type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom == 1:
            depth = self._depth(node.base, found, seen)
            seen[id(node)] = node, depth
            return depth
        simpler = _rewrite(node)
        if simpler is not node:
            depth = self._depth(simpler, found, seen)
        else:
            depth = self._deepest(node, found, seen)
            rank = None
            if type(node) is Call and node.name != "RootSum":
                rank = _RANK.get(node.name, 7)
                depth += 1 if node.name == "Abs" else _LEVEL - depth % _LEVEL
            elif type(node) is Pow and type(node.exponent) is not Num:
                rank, depth = 4, depth + 2 * _LEVEL - depth % _LEVEL
            elif type(node) is Pow and type(node.exponent) is Num:
                self._indices[node.base] = self._index(node.base, node.exponent.bottom)
                rank, depth = 0, depth + 1
            if self.field.variable not in node.free:
                depth = 0
            elif rank is not None:
                found.setdefault(node, (depth, rank, node.size))
        seen[id(node)] = node, depth
        return depth

    def _deepest(self, node: Expr, found: dict[Expr, tuple[int, int, int]], seen: dict[int, tuple[Expr, int]]) -> int:
        depth = 0
        for arg in node.args:
            depth = max(depth, self._depth(arg, found, seen))
        return depth

    def _convert(self, node: Expr) -> Element:
        entry = self._seen.get(id(node))
        if entry is None:
            if type(node) is Num:
                result = self.ring.number(_as_rational(node))
            elif type(node) is Mul:
                result = self._product(node)
            elif (known := self.known.get(node)) is not None:
                result = known
            else:
                result = self.known[node] = self._translate(node)
            entry = self._seen[id(node)] = node, result
        return entry[1]

    def _product(self, node: Mul) -> Element:
        first, second = node.args[0], node.args[1]
        if type(first) is Num:
            result = self._convert(second) * _as_rational(first)
        else:
            result = self._convert(first) * self._convert(second)
        for index in range(2, len(node.args)):
            result = result * self._convert(node.args[index])
        return result

    def _translate(self, node: Expr) -> Element:
        if type(node) is Add:
            return self.ring.sum(
                [self._product(term) if type(term) is Mul else self._convert(term) for term in node.args]
            )
        if type(node) is Sym:
            return self.field.symbol(node.name)
        if type(node) is Const:
            if node.name == "oo":
                raise DomainError("infinity is not a value of a function")
            return self.field.i if node.name == "I" else self.field.constant(node.name)
        if type(node) is Pow and type(node.exponent) is Num:
            return self._power(node)
        if (simpler := _rewrite(node)) is not node:
            return self._convert(simpler)
        if type(node) is Pow:
            return self._power(node)
        assert type(node) is Call
        return self._call(node)

    def _power(self, node: Pow) -> Element:
        base = self._convert(node.base)
        if type(node.exponent) is not Num:
            exponent = self._convert(node.exponent)
            if exponent.is_number:
                return self._convert(node.base ** number(exponent.value.p, exponent.value.q))
            if not base:
                raise UnsupportedError("zero to a symbolic power")
            angle = exponent * self._convert(call("log", node.base))
            return self._exponential(Exponential(angle, 0, node, base=base))
        top, bottom = node.exponent.top, node.exponent.bottom
        if not base and top < 0:
            raise DomainError("division by zero")
        whole, part = top // bottom, top % bottom
        if not part or not base:
            return base**top
        index = self._index(node.base, bottom)
        if (node.base, index) not in self._roots:
            self._roots[node.base, index] = principal_root(self.field, base, index, node.base ** number(1, index))
        return base**whole * self._roots[node.base, index] ** (part * index // bottom)

    def _index(self, radicand: Expr, bottom: int) -> int:
        known = self._indices.get(radicand, 1)
        return known // integer_gcd(known, bottom) * bottom

    def _exponential(self, wanted: Exponential) -> Element:
        return value_of(self.structure.exponential(wanted), 1, self.ring.one)

    def _call(self, node: Call) -> Element:
        name = node.name
        if name == "exp":
            return self._exponential(Exponential(self._convert(node.args[0]), 0, node, node.args[0]))
        if name in TRIGONOMETRIC or name in HYPERBOLIC:
            return self._trigonometric(name, node.args[0])
        if name == "log" or name in INVERSE:
            return self._logarithm(node)
        if name == "Abs":
            return self._absolute(node)
        record = record_of(node)
        if record.definition is None or record.primitive is not None:
            return self._special(node)
        if self.field.variable in node.free or (record.elementary and not node.free):
            return self._by_definition(node, record.definition(*node.args))
        return self._special(node)

    def _special(self, node: Call) -> Element:
        own = self.adjoin_special
        return self._with_removable_poles(adjoin_special(self.field, node, self.element) if own is None else own(node))

    def _by_definition(self, node: Call, definition: Expr) -> Element:
        if len(node.args) == 1 and node.args[0] != ZERO and not self._convert(node.args[0]):
            return self._convert(call(node.name, ZERO))
        return self._with_removable_poles(self.element(definition))

    def _with_removable_poles(self, result: Element) -> Element:
        for p in result.den:
            if not p.mask & self.ring.functions:
                self.removable[p] = None
        return result

    def _trigonometric(self, name: str, angle: Expr) -> Element:
        sign, stem = -1 if name.endswith("h") else 1, name[:3]
        if stem in ("tan", "cot"):
            cos, sin = self._rotation(2 * angle, sign)
            top, bottom = (sin, 1 + cos) if cos != -1 else (self.ring.one, self.ring.zero)
        else:
            cos, sin = self._rotation(angle, sign)
            top, bottom = cos if stem in ("cos", "sec") else sin, self.ring.one
        if stem in ("cot", "sec", "csc"):
            top, bottom = bottom, top
        if not bottom:
            raise DomainError(f"{name} is undefined at its argument")
        return top / bottom

    def _rotation(self, angle: Expr, sign: int) -> tuple[Element, Element]:
        """The cosine and the sine, circular or hyperbolic."""
        if (angle, sign) not in self._rotations:
            if sign > 0 and without_coefficient(angle) == PI:  # its cosine is then reduced over these
                for base in [base for base in self._indices if type(base) is Num]:
                    self._convert(base ** number(1, self._indices[base]))
            origin = call("cos" if sign > 0 else "cosh", angle)
            factors = self.structure.exponential(Exponential(self._convert(angle), sign, origin, angle))
            first = factors[0][0] if len(factors) == 1 and factors[0][1] == 1 else None
            if isinstance(first, Pair) and first.generator.kind is Kind.TANGENT and first.generator.sign == sign:
                t = first.generator.element
                scale = (1 + t * t * sign).inverse()
                rotation = (1 - t * t * sign) * scale, t * scale * 2
            else:
                forward, backward = (value_of(factors, way, self.ring.one) / 2 for way in (1, -1))
                rotation = forward + backward, (backward - forward) * self.field.i if sign > 0 else forward - backward
            self._rotations[angle, sign] = rotation
        return self._rotations[angle, sign]

    def _logarithm(self, node: Call) -> Element:
        field, one = self.field, self.ring.one
        name, inner = node.name, node.args[0]
        argument = u = self._convert(inner)
        if not u and name == "acot":
            return field.pi / 2
        if not u and (name == "log" or name in OF_RECIPROCAL):
            raise DomainError(f"{name}(0) is undefined")
        if name == "log":
            whole = self._sums.get(node)
            within = (whole, self._convert(whole - node)) if whole else None
            return self.structure.logarithm(Logarithm(node, name, u, one, field.log_derivative(u), (u, one), within))
        if name in OF_RECIPROCAL:
            name, inner, u = OF_RECIPROCAL[name], 1 / inner, u.inverse()
        unit, du = one if name.endswith("h") else field.i, field.derivative(u)
        if name in ("atan", "atanh"):
            v = u * unit
            if v * v == 1:
                raise DomainError(f"{node.name} is undefined at its argument")
            wanted = Logarithm(node, node.name, argument, unit * 2, du / (1 - v * v), (1 + v, 1 - v))
            return self.structure.logarithm(wanted)
        if name == "acosh":
            root = self._convert(sqrt(inner - 1) * sqrt(inner + 1))
        else:
            root = self._convert(sqrt(1 + inner**2 if name == "asinh" else 1 - inner**2))
        slope = du and du / root * (-1 if name == "acos" else 1)
        real, imaginary = (u, root) if name in ("acos", "acosh") else (root, u)
        wanted = Logarithm(node, node.name, argument, unit, slope, (real + imaginary * unit, one))
        return self.structure.logarithm(wanted)

    def _absolute(self, node: Call) -> Element:
        u = self._convert(node.args[0])
        if not is_real(self.field, u):
            if is_numeric(self.field, u.mask):
                return self._special(node)
            if u.mask & self.field.i_mask:
                raise UnsupportedError("the absolute value of a complex expression")
            self.conditions.append(node.args[0])
        return principal_root(self.field, u * u, 2, node)


def _as_rational(node: Num) -> Rational:
    return Rational(node.top, node.bottom)


def _sums_of_logarithms(seen: dict[int, tuple[Expr, int]]) -> dict[Expr, Expr]:
    """With 1 + log(u) as the generator, the derivatives in log(2 + log(1 + log(u))) have monomials below, not products
    of sums, whose expansion doubles with each level.
    """
    found: dict[Expr, Expr] = {}
    for node, _ in seen.values():
        argument = node.args[0] if type(node) is Call else node.base if type(node) is Pow else None
        if type(argument) is Add:
            depths = [seen.get(id(term), (term, 0))[1] for term in argument.args]
            top = argument.args[depths.index(max(depths))]
            if type(top) is Call and top.name == "log" and depths.count(max(depths)) == 1:
                found.setdefault(top, argument)
    return found


def _put_poles_first(found: dict[Expr, tuple[int, int, int]], seen: dict[int, tuple[Expr, int]]) -> None:
    """Of sin(a + x)/sin(b + x), the angle below makes the generator, which keeps the poles simple."""
    sinusoids = [
        node for node in found if type(node) is Call and _RANK.get(node.name) in (5, 6) and type(node.args[0]) is Add
    ]
    if len({node.args[0] for node in sinusoids}) > 1:
        below = {node.base for node, _ in seen.values() if type(node) is Pow and coefficient_of(node.exponent).top < 0}
        for node in sinusoids:
            if node in below or node.name[:3] not in ("sin", "cos"):
                found[node] = found[node][0], _RANK["sin"], 0


def _rewrite(node: Expr) -> Expr:
    """Identities that make the tower smaller; the node itself if none applies."""
    if type(node) is Pow and type(node.exponent) is Add:
        numbers = [term for term in node.exponent.args if type(term) is Num]
        if (
            numbers and abs(numbers[0].top) <= _SPLIT_EXPONENT * numbers[0].bottom
        ):  # kept apart, since `mul` would join the two powers again
            return Mul((Pow(node.base, numbers[0]), node.base ** (node.exponent - numbers[0])))
    elif type(node) is Call and node.name == "sign":
        return call("Abs", node.args[0]) / node.args[0] if node.args[0] != ONE else ONE
    elif type(node) is Call and node.name == "exp":
        powers, rest = [], []
        for term in terms_of(node.args[0]):
            inner = without_coefficient(term)
            if type(inner) is Call and inner.name == "log":
                powers.append(inner.args[0] ** coefficient_of(term))
            else:
                rest.append(term)
        if powers:
            return mul(*powers, call("exp", add(*rest)))
    return node
