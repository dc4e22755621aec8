"""The search for a witness in one field: each candidate is put to the checker's own test."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations, islice, product
from math import lcm
from random import Random
from typing import Any, Final

from liouville_kernel.algebra.dense import is_prime
from liouville_kernel.algebra.ring import Element
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.recheck.cartier import check_cartier
from liouville_kernel.recheck.degree import check_degree, laurent_terms
from liouville_kernel.recheck.document import (
    Cartier,
    Degree,
    Equation,
    Moved,
    Nested,
    Puiseux,
    Residue,
    Taylor,
    Torsion,
    Witness,
)
from liouville_kernel.recheck.equation import check_equation
from liouville_kernel.recheck.moved import check_moved, terms_over
from liouville_kernel.recheck.nested import NestedForm, check_nested
from liouville_kernel.recheck.puiseux import puiseux_term
from liouville_kernel.recheck.reduction import MAX_PRIME, Form, InconclusiveError
from liouville_kernel.recheck.refusal import RefusedError
from liouville_kernel.recheck.residue import check_residue
from liouville_kernel.recheck.setting import Model
from liouville_kernel.recheck.summands import leading_terms, summands_of
from liouville_kernel.recheck.taylor import check_taylor
from liouville_kernel.recheck.torsion import MultiplePoleError, check_torsion
from liouville_kernel.recheck.tower import Kind, Tower
from liouville_kernel.syntax.dialects import stored_text

_MAX_SUMMANDS: Final = 12
_TERMS: Final = 4
_PRIMES: Final = 150
_GOOD_PRIMES: Final = 6
_VALUES_FOR_EACH_PRIME: Final = 8
_MODULAR: Final[dict[type[Cartier | Torsion | Nested], Callable[[Any, int, Mapping[int, int]], None]]] = {
    Cartier: check_cartier,
    Torsion: check_torsion,
    Nested: check_nested,
}


def witnesses(model: Model) -> Iterator[Witness | None]:
    """None stands for a candidate that failed, so that the caller may stop between any two."""
    tower, f = model.tower, model.element
    yield from _residues(tower, f)
    yield from _degrees(tower, f)
    try:
        summands = [each for each in summands_of(tower, f) if each.rate or not each.is_algebraic]
    except RefusedError:
        yield from _puiseux_terms(tower, f)
        yield from _moved_terms(tower, f)
        yield from _terms_on_curves(tower, f)
        return
    summands = sorted(summands, key=lambda each: len(each.coefficient.num))[:_MAX_SUMMANDS]
    for summand in summands:
        with suppress(RefusedError):
            yield Equation(tower.tree(summand.monomial), *check_equation(tower, summand))
        yield None
    kinds: list[type[Cartier | Torsion]] = [Cartier, Torsion]
    for kind, summand in product(kinds, summands):
        with suppress(RefusedError):
            yield from _modulo_primes(Form(tower, summand), tower.tree(summand.monomial), kind)


def _residues(tower: Tower, f: Element) -> Iterator[Witness | None]:
    functions = tower.closure(f)
    if all(t.kind is Kind.RADICAL for t in functions):
        return
    poles = sorted((p for p in f.den if p.mask & tower.ring.functions), key=lambda p: (p.degree, f.den[p]))
    for pole in (*poles, None):
        branched = [t.degree for t in functions if t.degree and (not pole or pole in t.radicand.factor()[1])]
        for ramification in dict.fromkeys((1, lcm(*branched))):
            with suppress(RefusedError):
                check_residue(tower, f, pole, ramification)
                yield Residue(tower.tree(tower.ring.irreducible(pole)) if pole else None, ramification)
            yield None


def _degrees(tower: Tower, f: Element) -> Iterator[Witness | None]:
    for t, exponential in combinations(tower.closure(f), 2):
        if exponential.kind is Kind.EXPONENTIAL and exponential.rate.has(t.var):
            with suppress(RefusedError):
                for power in laurent_terms(tower, f, exponential):
                    with suppress(RefusedError):
                        check_degree(tower, f, exponential, power, t)
                        yield Degree(stored_text(exponential.symbol), power, stored_text(t.symbol))
                    yield None


def _puiseux_terms(tower: Tower, f: Element) -> Iterator[Witness | None]:
    for index, t, direction in product(range(_TERMS), tower.closure(f), (1, -1)):
        with suppress(RefusedError):
            check_equation(tower, puiseux_term(tower, f, t, direction, index))
            yield Puiseux(stored_text(t.symbol), direction, index)
        yield None


def _moved_terms(tower: Tower, f: Element) -> Iterator[Witness | None]:
    for t in reversed(tower.closure(f)):
        with suppress(RefusedError):
            for z, g in terms_over(tower, f, t)[:_MAX_SUMMANDS]:
                with suppress(RefusedError):
                    check_moved(tower, t, z, g)
                    yield Moved(stored_text(t.symbol), tower.tree(z))
                yield None


def _terms_on_curves(tower: Tower, f: Element) -> Iterator[Witness | None]:
    with suppress(RefusedError):
        for term in leading_terms(tower, f)[:_MAX_SUMMANDS]:
            with suppress(RefusedError):
                if term.exponentials:
                    yield Taylor(tower.tree(term.monomial), check_taylor(tower, term))
                else:
                    yield from _modulo_primes(NestedForm(tower, term), tower.tree(term.monomial), Nested)
            yield None


def _modulo_primes(
    form: Form | NestedForm, term: Expr, kind: type[Cartier | Torsion | Nested]
) -> Iterator[Witness | None]:
    parameters, random, good = form.constants.parameters, Random(0), 0
    for prime in islice(filter(is_prime, range(form.least_prime + 1, MAX_PRIME)), _PRIMES):
        for _ in range(_VALUES_FOR_EACH_PRIME if parameters else 1):
            values = [(t, random.randrange(1, prime)) for t in parameters]
            try:
                _MODULAR[kind](form, prime, {t.var: value for t, value in values})
            except InconclusiveError:
                good += 1
                break
            except MultiplePoleError:
                return
            except RefusedError:
                continue
            yield kind(term, prime, {stored_text(t.symbol): value for t, value in values})
        if good == _GOOD_PRIMES:
            return
        yield None
