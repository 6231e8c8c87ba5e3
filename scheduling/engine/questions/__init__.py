"""Quick questions about a plan. They load no solver, so a web request can ask them."""

from scheduling.engine.questions.answers import (
    Customer,
    HandStop,
    PickupChange,
    Place,
    PlaceKind,
    QuestionError,
    Together,
    Trial,
    Verdict,
)
from scheduling.engine.questions.asking import Questions

__all__ = [
    "Customer",
    "HandStop",
    "PickupChange",
    "Place",
    "PlaceKind",
    "QuestionError",
    "Questions",
    "Together",
    "Trial",
    "Verdict",
]
