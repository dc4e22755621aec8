"""The method that gives the points of a picture."""

from liouville_protocol.fields import NAME, QUERY, READING
from liouville_protocol.shapes import (
    EXPRESSION,
    FLAG,
    NUMBER,
    TEXT,
    Field,
    Method,
    Record,
    choice,
    list_of,
    map_of,
    named,
    optional,
)

_POINTS = list_of(list_of(NUMBER))
_GRAPH = named(
    "Graph",
    Field("of", choice("integrand", "antiderivative"), "The function."),
    Field("part", choice("whole", "real", "imaginary"), "Which part of its values."),
    Field("lines", list_of(_POINTS), "Its unbroken pieces, each as points `[x, y]` from left to right."),
    Field("poles", list_of(NUMBER), "Where it was found to be unbounded."),
    Field("open_ends", _POINTS, "Its limits on both sides of each jump."),
    Field("window", list_of(NUMBER), "The least and the greatest `y` that are worth showing."),
)

PLOT = Method(
    "plot",
    "An integral at given values of its parameters, with points on its graphs. The points prove nothing.",
    Record(
        Field("expr", EXPRESSION, "The integrand, or a whole pasted integral."),
        optional("values", map_of(EXPRESSION), "A real number for each parameter."),
        optional("range", list_of(EXPRESSION), "The least and the greatest value of the variable. Chosen if absent."),
        optional("lower", EXPRESSION, "As for `integrate`."),
        optional("upper", EXPRESSION, "As for `integrate`."),
        optional("principal_value", FLAG, "As for `integrate`."),
        optional("transform", choice("laplace", "fourier", "mellin"), "As for `integrate`."),
        optional("at", NAME, "As for `integrate`."),
        optional("real", FLAG, "As for `integrate`."),
        optional("choose_var", FLAG, "As for `integrate`."),
        *QUERY,
    ),
    Record(
        Field("graphs", list_of(_GRAPH), "The integrand's, and then the antiderivative's if there is one."),
        Field("range", list_of(NUMBER), "The ends of the picture."),
        optional("shaded", list_of(NUMBER), "The limits of a definite integral, cut to the range."),
        Field("values", map_of(EXPRESSION), "The values as they were read."),
        Field("status", TEXT, "This and the next six are those of `integrate`, at the values."),
        Field("integrand", EXPRESSION, "The integrand."),
        optional("lower", EXPRESSION, "The lower limit."),
        optional("upper", EXPRESSION, "The upper limit."),
        optional("antiderivative", EXPRESSION, "The whole answer."),
        optional("value", EXPRESSION, "Closed form of a definite integral."),
        optional("approx", TEXT, "Rigorous enclosure of a definite integral."),
        *READING,
    ),
)
