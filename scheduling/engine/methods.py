"""Planning in this process. `supervisor.supervise` does it in one that can be killed."""

from scheduling.engine.instance import Instance
from scheduling.engine.plan import Method, Plan
from scheduling.engine.problem import Problem
from scheduling.engine.watch import Watch

METHODS: tuple[Method, ...] = ("two-stage", "greedy")
DEFAULT_METHOD = METHODS[0]


def solve(problem: Problem, method: Method = DEFAULT_METHOD, watch: Watch | None = None) -> Plan:
    # Imported here so that a process that only supervises never loads a solver.
    from scheduling.engine.staged import greedy, two_stage

    plan = {"two-stage": two_stage, "greedy": greedy}[method]
    return plan(Instance(problem), watch or Watch())
