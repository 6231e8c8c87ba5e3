from scheduling.plans.models.plan import LIVE, Drive, Placement, Plan, PlanStatus, Stop, StopKind
from scheduling.plans.models.policy import Method, Policy
from scheduling.plans.models.run import ACTIVE, Run, RunStatus, Trigger

__all__ = [
    "ACTIVE",
    "LIVE",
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
