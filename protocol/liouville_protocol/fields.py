"""Fields that many messages share."""

from liouville_protocol.limits import DEFAULT_TIMEOUT, MAX_NAME_LENGTH, MAX_TIMEOUT
from liouville_protocol.shapes import (
    FLAG,
    INTEGER,
    MAP,
    TEXT,
    Field,
    choice,
    either,
    list_of,
    map_of,
    optional,
    positive_number,
    short_text,
)

SYNTAXES = ("plain", "sympy", "maxima", "mathematica", "latex", "tree")

NAME = short_text(MAX_NAME_LENGTH)
SYNTAX = choice(*SYNTAXES)
SIGN = choice("positive", "negative")

TIMEOUT = optional(
    "timeout",
    positive_number(MAX_TIMEOUT),
    f"Seconds from when a worker takes the request. The kernel's default is {DEFAULT_TIMEOUT:g}.",
)
READ_AS = optional("syntax", SYNTAX, "Syntax of the input. Recognised from the text if absent.")
OUTPUT = optional("output", SYNTAX, "Syntax of the reply. By default that of the input, or plain if there is none.")
WANT_LATEX = optional("latex", FLAG, "Also give every formula in LaTeX.")
CONTEXT = Field("context", NAME, "Name of the context.")

QUERY = (
    optional("var", NAME, "The variable. By default the context's, the pasted integral's, the one free name, or `x`."),
    optional("context", NAME, "A context whose names and assumptions apply. It is not changed."),
    optional(
        "assume",
        either(map_of(SIGN), list_of(TEXT)),
        "Signs of parameters by name, or conditions such as `s > a**2` and `n integer`.",
    ),
    READ_AS,
    OUTPUT,
    WANT_LATEX,
    TIMEOUT,
    optional("cache", FLAG, "False bypasses the result cache."),
)
CHANGE_ID = optional("change_id", NAME, "A unique token. A retry with it gets the first reply and changes nothing.")
CHANGE = (
    optional("version", INTEGER, "The version expected. The reply is `conflict` if the context is at another."),
    CHANGE_ID,
)

LATEX = optional("latex", MAP, "If asked for: the result's formulas and sentences in LaTeX, under the same keys.")
READING = (
    optional("var", TEXT, "The variable used."),
    optional("syntax", SYNTAX, "The syntax in which the input was read."),
    optional("warnings", list_of(TEXT), "How ambiguous input was read, and where an antiderivative may jump."),
    LATEX,
)
