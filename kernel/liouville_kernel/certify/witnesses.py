"""The search for a witness in one field: each candidate is put to the checker's own test."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import combinations, islice, product
from math import lcm
from random import Random
from typing import Final

from liouville_kernel.algebra.dense import is_prime
from liouville_kernel.algebra.ring import Element
from liouville_kernel.recheck.cartier import check_cartier
from liouville_kernel.recheck.degree import check_degree, laurent_terms
from liouville_kernel.recheck.document import Cartier, Degree, Equation, Puiseux, Residue, Torsion, Witness
from liouville_kernel.recheck.equation import check_equation
from liouville_kernel.recheck.puiseux import puiseux_term
from liouville_kernel.recheck.reduction import MAX_PRIME, Form, InconclusiveError
from liouville_kernel.recheck.refusal import RefusedError
from liouville_kernel.recheck.residue import check_residue
from liouville_kernel.recheck.setting import Model
from liouville_kernel.recheck.summands import Summand, summands_of
from liouville_kernel.recheck.torsion import MultiplePoleError, check_torsion
from liouville_kernel.recheck.tower import Kind, Tower
from liouville_kernel.syntax.dialects import stored_text

_MAX_SUMMANDS: Final = 12
_TERMS: Final = 4
_PRIMES: Final = 150
_GOOD_PRIMES: Final = 6
_VALUES_FOR_EACH_PRIME: Final = 8
_MODULAR: Final[dict[type[Cartier | Torsion], Callable[[Form, int, Mapping[int, int]], None]]] = {
    Cartier: check_cartier,
    Torsion: check_torsion,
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
        return
    summands = sorted(summands, key=lambda each: len(each.coefficient.num))[:_MAX_SUMMANDS]
    for summand in summands:
        with suppress(RefusedError):
            yield Equation(tower.tree(summand.monomial), *check_equation(tower, summand))
        yield None
    for kind, summand in product(_MODULAR, summands):
        with suppress(RefusedError):
            yield from _modulo_primes(tower, summand, kind)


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


def _modulo_primes(tower: Tower, summand: Summand, kind: type[Cartier | Torsion]) -> Iterator[Witness | None]:
    form, random, good = Form(tower, summand), Random(0), 0
    for prime in islice(filter(is_prime, range(form.least_prime + 1, MAX_PRIME)), _PRIMES):
        for _ in range(_VALUES_FOR_EACH_PRIME if form.parameters else 1):
            values = [(t, random.randrange(1, prime)) for t in form.parameters]
            try:
                _MODULAR[kind](form, prime, {t.var: value for t, value in values})
            except InconclusiveError:
                good += 1
                break
            except MultiplePoleError:
                return
            except RefusedError:
                continue
            yield kind(tower.tree(summand.monomial), prime, {stored_text(t.symbol): value for t, value in values})
        if good == _GOOD_PRIMES:
            return
        yield None
