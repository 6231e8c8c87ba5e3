from scheduling.plans.models.plan import Drive, Placement, Plan, PlanStatus, Stop, StopKind
from scheduling.plans.models.policy import Method, Policy
from scheduling.plans.models.run import Run, RunStatus, Trigger

__all__ = [
    "Drive",
    "Method",
    "Placement",
    "Plan",
    "PlanStatus",
    "Policy",
    "Run",
    "RunStatus",
    "Stop",
    "StopKind",
    "Trigger",
]
