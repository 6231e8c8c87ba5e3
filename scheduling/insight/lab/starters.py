"""Questions that are often asked, as designs that fill the form."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from scheduling.insight.lab.design import Design
from scheduling.insight.lab.knobs import KNOBS


class Starter(NamedTuple):
    name: Any
    question: Any
    design: Design


def _usual(*keys: str) -> list[tuple[str, list[Any]]]:
    return [(key, list(KNOBS[key].usual)) for key in keys]


STARTERS = {
    "presets": Starter(
        _("Three promises"),
        _("What do the presets Current, Mixed and Flexible save, and ask of customers?"),
        Design(listed=[("", {"preset": preset}) for preset in KNOBS["preset"].usual]),
    ),
    "extra": Starter(
        _("Extra minutes"),
        _("How much longer may a customer sit? Each five minutes, with no other limit."),
        Design(
            base={"min_extra_minutes": 0, "max_extra_fraction": None},
            axes=[("max_extra_minutes", list(range(0, 50, 5)))],
        ),
    ),
    "waits": Starter(
        _("Promise × driver wait"),
        _("Who had better wait: the customer or the driver?"),
        Design(axes=_usual("max_driver_wait_minutes", "preset")),
    ),
    "methods": Starter(
        _("Promise × wait × method"),
        _("How much of the saving comes from the way we plan?"),
        Design(axes=_usual("max_driver_wait_minutes", "preset", "method")),
    ),
    "growth": Starter(
        _("Growth"),
        _("How does the saving grow with the number of bookings?"),
        Design(axes=[("demand", [0.5, 1, 2, 3, 5])]),
    ),
}
