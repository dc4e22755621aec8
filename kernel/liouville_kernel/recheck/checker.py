"""The check of one certificate, and what it then allows one to say."""

from dataclasses import dataclass
from typing import Final, TypeVar

from liouville_kernel.algebra.balls import precision
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Expr, I, Sym, walk
from liouville_kernel.recheck.cartier import check_cartier
from liouville_kernel.recheck.degree import check_degree
from liouville_kernel.recheck.document import (
    Cartier,
    Certificate,
    Degree,
    Moved,
    Nested,
    Puiseux,
    Residue,
    Taylor,
    Torsion,
    Witness,
    as_printed,
    read_certificate,
)
from liouville_kernel.recheck.equation import check_equation
from liouville_kernel.recheck.moved import check_moved, terms_over
from liouville_kernel.recheck.nested import NestedForm, check_nested
from liouville_kernel.recheck.puiseux import puiseux_term
from liouville_kernel.recheck.reduction import Constants, Form
from liouville_kernel.recheck.refusal import RefusedError, require
from liouville_kernel.recheck.residue import check_residue
from liouville_kernel.recheck.setting import BITS, Model, model_of
from liouville_kernel.recheck.summands import Leading, leading_terms, summands_of
from liouville_kernel.recheck.taylor import check_taylor
from liouville_kernel.recheck.torsion import check_torsion
from liouville_kernel.recheck.tower import Generator, Tower
from liouville_kernel.syntax.dialects import stored_text
from liouville_protocol.errors import LiouvilleError

_T = TypeVar("_T")
_ALWAYS_TRUSTED: Final = (
    "Liouville's theorem, the Risch structure theorem, and the classical theorems on independent constants",
    "the reading of the text, and the polynomial and ball arithmetic",
)


@dataclass(frozen=True, slots=True)
class Claim:
    """The integrand has no elementary antiderivative near a point, for generic parameters near their values there."""

    integrand: Expr
    variable: str
    near: dict[str, str]
    reason: str
    trusted: tuple[str, ...]


def check(data: object) -> Claim:
    """Raises MalformedError or RefusedError, unless the certificate proves its claim."""
    certificate = read_certificate(data)
    try:
        with precision(BITS):
            model = model_of(certificate.setting)
            _check_field(model, certificate)
            reason = _check_witness(model, certificate.witness)
    except LiouvilleError as error:  # a limit on sizes
        raise RefusedError(str(error)) from None
    except ArithmeticError:
        raise RefusedError("a denominator is zero") from None
    setting, trusted = certificate.setting, list(_ALWAYS_TRUSTED)
    if isinstance(certificate.witness, Cartier | Torsion | Nested):
        trusted.insert(1, "that reduction at a good prime is smooth, and injective on torsion")
    if not (model.is_real or I in walk(setting.integrand)):
        trusted.append("that the integrand is nowhere real: a search found no such place")
    parameters = {name: str(setting.point[name]) for name in sorted(setting.integrand.free - {setting.variable})}
    place = model.place.real.str(15, radius=False) if setting.substitution else str(setting.point[setting.variable])
    near = {setting.variable: place, **parameters}
    return Claim(setting.integrand, setting.variable, near, reason, tuple(trusted))


def _check_field(model: Model, certificate: Certificate) -> None:
    found, stated = model.field(), certificate.field
    require([t[:2] for t in found] == [t[:2] for t in stated], "the field has other generators than those stated")
    for own, t in zip(found, stated, strict=True):
        require(as_printed(own.definition) == t.definition, f"{t.name} is not the function that is stated")
        derivative = model.tower.derivative(model.reader.stated(Sym(t.name)))
        require(model.reader.stated(t.derivative) == derivative, f"the derivative of {t.name} is not as stated")


def _check_witness(model: Model, witness: Witness) -> str:
    tower = model.tower
    if isinstance(witness, Residue):
        pole = None
        if witness.pole is not None:
            stated = model.reader.stated(witness.pole)
            pole = next((p for p in model.element.den if tower.ring.irreducible(p) == stated), None)
            require(pole, "the integrand has no such pole")
        check_residue(tower, model.element, pole, witness.ramification)
        where = "infinity" if witness.pole is None else f"a zero of {stored_text(witness.pole)}"
        return f"the residue at {where} is not constant"
    if isinstance(witness, Degree):
        exponential, t = _named(tower, witness.exponential), _named(tower, witness.generator)
        check_degree(tower, model.element, exponential, witness.power, t)
        power = stored_text(Sym(witness.exponential) ** witness.power)
        return f"the Risch equation for the term in {power} has no solution of any degree in {witness.generator}"
    if isinstance(witness, Puiseux):
        t = _named(tower, witness.exponential)
        check_equation(tower, puiseux_term(tower, model.element, t, witness.direction, witness.term))
        return f"the Risch equation for term {witness.term} of the series in {witness.exponential} has no solution"
    monomial, term = model.reader.stated(witness.term), stored_text(witness.term)
    if isinstance(witness, Moved):
        t = _named(tower, witness.generator)
        check_moved(tower, t, monomial, _coefficient(terms_over(tower, model.element, t), monomial))
        return f"the derivative of the term in {term} by {witness.generator} has no integral in the field"
    if isinstance(witness, Taylor):
        degree = check_taylor(tower, _leading(model, monomial))
        require(degree == witness.numerator_degree, "the bounds of the equation are not as stated")
        return f"the Risch equation for the term in {term} has no solution on its curve"
    if isinstance(witness, Nested):
        nested = NestedForm(tower, _leading(model, monomial))
        check_nested(nested, witness.prime, _values(nested.constants, witness.values))
        where = "the integrand" if monomial == 1 else f"the coefficient of {term}"
        return f"modulo {witness.prime}, the Cartier operator moves {where}"
    summand = _coefficient([(each.monomial, each) for each in summands_of(tower, model.element)], monomial)
    if isinstance(witness, Cartier | Torsion):
        form = Form(tower, summand)
        values = _values(form.constants, witness.values)
        if isinstance(witness, Torsion):
            check_torsion(form, witness.prime, values)
            return f"modulo {witness.prime}**2, the term in {term} has simple poles and is no sum of logarithms"
        check_cartier(form, witness.prime, values)
        return f"modulo {witness.prime}, the Cartier operator moves the term in {term}"
    require(check_equation(tower, summand) == witness[1:], "the bounds of the equation are not as stated")
    return f"the Risch equation for the term in {term} has no solution"


def _leading(model: Model, monomial: Element) -> Leading:
    return _coefficient([(term.monomial, term) for term in leading_terms(model.tower, model.element)], monomial)


def _coefficient(terms: list[tuple[Element, _T]], monomial: Element) -> _T:
    for other, coefficient in terms:
        if other == monomial:
            return coefficient
    raise RefusedError("the integrand has no such leading term")


def _values(constants: Constants, stated: dict[str, int]) -> dict[int, int]:
    names = {stored_text(t.symbol): t.var for t in constants.parameters}
    require(names.keys() == stated.keys(), "the witness must give each parameter of the form a value")
    return {names[name]: value for name, value in stated.items()}


def _named(tower: Tower, name: str) -> Generator:
    for t in tower.generators.values():
        if t.symbol == Sym(name):
            return t
    raise RefusedError("there is no such generator")
