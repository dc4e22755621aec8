"""Whether t' = f or t' = f*t has a solution that can be written down, and so needs no abstract generator.

If it has none that is elementary over the field, t is transcendental over every elementary extension of it. So the
logarithms and exponentials of later queries cannot depend on t, and the structure theorems need not know of it.
"""

from liouville_kernel.engine.contexts.integration import decidable_level, integrate
from liouville_kernel.engine.contexts.tower import Abstract, Tower, Workspace
from liouville_kernel.engine.verdict import Options
from liouville_kernel.fields.generators import Kind
from liouville_kernel.integrate.parametric import Solver
from liouville_kernel.present.display import Display
from liouville_kernel.syntax.tree import ELEMENTARY, Add, Call, Expr, Num, Sym, add, call, factors_of, mul, walk


def primitive(tower: Tower, name: str, derivative: Expr) -> Expr | Abstract:
    integral, doubt = _integral(tower, name, derivative)
    return integral or Abstract(Kind.PRIMITIVE, {name: derivative}, doubt)


def hyperexponential(tower: Tower, name: str, rate: Expr) -> Expr | Abstract:
    def in_field(space: Workspace) -> Expr | None:
        (f,) = space.elements(rate)
        for y, _ in Solver(space.field).homogeneous(decidable_level(space, f.mask), -f):
            if y and space.field.derivative(y) == f * y:
                return Display(space.field, space.builder.known).write(y / y.num.leading_coefficient())
        return None

    if known := tower.run(in_field):
        return known
    integral, doubt = _integral(tower, name, rate)
    return _exponential(integral) if integral else Abstract(Kind.EXPONENTIAL, {name: rate * Sym(name)}, doubt)


def _integral(tower: Tower, name: str, f: Expr) -> tuple[Expr | None, str]:
    """An elementary integral, or else the doubt that is left if none was proved impossible."""
    verdict = integrate(tower, f, Options(), in_names=False, whole_field=True)
    found = verdict.antiderivative if verdict.status == "elementary" else None
    if found and all(node.name in ELEMENTARY and node.name != "floor" for node in walk(found) if type(node) is Call):
        return found, ""
    return None, "" if verdict.status == "nonelementary" else f"{name} may depend on other functions"


def _exponential(exponent: Expr) -> Expr:
    """A constant multiple of exp(exponent), with its logarithms turned into powers."""
    powers, rest = [], []
    for share, term in _weighted_terms(exponent):
        if type(term) is Call and term.name == "log":
            powers.append(term.args[0] ** share)
        elif type(term) is Call and term.name in ("atanh", "acoth"):
            powers.append(((1 + term.args[0]) / (1 - term.args[0])) ** (share / 2))
        else:
            rest.append(share * term)
    return mul(*powers, call("exp", add(*rest)))


def _weighted_terms(tree: Expr) -> list[tuple[Expr, Expr]]:
    """Pairs of a rational number and a term, whose products add up to the tree."""
    share = mul(*[factor for factor in factors_of(tree) if type(factor) is Num])
    rest = mul(*[factor for factor in factors_of(tree) if type(factor) is not Num])
    if type(rest) is not Add:
        return [(share, rest)]
    return [(share * inner, term) for summand in rest.args for inner, term in _weighted_terms(summand)]
