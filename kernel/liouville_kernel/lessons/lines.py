"""A derivation as the lines that a student reads, from the top of the page down."""

from dataclasses import dataclass
from typing import NamedTuple

from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.definite.verdict import Case
from liouville_kernel.expressions.tree import ZERO, Expr, Sym, fresh_symbol
from liouville_kernel.integrals.verdict import Statement
from liouville_kernel.lessons.derivation import Derivation, Rule, Step
from liouville_kernel.syntax.textbook import compared, equal, in_order, integral_sign, scaled

_SIGNS = {
    Relation.LESS: "<",
    Relation.AT_MOST: "≤",
    Relation.GREATER: ">",
    Relation.AT_LEAST: "≥",
    Relation.EQUAL: "=",
    Relation.UNEQUAL: "≠",
}


class Line(NamedTuple):
    rule: Rule
    words: Statement
    formula: Expr  # in the notation of `syntax.textbook`
    depth: int = 0  # it serves the last line before it that is less deep


@dataclass(frozen=True, slots=True)
class Lesson:
    lines: list[Line]
    answer: Expr | None  # as it is written down; None if the integral diverges
    result: Expr | None  # the antiderivative or the value
    conditions: list[Condition]
    cases: tuple[Case, ...] = ()  # the kernel's, for the values of the parameters that fail the conditions


class Page:
    """An integral that recurs is worked only once."""

    def __init__(self) -> None:
        self.lines: list[Line] = []
        self._worked: set[tuple[Expr, Expr]] = set()

    def write(self, rule: Rule, words: str, *formulas: Expr, formula: Expr, depth: int) -> None:
        self.lines.append(Line(rule, Statement(words, formulas), formula, depth))

    def derive(self, derivation: Derivation, depth: int, concludes: bool = True, constant: Expr | None = None) -> None:
        """With `concludes`, the last line states the result."""
        step, result = derivation.step, derivation.result
        if (step.integrand, result) in self._worked:
            return
        self._worked.add((step.integrand, result))
        left, answer = _left_side(step), _plus(result, constant)
        for equation in step.equations:
            self._state(equation, depth)
        if not step.parts and not step.lemmas:
            self.lines.append(Line(step.rule, words_of(step), equal(left, answer), depth))
            return
        self._state(step, depth)
        if _is_chain(derivation):
            self.derive(derivation.children[0], depth, concludes, constant)
            return
        for lemma in step.lemmas:
            self._quote(lemma, step.quoted, depth + 1)
        for child in derivation.children:
            self.derive(child, depth + 1, concludes=False)
        if step.change:
            total = () if _ends_with(self.lines[-1], derivation.total) else (derivation.total,)
            self.lines.append(Line(Rule.BACK, step.change.way_back, equal(left, *total, answer), depth))
        elif concludes:
            words = "Put the pieces together" if len(step.parts) > 1 or step.known != ZERO else "Therefore"
            self.write(Rule.COLLECT, words, formula=equal(left, answer), depth=depth)

    def _quote(self, lemma: Derivation, name: Expr, depth: int) -> None:
        first = len(self.lines)
        self.derive(lemma, depth)
        for line in self.lines[first : first + 1]:
            template = "To find {}, " + line.words.template[0].lower() + line.words.template[1:]
            self.lines[first] = line._replace(words=Statement(template, (name, *line.words.formulas)))

    def _state(self, step: Step, depth: int) -> None:
        variable = Sym(step.change.variable if step.change else step.variable)
        terms = [scaled(scale, integral_sign(f, variable)) for scale, f in step.parts]
        right = in_order(*terms) if step.known == ZERO else in_order(step.known, *terms)
        self.lines.append(Line(step.rule, words_of(step), equal(_left_side(step), right), depth))


def words_of(step: Step) -> Statement:
    """With the conditions that the step itself brings in."""
    conditions = [compared(c.left, _SIGNS[c.relation], c.right) for c in dict.fromkeys(step.conditions)]
    if not conditions:
        return step.words
    where = " and ".join(["{}"] * len(conditions))
    return Statement(f"{step.words.template} (where {where})", (*step.words.formulas, *conditions))


def _plus(antiderivative: Expr, constant: Expr | None) -> Expr:
    if constant is None:
        return antiderivative
    return constant if antiderivative == ZERO else in_order(antiderivative, constant)


def _left_side(step: Step) -> Expr:
    return integral_sign(step.integrand, Sym(step.variable))


def _is_chain(derivation: Derivation) -> bool:
    """Whether the step only rewrites the integrand, so that the next one ends in its result."""
    step = derivation.step
    return not (step.change or step.lemmas) and [child.result for child in derivation.children] == [derivation.result]


def _ends_with(line: Line, tree: Expr) -> bool:
    return line.formula.args[-1] == tree


def lesson_of(derivation: Derivation, conditions: list[Condition]) -> Lesson:
    page, taken = Page(), derivation.step.integrand.free | {derivation.step.variable}
    constant = fresh_symbol("K" if "C" in taken else "C", taken)
    page.derive(derivation, 0, constant=constant)
    return Lesson(page.lines, _plus(derivation.result, constant), derivation.result, conditions)
