"""The one definition of every message. The kernel's checks, the JSON Schema and the reference's tables come from it."""

from liouville_protocol.codec import is_request_id
from liouville_protocol.context_messages import CONTEXT_METHODS
from liouville_protocol.fields import LATEX, NAME, QUERY, READ_AS, READING, TIMEOUT
from liouville_protocol.limits import MAX_DIGITS
from liouville_protocol.plot_messages import PLOT
from liouville_protocol.shapes import (
    EXPRESSION,
    FLAG,
    INTEGER,
    MAP,
    NUMBER,
    TEXT,
    Field,
    Method,
    Record,
    Shape,
    choice,
    integer,
    list_of,
    map_of,
    named,
    optional,
)
from liouville_protocol.step_messages import STEP_METHODS

REQUEST_ID = Shape("integer or string", {"type": ["integer", "string"]}, is_request_id)

_CASE = named(
    "Case",
    Field("status", choice("exact", "numeric", "divergent", "unknown"), "The verdict."),
    optional("value", EXPRESSION, "The closed form."),
    Field("assumptions", list_of(TEXT), "Where the case holds. With none, it stands for all other values."),
    optional("diverges_to", EXPRESSION, "`oo` or `-oo`, where that is proved."),
    optional("reason", TEXT, "Why it diverges, or is `unknown`."),
)
_PARTIAL = named(
    "Partial",
    Field("integrated", EXPRESSION, "The part that was integrated."),
    Field("remainder", EXPRESSION, "The integrand minus the derivative of `integrated`."),
)
_STEP = named(
    "Step",
    Field("kind", TEXT, "The stage of the algorithm."),
    Field("text", TEXT, "A sentence, with its formulas in the output syntax."),
    Field("latex", TEXT, "The same sentence for LaTeX's math mode."),
    Field("formulas", list_of(EXPRESSION), "The formulas of the sentence, in order."),
)
_LESSON_STEP = named(
    "LessonStep",
    Field("rule", TEXT, "The method, such as `parts`."),
    Field("text", TEXT, "What was chosen, a colon and the formula: in a textbook's notation, or as `latex` below."),
    Field("depth", INTEGER, "From 0. A step serves the last one before it that is less deep."),
    optional("latex", TEXT, "If asked for: the same for LaTeX or Markdown, with its formulas in `$` and `$$`."),
)
_WITNESS = named(
    "Witness",
    Field("point", map_of(EXPRESSION), "A rational value for the variable and for each parameter."),
    Field("integrand", TEXT, "The integrand there, in decimals."),
    Field("derivative", TEXT, "The claim's derivative there, in decimals."),
    Field("claim_is_real", FLAG, "Whether every part of the claim is real there."),
)
_INTERVAL = named(
    "Interval",
    Field("lower", EXPRESSION, "Its lower end, which it does not include."),
    Field("upper", EXPRESSION, "Its upper end, which it does not include."),
    optional("period", EXPRESSION, "It also stands for its shifts by the multiples of this."),
    Field("assumptions", list_of(TEXT), "Conditions on the parameters, which must all hold."),
)
_WORKER = named(
    "Worker",
    Field("pid", INTEGER, "Process id."),
    Field("busy", FLAG, "Whether it is running a request."),
    Field("requests", INTEGER, "Requests that it has taken."),
)

_SERVICE = (
    Method(
        "initialize",
        "Describe the kernel. No other method needs it first.",
        Record(optional("client", NAME, "Name of the client, for the log.")),
        Record(
            Field("protocol", INTEGER, "Version of this protocol."),
            Field("version", TEXT, "Version of the kernel."),
            Field("methods", list_of(TEXT), "Every method."),
            Field("limits", map_of(NUMBER), "The limits in force."),
        ),
    ),
    Method("ping", "Answered at once, however busy the workers are.", Record(), Record()),
    Method(
        "stats",
        "Workers, queue and caches.",
        Record(),
        Record(
            Field("pid", INTEGER, "Process id of the server."),
            Field("uptime", NUMBER, "Seconds since it started."),
            Field("compiled", FLAG, "Whether the kernel runs as machine code, which is several times as fast."),
            Field("workers", list_of(_WORKER), "The workers that are up."),
            Field("restarts", INTEGER, "Workers replaced after a limit, a cancel or a crash, or for their size."),
            Field("queue", map_of(INTEGER), "Requests `waiting` and `running`, and the `capacity`."),
            Field("contexts", INTEGER, "Number of contexts."),
            Field("caches", map_of(map_of(INTEGER)), "`hits`, `misses` and `size` of each, summed over the workers."),
        ),
    ),
    Method("shutdown", "Finish the requests in hand, then exit.", Record(), Record()),
    Method(
        "$/cancelRequest",
        "From a client: end one of its own requests with `cancelled`. Ignored if that has finished.",
        Record(Field("id", REQUEST_ID, "The request.")),
        None,
    ),
)

