"""The messages that expose the steps of the algorithm."""

from liouville_protocol.fields import QUERY, READING
from liouville_protocol.shapes import (
    EXPRESSION,
    FLAG,
    INTEGER,
    TEXT,
    Field,
    Method,
    Record,
    choice,
    list_of,
    named,
    optional,
)

_FACTOR = named(
    "Factor",
    Field("factor", EXPRESSION, "A squarefree polynomial in the generator, coprime to the others."),
    Field("multiplicity", INTEGER, "Its exponent; negative in the denominator."),
)
_FRACTION = named(
    "Fraction",
    Field("numerator", EXPRESSION, "Of lower degree in the generator than `denominator`."),
    Field("denominator", EXPRESSION, "A factor of the whole denominator."),
    Field("power", INTEGER, "The exponent of `denominator`."),
)
_RESIDUE = named(
    "Residue",
    Field("pole", EXPRESSION, "A polynomial in the generator."),
    Field("residue", EXPRESSION, "Its value at a root of `pole` is the residue there."),
    Field("constant", FLAG, "Whether the residue is constant, as it must be for an elementary integral."),
)

_ONE = Record(Field("expr", EXPRESSION, "The expression."), *QUERY)
_GENERATOR = Field("generator", EXPRESSION, "The top generator of the expression, in which it is decomposed.")
_SOLUTION = (
    Field("status", choice("solved", "none", "unknown"), "`none` is a proof that the field holds no solution."),
    optional("solution", EXPRESSION, "y, if solved."),
    optional("reason", TEXT, "Why not."),
    Field("assumptions", list_of(TEXT), "What the result rests on."),
)

STEP_METHODS = (
    Method(
        "normalize",
        "The normal form of an expression in the field.",
        _ONE,
        Record(Field("value", EXPRESSION, "One fraction in the generators."), *READING),
    ),
    Method(
        "is_zero",
        "Whether an expression is identically zero.",
        _ONE,
        Record(optional("zero", FLAG, "Nil where neither answer could be proved."), *READING),
    ),
    Method(
        "squarefree",
        "Squarefree decomposition: the expression is `content` times the product of the factors.",
        _ONE,
        Record(
            _GENERATOR,
            Field("content", EXPRESSION, "The part that is free of the generator."),
            Field("factors", list_of(_FACTOR), "The other parts."),
            *READING,
        ),
    ),
    Method(
        "partial_fractions",
        "Partial fractions: the expression is `polynomial` plus the sum of the fractions.",
        _ONE,
        Record(
            _GENERATOR,
            Field("polynomial", EXPRESSION, "The polynomial part."),
            Field("fractions", list_of(_FRACTION), "The proper fractions."),
            *READING,
        ),
    ),
    Method(
        "hermite_reduce",
        "Hermite reduction: the expression is `integrated' + simple + reduced`.",
        _ONE,
        Record(
            _GENERATOR,
            Field("integrated", EXPRESSION, "The part whose derivative takes the multiple poles."),
            Field("simple", EXPRESSION, "A fraction with a squarefree normal denominator."),
            Field("reduced", EXPRESSION, "A polynomial, or a fraction with a special denominator."),
            *READING,
        ),
    ),
    Method(
        "residues",
        "The residues of an expression at its normal poles.",
        _ONE,
        Record(_GENERATOR, Field("residues", list_of(_RESIDUE), "One for each polynomial pole."), *READING),
    ),
    Method(
        "solve_risch_de",
        "Solve the Risch differential equation `y' + f*y = g` in the field.",
        Record(Field("f", EXPRESSION, "The coefficient."), Field("g", EXPRESSION, "The right-hand side."), *QUERY),
        Record(*_SOLUTION, *READING),
    ),
    Method(
        "limited_integrate",
        "Solve `f = y' + c1*w1 + ... + cn*wn` for y in the field and constants c.",
        Record(Field("f", EXPRESSION, "The integrand."), Field("w", list_of(EXPRESSION), "w1, ..., wn."), *QUERY),
        Record(*_SOLUTION, Field("constants", list_of(EXPRESSION), "c1, ..., cn, if solved."), *READING),
    ),
)
