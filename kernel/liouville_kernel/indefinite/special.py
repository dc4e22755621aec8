"""A closed form in special functions, under the same two checks as an elementary one."""

import logging
from itertools import product

from liouville_kernel.algebra.flat import Poly
from liouville_kernel.algebra.polynomials import Irreducible, top_variable
from liouville_kernel.algebra.ring import RingFullError
from liouville_kernel.expressions.tree import Expr
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.structure import RefineError
from liouville_kernel.indefinite.problem import Problem
from liouville_kernel.integrals.outcome import Integral
from liouville_kernel.integrals.special import Gamma, Polylog, SpecialIntegral, bound_root
from liouville_kernel.integrals.terms import Logarithm
from liouville_kernel.integrals.verdict import Verdict
from liouville_kernel.present.products import total
from liouville_kernel.present.special import write_special
from liouville_kernel.risch.special.search import closed_form, forget_notes
from liouville_protocol.errors import TooLargeError

logger = logging.getLogger(__name__)


class _SpecialProblem(Problem):
    def write(self, integral: Integral) -> Expr:
        assert isinstance(integral, SpecialIntegral)
        return total([write_special(self.display, integral.special), super().write(integral)])

    def poles(self, integral: Integral) -> dict[Irreducible, None]:
        """Every constant denominator counts, those inside the special functions too."""
        assert isinstance(integral, SpecialIntegral)
        elements = list(integral.special.values())
        for monomial in integral.special:
            elements += [e for function in monomial for e in function.elements()]
        whole = Integral(self.field, integral.in_field)
        whole.terms = integral.terms + [Logarithm(e, "log", e) for e in elements]
        shapes = [function.shape for monomial in integral.special for function in monomial]
        sums = [shape.roots.polynomial for shape in shapes if isinstance(shape, Gamma | Polylog) and shape.roots]
        poles = super().poles(whole)
        return self._at_roots(poles, list({e.num: None for e in sums})) if sums else poles

    def _at_roots(self, poles: dict[Irreducible, None], polynomials: list[Poly]) -> dict[Irreducible, None]:
        """A pole in the symbol of a sum over roots vanishes at one of them exactly if its resultant does."""
        ring, var = self.field.ring, top_variable(bound_root(self.field).mask)
        found = {p: None for p in poles if not p.mask >> var & 1}
        for p, polynomial in product(poles, polynomials):
            bound = p not in found and not p.mask & ring.functions
            if bound and (norm := ring.polynomial(p.poly.resultant(polynomial, var))):
                found.update(dict.fromkeys(norm.factor()[1]))
        return found


def special_verdict(problem: Problem, reduced: Integral) -> Verdict | None:
    """A checked antiderivative and what it rests on; the caller decides the status. No failure here costs a proof."""
    field = problem.field
    if field.fixed_branches:
        return None
    recorded, inverted = len(field.notes or ()), dict(field.ring.inverted)
    try:
        integral = closed_form(problem.f, reduced)
        special = _SpecialProblem(problem.builder, problem.f, problem.sampler, problem.options)
        if integral and special.is_exact(integral):
            verdict = special.closed_form(integral).verdict
            if verdict.antiderivative is not None:
                return verdict
    except (RingFullError, RefineError, MemoryError):
        raise
    except (UnsupportedError, ArithmeticError, TooLargeError):
        logger.debug("no closed form for %r", problem.sampler.integrand, exc_info=True)
    except Exception:
        logger.exception("the search for a closed form failed for %r", problem.sampler.integrand)
    finally:
        field.ring.inverted = inverted  # other formulas are written with these denominators, but not with the search's
    forget_notes(field, recorded)
    return None