_QUERY = (
    *QUERY,
    optional("choose_var", FLAG, "In a context: choose the variable as without one, and keep the context's names."),
)
_INTEGRAL = Record(
    Field("expr", EXPRESSION, "The integrand, or a whole pasted integral."),
    optional("lower", EXPRESSION, "Lower limit."),
    optional("upper", EXPRESSION, "Upper limit."),
    optional("principal_value", FLAG, "Give Cauchy's principal value of a definite integral."),
    optional("transform", choice("laplace", "fourier", "mellin"), "Give this transform of `expr`."),
    optional("at", NAME, "The variable of the transform; `s` by default, and `k` for Fourier's."),
    optional("digits", integer(1, MAX_DIGITS), "Significant digits of `approx` and `decimal`; 15 by default."),
    optional("real", FLAG, "Write `log(Abs(u))` where a logarithm's argument can be negative."),
    optional("steps", FLAG, "Explain the result."),
    optional("certificate", FLAG, "Give the certificate of a `nonelementary` verdict."),
    *_QUERY,
)
_CALCULUS = (
    Method(
        "integrate",
        "Decide an integral. With `lower` and `upper` it is a definite one.",
        _INTEGRAL,
        Record(
            Field(
                "status",
                choice("elementary", "nonelementary", "unknown", "exact", "numeric", "divergent"),
                "The verdict.",
            ),
            optional("antiderivative", EXPRESSION, "The whole answer, checked by differentiation."),
            optional("reason", TEXT, "The proof's criterion, or the piece that is missing."),
            optional("partial", _PARTIAL, "What was integrated of an unfinished answer."),
            Field("assumptions", list_of(TEXT), "What the result rests on."),
            optional("steps", list_of(_STEP), "The explanation, if asked for."),
            optional("certificate", MAP, "If asked for: the proof of `nonelementary` as data, for `recheck`."),
            optional("uncertified", TEXT, "Why a `nonelementary` verdict lacks the certificate that was asked for."),
            optional("jumps", TEXT, "Where the antiderivative may jump, if it may. It is also one of the `warnings`."),
            optional("value", EXPRESSION, "Closed form of a definite integral."),
            optional("approx", TEXT, "Rigorous enclosure of a definite integral."),
            optional("diverges_to", EXPRESSION, "`oo` or `-oo`, where a divergent integral is proved to tend to it."),
            optional("cases", list_of(_CASE), "A definite integral where `assumptions` fail: the first that holds."),
            optional("decimal", TEXT, "Where the input has decimals: the answer with its numbers rounded to `digits`."),
            optional("integrand", EXPRESSION, "The integrand as it was read."),
            optional("lower", EXPRESSION, "The lower limit as it was read."),
            optional("upper", EXPRESSION, "The upper limit as it was read."),
            *READING,
        ),
    ),
    Method(
        "explain",
        "Derive an integral by the methods of a calculus course. The parameters are those of `integrate`.",
        _INTEGRAL,
        Record(
            optional("steps", list_of(_LESSON_STEP), "The checked derivation; nil if none was found."),
            optional("antiderivative", EXPRESSION, "Where the steps of an indefinite integral end."),
            optional("value", EXPRESSION, "Where those of a definite one end."),
            optional("divergent", FLAG, "Whether they end in its divergence."),
            optional("answer", TEXT, "The result as a textbook prints it, with `+ C`."),
            Field("assumptions", list_of(TEXT), "What the steps rest on. They may confine the variable."),
            optional("cases", list_of(_CASE), "As for `integrate`, without steps."),
            optional("reason", TEXT, "Why there are no steps."),
            optional("algorithm", MAP, "If there are none: the result of `integrate`, with its own `steps`."),
            Field("integrand", EXPRESSION, "The integrand as it was read."),
            optional("lower", EXPRESSION, "The lower limit as it was read."),
            optional("upper", EXPRESSION, "The upper limit as it was read."),
            *READING,
        ),
    ),
    Method(
        "differentiate",
        "The derivative of an expression.",
        Record(Field("expr", EXPRESSION, "The expression."), *_QUERY),
        Record(
            Field("derivative", EXPRESSION, "Its derivative."),
            optional("decimal", TEXT, "Where the input has decimals: the derivative with its numbers rounded."),
            *READING,
        ),
    ),
    Method(
        "verify",
        "Check a claimed antiderivative, or the value of a whole pasted definite integral.",
        Record(
            Field("expr", EXPRESSION, "The integrand."),
            Field("antiderivative", EXPRESSION, "The claim."),
            *_QUERY,
        ),
        Record(
            Field("status", choice("correct", "incorrect", "unknown"), "The verdict."),
            optional("reason", TEXT, "The witness or what is missing, and where it holds; or `assumptions` in words."),
            optional("assumptions", list_of(TEXT), "If a definite integral's value is correct, what that rests on."),
            optional("witness", _WITNESS, "If an antiderivative is incorrect, a point that proves it."),
            optional("intervals", list_of(_INTERVAL), "Unless it is correct, where it is proved to hold."),
            *READING,
        ),
    ),
    Method(
        "recheck",
        "Check the certificate of a proof. Data that are no certificate give `invalid_params`.",
        Record(
            Field("certificate", MAP, "As `integrate` gave it."),
            optional("expr", EXPRESSION, "The integrand that it must be for."),
            optional("var", NAME, "The variable that it must be for."),
            READ_AS,
            TIMEOUT,
        ),
        Record(
            Field("status", choice("confirmed", "refused"), "Whether it proves its claim."),
            Field("reason", TEXT, "The criterion that holds, or the check that failed."),
            optional("integrand", TEXT, "If confirmed: what has no elementary antiderivative, in SymPy's syntax."),
            optional("var", TEXT, "If confirmed: the variable."),
            optional("near", map_of(TEXT), "If confirmed: the variable and the generic parameters lie near these."),
            optional("trusted", list_of(TEXT), "If confirmed: what the checker took on trust."),
        ),
    ),
    Method(
        "check",
        "Judge the last link of a chain of equalities in LaTeX, under every reading that an author could mean.",
        Record(
            Field("sides", list_of(TEXT), "From 2 to 16 sides, without macros or layout."),
            optional("relations", list_of(choice("=", "≈")), "What stands between each two; `=` by default."),
            optional("given", list_of(TEXT), "What the text states nearby, the nearest first: `t > 3`, `u = x^2`."),
            optional("announced", list_of(TEXT), "Those of `given` that are said of this very chain."),
            optional("correct", FLAG, "If it is incorrect, also find what should stand there."),
            TIMEOUT,
        ),
        Record(
            Field("verdict", choice("correct", "incorrect", "undecided"), "The verdict."),
            optional("reason", TEXT, "Unless it is correct: the witness, or what is missing."),
            Field("against", INTEGER, "Index of the side that the last was compared with."),
            Field("partly", FLAG, "Whether it holds for some values and fails for others."),
            optional("wrong", INTEGER, "If it is incorrect, the index of the side to be changed."),
            optional("has_parameters", FLAG, "If it is incorrect, whether it compares values that have parameters."),
            optional(
                "nearly",
                choice("scaled", "asymptotic"),
                "If it is incorrect: the values differ by a factor between units, or meet in a limit of a parameter.",
            ),
            optional("expected", TEXT, "LaTeX for the wrong side, with which the link is correct."),
            optional("assumptions", list_of(TEXT), "What a correct claim rests on, or else `expected`."),
            optional("cases", list_of(_CASE), "The definite integral where `assumptions` fail."),
            LATEX,
        ),
    ),
    Method(
        "solve_ode",
        "Decide a linear differential equation of order one or two. Give `equation` or `coefficients`.",
        Record(
            optional("equation", TEXT, "The equation as it is typed, such as `y'' + x y = 0`."),
            optional("coefficients", list_of(EXPRESSION), "a0, a1, a2 of `a0*y + a1*y' + a2*y'' = rhs`; or a0, a1."),
            optional("rhs", EXPRESSION, "With `coefficients`: the right side, 0 by default."),
            *_QUERY,
        ),
        Record(
            Field("status", choice("liouvillian", "nonliouvillian", "unknown"), "The verdict, for the right side 0."),
            Field("solutions", list_of(EXPRESSION), "A checked basis for the right side 0, or empty."),
            optional("particular", EXPRESSION, "A checked solution for a right side other than 0."),
            optional("general", EXPRESSION, "The general solution, with the constants `C1` and `C2`."),
            optional("group", TEXT, "The differential Galois group of the normal form, as far as it is determined."),
            optional("reason", TEXT, "The proof's criterion, or the piece that is missing."),
            Field("assumptions", list_of(TEXT), "What the result rests on."),
            Field("function", TEXT, "The name of the unknown function."),
            Field("coefficients", list_of(EXPRESSION), "The coefficients as they were read."),
            Field("rhs", EXPRESSION, "The right side as it was read."),
            *READING,
        ),
    ),
)

METHODS = {method.name: method for method in (*_SERVICE, *_CALCULUS, PLOT, *STEP_METHODS, *CONTEXT_METHODS)}

NOTIFICATIONS = {
    method.name: method
    for method in (
        Method(
            "$/progress",
            "From the kernel: a request has been running for a while. Sent when its stage changes, and every second.",
            Record(
                Field("id", REQUEST_ID, "The request."),
                Field("stage", TEXT, "What the worker is doing."),
                Field("elapsed", NUMBER, "Seconds since the worker took it."),
            ),
            None,
        ),
        Method(
            "context/changed",
            "From the kernel, to the subscribers of a context.",
            Record(
                Field("context", NAME, "Name of the context."),
                optional("version", INTEGER, "Its new version; nil if it was deleted."),
                Field("method", TEXT, "The method that changed it."),
            ),
            None,
        ),
    )
}
