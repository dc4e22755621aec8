"""The strategies for special functions in an integrand. Their code is loaded when the first such integrand comes."""

from liouville_kernel.expressions.tree import Call
from liouville_kernel.functions.table import record_of
from liouville_kernel.indefinite.task import Solve, Task
from liouville_kernel.integrals.verdict import Verdict
from liouville_kernel.substitutions.on_trees.features import Features


def by_dependent_functions(task: Task, solve: Solve) -> Verdict | None:
    if len(task.features.special) < 2:
        return None
    from liouville_kernel.indefinite.special_solutions import by_relations

    return by_relations(task, solve)


def by_higher_functions(task: Task, solve: Solve) -> Verdict | None:
    """Those that are no primitives."""
    special = task.features.special
    if not special or all(_suits_risch(node, task.variable) for node in special):
        return None
    from liouville_kernel.indefinite.lambert import by_lambert_variable
    from liouville_kernel.indefinite.power_series import by_power_series
    from liouville_kernel.indefinite.special_solutions import by_differential_equations

    verdict = by_lambert_variable(task, solve) or by_differential_equations(task, solve)
    return verdict if verdict.antiderivative is not None else by_power_series(task, solve) or verdict


def by_special_remainder(task: Task, solve: Solve) -> Verdict | None:
    """For primitives, where the Risch algorithm has found no closed form: take them off, and integrate what is left."""
    special = task.features.special
    if not special or not all(_suits_risch(node, task.variable) for node in special):
        return None
    from liouville_kernel.indefinite.special_solutions import by_differential_equations

    verdict = by_differential_equations(task, solve)
    return None if verdict.antiderivative is None else verdict


def _suits_risch(node: Call, variable: str) -> bool:
    record = record_of(node)
    if record.primitive is not None and record.primitive(*node.args):
        return True
    rewriting = record.in_primitives or record.definition
    simpler = None if rewriting is None else rewriting(*node.args)
    return simpler is not None and all(_suits_risch(each, variable) for each in Features(simpler, variable).special)
