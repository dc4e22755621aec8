"""The messages that build and manage contexts."""

from liouville_protocol.fields import (
    CHANGE,
    CHANGE_ID,
    CONTEXT,
    LATEX,
    NAME,
    OUTPUT,
    READ_AS,
    READING,
    SIGN,
    TIMEOUT,
    WANT_LATEX,
)
from liouville_protocol.limits import MAX_JOURNAL_ENTRIES
from liouville_protocol.shapes import (
    EXPRESSION,
    FLAG,
    INTEGER,
    TEXT,
    Field,
    Method,
    Record,
    choice,
    integer,
    list_of,
    map_of,
    named,
    optional,
)

EXPORT_FORMAT = 1

_ENTRY = named(
    "Entry",
    Field(
        "op",
        choice("expr", "derivative", "log_derivative", "ode", "system", "define", "assume", "condition"),
        "The change.",
    ),
    Field("names", list_of(NAME), "The names that it gives, or the parameter of `assume`."),
    Field(
        "args",
        list_of(TEXT),
        "Its expressions in SymPy syntax (a matrix row by row), its conditions, or the sign of `assume`.",
    ),
    optional("meanings", map_of(TEXT), "The functions that the kernel chose for names, in SymPy syntax."),
)
_EXPORT = named(
    "Export",
    Field("format", INTEGER, f"Version of this record: {EXPORT_FORMAT}."),
    Field("name", NAME, "Name of the context."),
    Field("var", NAME, "Its variable."),
    Field("journal", list_of(_ENTRY), "The changes that build it, in order."),
)
_GENERATOR = named(
    "Generator",
    Field("name", TEXT, "Its name in expressions."),
    Field("kind", TEXT, "What sort of extension it is."),
    optional("expr", EXPRESSION, "The function that it stands for."),
    Field("derivative", EXPRESSION, "Its derivative, in the generators."),
)
_SUMMARY = named(
    "Summary",
    Field("name", NAME, "Name of the context."),
    Field("var", TEXT, "Its variable."),
    Field("version", INTEGER, "Its version."),
)

_VERSION = Field("version", INTEGER, "The context's version: 0 when created, and one more after each change.")
_SHOW = (OUTPUT, WANT_LATEX, TIMEOUT)
_DESCRIPTION = Record(
    Field("name", NAME, "Name of the context."),
    Field("var", TEXT, "Its variable."),
    _VERSION,
    Field("generators", list_of(_GENERATOR), "The tower, lowest first, without the variable."),
    Field("definitions", map_of(EXPRESSION), "Named expressions."),
    Field("signs", map_of(SIGN), "Signs of parameters, assumed or following from the conditions."),
    optional("conditions", list_of(TEXT), "The other assumptions."),
    LATEX,
)

CONTEXT_METHODS = (
    Method(
        "context/create",
        "Make the field of rational functions in one variable.",
        Record(
            Field("name", NAME, "Name of the new context."),
            optional("var", NAME, "Its variable; `x` by default."),
            optional("exist_ok", FLAG, "Describe a context of this name, if there is one, instead of `conflict`."),
            CHANGE_ID,
            *_SHOW,
        ),
        _DESCRIPTION,
    ),
    Method("context/describe", "The tower, definitions and assumptions.", Record(CONTEXT, *_SHOW), _DESCRIPTION),
    Method("context/list", "Every context.", Record(), Record(Field("contexts", list_of(_SUMMARY), "In name order."))),
    Method(
        "context/adjoin",
        "Extend the field. Give exactly one of `expr`, `derivative`, `log_derivative`, `ode` and `system`.",
        Record(
            CONTEXT,
            optional("expr", EXPRESSION, "A function, such as a logarithm or an exponential."),
            optional("derivative", EXPRESSION, "f, for a primitive t with t' = f."),
            optional("log_derivative", EXPRESSION, "f, for a hyperexponential t with t' = f*t."),
            optional("ode", list_of(EXPRESSION), "a0, ..., an, for a solution of a0*y + a1*y' + ... + an*y^(n) = 0."),
            optional("system", list_of(list_of(EXPRESSION)), "A square matrix A, for a solution of Y' = A*Y."),
            optional("name", NAME, "Name for what is adjoined. One is chosen if absent."),
            optional("names", list_of(NAME), "Names for the components of `system`."),
            READ_AS,
            *CHANGE,
            *_SHOW,
        ),
        Record(
            Field("new", FLAG, "False where the field already held it."),
            optional("name", TEXT, "Its name, if it has one."),
            Field("kind", TEXT, "What sort of extension it is."),
            Field("value", EXPRESSION, "Its value in the generators."),
            Field("generators", list_of(_GENERATOR), "Every generator that was added, lowest first."),
            _VERSION,
            *READING,
        ),
    ),
    Method(
        "context/define",
        "Name an expression.",
        Record(
            CONTEXT,
            Field("name", NAME, "The name."),
            Field("expr", EXPRESSION, "The expression."),
            READ_AS,
            *CHANGE,
            *_SHOW,
        ),
        Record(Field("name", TEXT, "The name."), Field("value", EXPRESSION, "What it stands for."), _VERSION, *READING),
    ),
    Method(
        "context/assume",
        "State the sign of a parameter, or a condition.",
        Record(
            CONTEXT,
            optional("name", NAME, "The parameter."),
            optional("sign", SIGN, "Its sign."),
            optional("condition", TEXT, "In place of those: a condition, as in `assume`."),
            *CHANGE,
            TIMEOUT,
        ),
        Record(_VERSION),
    ),
    Method(
        "context/undo",
        "Take back the latest changes. The version still goes up.",
        Record(CONTEXT, optional("steps", integer(1, MAX_JOURNAL_ENTRIES), "How many; 1 by default."), *CHANGE, *_SHOW),
        _DESCRIPTION,
    ),
    Method(
        "context/fork",
        "Copy a context, with its history, under a new name.",
        Record(CONTEXT, Field("name", NAME, "Name of the copy."), *CHANGE, *_SHOW),
        _DESCRIPTION,
    ),
    Method("context/delete", "Remove a context for good.", Record(CONTEXT, *CHANGE), Record()),
    Method(
        "context/export",
        "A context as plain data.",
        Record(CONTEXT),
        Record(Field("data", _EXPORT, "What `context/import` takes.")),
    ),
    Method(
        "context/import",
        "Make a context from an export.",
        Record(
            Field("data", _EXPORT, "What `context/export` gave."),
            optional("name", NAME, "Name of the new context; the exported one by default."),
            CHANGE_ID,
            *_SHOW,
        ),
        _DESCRIPTION,
    ),
    Method(
        "context/subscribe",
        "Get `context/changed` until the context is deleted or the connection ends. Not for REQ sockets.",
        Record(CONTEXT),
        Record(_VERSION),
    ),
    Method("context/unsubscribe", "End a subscription.", Record(CONTEXT), Record()),
)
