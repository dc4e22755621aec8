"""What a wrong side should have been."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from liouville_kernel.claims.link import ARBITRARY_CONSTANT, Link
from liouville_kernel.claims.operators import (
    DEFINITE,
    PLUS_MINUS,
    PRIMITIVE,
    calls,
    derivative,
    has_operator,
    letters,
    likely_variable,
    roundings,
    set_apart,
    shown,
)
from liouville_kernel.claims.reasons import NoValueError
from liouville_kernel.claims.values import value_at, written_out
from liouville_kernel.conditions.condition import Condition, Relation
from liouville_kernel.conditions.region import Region
from liouville_kernel.definite import integrate_definite
from liouville_kernel.definite.integrands.nodes import is_call
from liouville_kernel.definite.values.conditions import statement_of
from liouville_kernel.definite.verdict import Case
from liouville_kernel.expressions.tree import Expr, Sym, add, substitute, terms_of
from liouville_kernel.indefinite import driver as indefinite
from liouville_kernel.integrals.verdict import Options, Statement
from liouville_kernel.syntax import read, render
from liouville_protocol.errors import ParseError

_MAX_CASES = 3
_ONE_AS_FRACTION = re.compile(r"frac(?:([0-9])\1|(\{[0-9]+\})\2)")
_COEFFICIENT = re.compile(r"(?<=frac)[0-9]|(?<=frac[0-9])[0-9]|(?<![0-9.,_])(?<!_\{)[0-9]{1,4}(?![0-9.,])")


class Correction(NamedTuple):
    """Its letters are those of the kernel's own LaTeX reader, which print as they were written."""

    value: Expr
    assumptions: tuple[Statement, ...] = ()
    cases: tuple[Case, ...] = ()


def correction(link: Link, right: Expr, wrong: Expr, conditions: Sequence[Condition]) -> Correction:
    """The value of the `right` side, with the constant of integration that the `wrong` one has."""
    constants = [term for term in terms_of(wrong) if link.variables and _is_constant(term, right)]
    names = {name: _own_name(name) for name in letters(right, *constants)}
    if len(set(names.values())) < len(names):
        raise NoValueError
    renamed = [
        Condition(substitute(each.left, names), each.relation, substitute(each.right, names))
        for each in conditions
        if each.free and each.free <= names.keys() - link.variables
    ]
    tree = substitute(right, names)
    found = _evaluated(tree, _options(renamed))
    if len(found.cases) > _MAX_CASES:  # more than an author wants, who takes the letters for positive
        named = sorted({name for each in found.assumptions for formula in each.formulas for name in formula.free})
        positive = [Condition(Sym(name), Relation.GREATER) for name in named if name not in Region(renamed).signs]
        if not Region([*renamed, *positive]).is_empty:
            found = _evaluated(tree, _options([*renamed, *positive]))
            found = found._replace(assumptions=(*map(statement_of, positive), *found.assumptions), cases=())
    return found._replace(value=add(found.value, *[substitute(each, names) for each in constants]))


def _options(conditions: list[Condition]) -> Options:
    return Options(Region(conditions).signs, real=True, conditions=conditions)


def _is_constant(term: Expr, beside: Expr) -> bool:
    return type(term) is Sym and bool(ARBITRARY_CONSTANT.fullmatch(term.name)) and term.name not in beside.free


def _own_name(name: str) -> Expr:
    try:
        symbol = read(name, "latex").expr
    except ParseError:
        raise NoValueError from None
    if type(symbol) is not Sym or name == PLUS_MINUS:
        raise NoValueError
    return symbol


def in_own_letters(tree: Expr) -> Expr:
    """For printing. A letter that the kernel's reader does not know loses its markup."""
    names: dict[str, Expr] = {name: Sym(shown(name)) for name in letters(tree)}
    for name in names:
        with suppress(NoValueError):
            names[name] = _own_name(name)
    return substitute(tree, names)


