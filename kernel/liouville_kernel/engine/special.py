"""A closed form in special functions, under the same two checks as an elementary one."""

import logging

from liouville_kernel.algebra.ring import RingFullError
from liouville_kernel.engine.problem import Problem
from liouville_kernel.engine.verdict import Statement, Verdict
from liouville_kernel.fields.field import UnsupportedError
from liouville_kernel.fields.structure import RefineError
from liouville_kernel.integrate.outcome import Integral
from liouville_kernel.integrate.special.forms import SpecialIntegral
from liouville_kernel.integrate.special.search import closed_form, forget_notes
from liouville_kernel.integrate.terms import Logarithm
from liouville_kernel.present.products import total
from liouville_kernel.present.special import write_special
from liouville_kernel.syntax.tree import Expr

logger = logging.getLogger(__name__)


class _SpecialProblem(Problem):
    def write(self, integral: Integral) -> Expr:
        assert isinstance(integral, SpecialIntegral)
        return total([write_special(self.display, integral.special), super().write(integral)])

    def assumptions(self, integral: Integral) -> tuple[Statement, ...]:
        """Every constant denominator counts, those inside the special functions too."""
        assert isinstance(integral, SpecialIntegral)
        elements = list(integral.special.values())
        for monomial in integral.special:
            elements += [e for function in monomial for e in function.elements()]
        whole = Integral(self.field, integral.in_field)
        whole.terms = integral.terms + [Logarithm(e, "log", e) for e in elements]
        return super().assumptions(whole)


def special_verdict(problem: Problem, reduced: Integral) -> Verdict | None:
    """A checked antiderivative and what it rests on; the caller decides the status. No failure here costs a proof."""
    field = problem.field
    if field.pinned:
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
    except (UnsupportedError, ArithmeticError):
        logger.debug("no closed form for %r", problem.sampler.integrand, exc_info=True)
    except Exception:
        logger.exception("the search for a closed form failed for %r", problem.sampler.integrand)
    finally:
        field.ring.inverted = inverted  # other formulas are written with these denominators, but not with the search's
    forget_notes(field, recorded)
    return None
