"""The parallel search in towers whose generators are known only by their derivatives."""

from liouville_kernel.algebra.ring import Element, Ring
from liouville_kernel.fields.field import Field
from liouville_kernel.fields.generators import Kind
from liouville_kernel.integrals.outcome import Undecided
from liouville_kernel.risch.driver import integrate_element


def airy() -> tuple[Field, Element, Element, Element]:
    """x, y and y' with y'' = x*y."""
    field = Field(Ring(8, 8), "x", {})
    y, slope = (field.adjoin(Kind.OPAQUE, field.ring.one) for _ in range(2))
    y.derivative, slope.derivative = slope.element, field.x.element * y.element
    y.needs = slope.needs = y.needs | slope.needs
    return field, field.x.element, y.element, slope.element


def test_squares_of_airy_functions():
    field, x, y, slope = airy()
    assert integrate_element(field, y**2, field.x).in_field == x * y**2 - slope**2
    expected = (y * slope * 2 + x * slope**2 - x**2 * y**2) / 3
    assert integrate_element(field, slope**2, field.x).in_field == expected


def test_logarithm_of_an_opaque_generator():
    field, _, y, slope = airy()
    (term,) = integrate_element(field, slope / y, field.x).terms
    assert (term.coefficient, term.function, term.argument) == (field.ring.one, "log", y)


def test_a_failed_search_proves_nothing():
    field, _, y, _ = airy()
    assert isinstance(integrate_element(field, y, field.x).failure, Undecided)


def test_lambert_function():
    field = Field(Ring(8, 8), "x", {})
    generator = field.adjoin(Kind.OPAQUE, field.ring.one)
    x, w = field.x.element, generator.element
    generator.derivative = w / (x * (1 + w))
    assert integrate_element(field, w, field.x).in_field == x * (w - 1 + 1 / w)