def _evaluated(tree: Expr, options: Options) -> Correction:
    outer, operators = set_apart(tree)
    parts = {name: _of_operator(node, options) for name, node in operators.items()}
    values = {name: part.value for name, part in parts.items()}
    assumptions = tuple(dict.fromkeys(each for part in parts.values() for each in part.assumptions))
    cases = next(iter(parts.values())).cases if type(outer) is Sym and parts else ()
    return Correction(substitute(outer, values), assumptions, cases)


def _of_operator(node: Expr, options: Options) -> Correction:
    if is_call(node, PRIMITIVE):
        inner, variable = _evaluated(node.args[0], options), likely_variable(letters(node.args[1]))
        verdict = indefinite.integrate(inner.value * derivative(node.args[1], variable), variable, options)
        if verdict.antiderivative is None:
            raise NoValueError
        return Correction(verdict.antiderivative, inner.assumptions + verdict.assumptions)
    if not is_call(node, DEFINITE):
        return _evaluated_bars(node)
    f, own, lower, upper = written_out(node).args
    (variable,) = own.free
    found = integrate_definite(f, variable, lower, upper, options, 15)
    value = found.diverges_to if found.value is None else found.value
    if value is None:
        raise NoValueError
    return Correction(value, tuple(found.assumptions), tuple(found.cases))


def _evaluated_bars(node: Expr) -> Correction:
    if calls(node, DEFINITE, PRIMITIVE) or has_operator(value := written_out(node)):
        raise NoValueError
    return Correction(value)


def in_latex(value: Expr) -> str:
    """A constant of integration comes last."""
    terms = terms_of(value)
    last = [each for each in terms if type(each) is Sym and re.fullmatch("[CKc][0-9]?", each.name)][:1]
    first = [add(*[each for each in terms if each not in last])] if len(terms) > len(last) else []
    return " + ".join(render(each, "latex") for each in (*first, *last)).replace(r"\operatorname{zeta}", r"\zeta")


def in_decimals(tree: Expr, digits: int) -> str:
    if letters(tree):
        raise NoValueError
    value = value_at(tree, {name: number for name, (number, _) in roundings(tree).items()})
    if value.infinity or not value.ball.imag.contains(0):
        raise NoValueError
    mantissa, _, exponent = f"{float(value.ball.real):#.{min(max(digits, 3), 15)}g}".partition("e")
    return mantissa.rstrip(".") + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")


def small_edits(text: str) -> Iterator[str]:
    """The text with another sign in one place, or another whole number."""
    if not text.startswith("-"):
        yield "-" + text
    for sign in re.finditer(r"[-+](?!\s*[CcKk]\s*\Z)", text):
        before, after = text[: sign.start()], text[sign.end() :]
        is_first = sign[0] == "-" and before.rstrip()[-1:] in "({["
        yield before + (after.lstrip() if is_first else {"+": "-", "-": "+"}[sign[0]] + after)
    for numeral in _COEFFICIENT.finditer(text):
        before, after, n = text[: numeral.start()], text[numeral.end() :], int(numeral[0])
        if before.rstrip()[-1:] in "+-(" and re.match(r"\s*[A-Za-z(]|\s*\\(?!cdot|times|right)[a-z]", after):
            yield before + after.lstrip()
        is_one_token = before.endswith(("^", "_", "frac")) or re.search(r"frac[0-9]\Z", before)
        for other in dict.fromkeys([n - 1, n + 1, 2 * n, n // 2, *range(2, 10)]):
            edited = before + (f"{{{other}}}" if is_one_token and other > 9 else str(other)) + after
            if other > 1 and other != n and not _ONE_AS_FRACTION.search(edited):
                yield edited


def as_statement(assumption: Statement) -> str:
    """As a document would state it."""
    template = assumption.template.replace("!=", r"\ne").replace("==", "=").split("{}")
    formulas = [render(each, "latex") for each in assumption.formulas]
    return "".join(words + formula for words, formula in zip(template, [*formulas, ""], strict=False))
