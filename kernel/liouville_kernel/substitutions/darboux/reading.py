"""A tree as a sum of forms in one chart."""

from __future__ import annotations

from typing import Final

from liouville_kernel.algebra.ring import Element
from liouville_kernel.algebra.univariate import components, degree, poles_in
from liouville_kernel.expressions.tree import (
    ONE,
    Add,
    Call,
    E,
    Expr,
    Mul,
    Num,
    Pow,
    call,
    coefficient_of,
    sqrt,
    walk,
    without_coefficient,
)
from liouville_kernel.functions.derivative import differentiate
from liouville_kernel.functions.table import OF_RECIPROCAL
from liouville_kernel.integrals.special import NoClosedFormError
from liouville_kernel.substitutions.darboux.chart import Chart, Form, Product, Relation, whole_part

_MOST_TERMS: Final = 40
_HIGHEST_POWER: Final = 60

Sum = list[Product]  # no two have the same powers


class UnlikeTermsError(NoClosedFormError):
    """A sum of unlike terms stands under a power. The `ratio` of two of them would have to be rational."""

    def __init__(self, ratio: dict[Expr, Element]) -> None:
        super().__init__("a sum under a power is not rational in the variable")
        self.ratio = ratio


class Reader:
    """A subclass says what the variable's own functions are in its chart."""

    def __init__(self, chart: Chart) -> None:
        self.chart, self.ring, self.x = chart, chart.ring, chart.setting.variable
        self.cofunction: tuple[Element, Expr] | None = None  # a square root in the ring, and its tree
        self._known: dict[Expr, Sum] = {}

    def leaf(self, node: Expr) -> Sum | None:
        """None for a node that is not special to the chart."""
        raise NotImplementedError

    def reduced(self, base: Expr, exponent: Element) -> Product | None:
        """base**exponent with what is rational taken out, for a base that only the chart understands."""
        return None

    def slope(self) -> Sum:
        """du/dx."""
        return self.read(differentiate(self.chart.tree, self.x))

    def forms(self, integrand: Expr) -> list[Form]:
        chart, jacobian = self.chart, self._single(self.slope())
        per_step = self._inverse(jacobian)
        (chart.jacobian,) = self._without_cofunction(jacobian)
        found = []
        for term in self._product(self.read(integrand), [per_step]):
            for product in self._without_cofunction(term):
                kernel = Product(self.ring.one, product.powers)
                found.append(Form(chart, product.coefficient, kernel, self._checked(self._rate(kernel, per_step))))
        return found

    def read(self, node: Expr) -> Sum:
        if node not in self._known:
            self._known[node] = self._read(node)
        return self._known[node]

    def rational(self, e: Element) -> Sum:
        return [Product(e, {})] if e else []

    def exponent(self, tree: Expr) -> Element:
        """The functions of the variable in it are constants of their own."""
        setting = self.chart.setting
        for node in walk(tree):
            whole = type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom == 1
            is_function = type(node) is Call or (type(node) is Pow and not whole)
            if is_function and self.x in node.free and node not in setting.builder.known:
                setting.builder.known[node] = setting.named(node)
        return setting.builder.convert(tree)

    def power(self, base: Expr, exponent: Element) -> Product:
        """Whole powers of the base are taken out, so that like terms have equal powers."""
        if not exponent:
            return Product(self.ring.one, {})
        if (own := self.reduced(base, exponent)) is not None:
            return own
        if self._is_opaque(base):
            return Product(self.ring.one, {base: exponent})
        whole = whole_part(exponent)
        rest = Product(self.ring.one, {base: exponent - whole} if exponent != whole else {})
        return self.times(self._raised(self._single(self._base(base)), whole), rest)

    def times(self, a: Product, b: Product) -> Product:
        shared = [base for base in a.powers if base in b.powers]
        found = a.times(b)
        for base in shared:
            if base in found.powers:
                exponent = found.powers.pop(base)
                found = self.times(found, self.power(base, exponent))
        return found

    def _is_opaque(self, base: Expr) -> bool:
        return self.x not in base.free or (type(base) is Call and base.name in ("Abs", "sign"))

    def _read(self, node: Expr) -> Sum:
        if self.x not in node.free:
            return self.rational(self.chart.setting.builder.element(node))
        if (own := self.leaf(node)) is not None:
            return own
        if type(node) is Add:
            return _collected([term for arg in node.args for term in self.read(arg)])
        if type(node) is Mul:
            found = self.rational(self.ring.one)
            for arg in node.args:
                found = self._product(found, self.read(arg))
            return found
        if type(node) is Pow and type(node.exponent) is Num and node.exponent.bottom == 1:
            return self._whole_power(self._base(node.base), node.exponent.top)
        if type(node) is Pow and not (self.x in node.base.free and self.x in node.exponent.free):
            return [self.power(node.base, self.exponent(node.exponent))]
        if type(node) is Call and node.name == "exp":
            return self._exponential(node.args[0])
        if self._is_opaque(node):
            return [Product(self.ring.one, {node: self.ring.one})]
        raise NoClosedFormError("a function that is no power")

    def _exponential(self, argument: Expr) -> Sum:
        """That of a whole multiple of asinh or its kin is algebraic."""
        k, inner = coefficient_of(argument), without_coefficient(argument)
        if k.bottom == 1 and type(inner) is Call and inner.name in ("asinh", "acosh", "acsch", "asech"):
            v = 1 / inner.args[0] if inner.name in OF_RECIPROCAL else inner.args[0]
            root = sqrt(1 + v**2) if inner.name in ("asinh", "acsch") else sqrt(v - 1) * sqrt(v + 1)
            other = (root - v if inner.name in ("asinh", "acsch") else v - root) if k.top < 0 else v + root
            return self._whole_power(self.read(other), abs(k.top))
        return [self.power(E, self.exponent(argument))]

    def _base(self, base: Expr) -> Sum:
        """Also notes how a rational base, or its square, is written."""
        terms = self.read(base)
        if len(terms) == 1 and not terms[0].powers:
            value = terms[0].coefficient
            for index in (1, 2):
                if not (self.cofunction and (value**index).mask & self.cofunction[0].mask):
                    self.chart.relations.setdefault(base, Relation(index, value**index))
        return terms

    def _product(self, first: Sum, second: Sum) -> Sum:
        return _collected([self.times(a, b) for a in first for b in second])

    def _whole_power(self, terms: Sum, n: int) -> Sum:
        if n < 0 or len(terms) == 1:
            return [self._raised(self._single(terms), n)]
        if n > _HIGHEST_POWER:
            raise NoClosedFormError("a high power")
        found = terms
        for _ in range(n - 1):
            found = self._product(found, terms)
        return found

    def _raised(self, term: Product, n: int) -> Product:
        if abs(n) > _HIGHEST_POWER and len(term.coefficient.num) > 1:
            raise NoClosedFormError("a high power")
        found = Product(term.coefficient**n, {})
        for base, exponent in term.powers.items():
            found = self.times(found, self.power(base, exponent * n))
        return found

    def _inverse(self, term: Product) -> Product:
        return self._raised(term, -1)

    def _single(self, terms: Sum) -> Product:
        if not terms:
            raise NoClosedFormError("a power of zero")
        if len(terms) > 1:
            raise UnlikeTermsError(terms[1].times(Product(self.ring.one, terms[0].powers).inverse()).powers)
        return terms[0]

    def _without_cofunction(self, term: Product) -> list[Product]:
        if self.cofunction is None:
            return [term]
        w, tree = self.cofunction
        odd = Product(self.ring.one, {tree: self.ring.one})
        parts = [(monomial, Product(c, term.powers)) for monomial, c in components(term.coefficient, w.mask)]
        return [part if monomial == 1 else part.times(odd) for monomial, part in parts]

    def _rate(self, product: Product, per_step: Product) -> Element:
        field = self.chart.field
        rates = [field.log_derivative(product.coefficient)]
        for base, exponent in product.powers.items():
            if self.x not in base.free:
                logarithm = self.chart.write(exponent) * (ONE if base == E else call("log", base))
                rates.append(self._per_step(differentiate(logarithm, self.x), per_step))
            elif type(base) is Call and base.name in ("Abs", "sign"):
                if base.name == "Abs":
                    rates.append(exponent * self._rate(self._single(self.read(base.args[0])), per_step))
            elif base in (inner := self._single(self._base(base))).powers or self.reduced(base, exponent) is not None:
                rates.append(exponent * self._per_step(differentiate(base, self.x) / base, per_step))
            else:
                rates.append(exponent * self._rate(inner, per_step))
        return self.ring.sum(rates)

    def _per_step(self, slope: Expr, per_step: Product) -> Element:
        terms = self._product(self.read(slope), [per_step])
        if any(term.powers for term in terms):
            raise NoClosedFormError("a factor is no power of a rational function")
        return self.ring.sum([term.coefficient for term in terms])

    def _checked(self, rate: Element) -> Element:
        var = self.chart.var
        poles = poles_in(rate, var)
        regular = max(poles.values(), default=1) == 1 and degree(rate, var) < sum(p.degree for p in poles)
        if rate.mask & self.ring.functions & ~(1 << var) or not regular:
            raise NoClosedFormError("a factor is no power of a rational function")
        return rate


def _collected(terms: Sum) -> Sum:
    like: dict[object, Product] = {}
    for term in terms:
        key = frozenset([(base, exponent.key()) for base, exponent in term.powers.items()])
        like[key] = Product(like[key].coefficient + term.coefficient, term.powers) if key in like else term
    if len(like) > _MOST_TERMS:
        raise NoClosedFormError("too many unlike terms")
    return [term for term in like.values() if term.coefficient]
