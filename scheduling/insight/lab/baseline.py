"""A scenario's figures, with its savings set against the solo trips of another."""

from scheduling.insight.scenario.figures import Figures


class Rebased(Figures):
    # How much shorter its own solo trips are than the baseline's. A fifth part of the saving.
    other_depots_saved_km: float = 0


def rebased(own: Figures, baseline: Figures) -> Rebased:
    """Both carry the same bookings, so only the empty legs of their solo trips can differ."""
    shorter = baseline.solo_km - own.solo_km
    changed = baseline.model_dump(include={"solo_km", "solo_cost", "solo_co2_kg"})
    changed |= {"other_depots_saved_km": shorter, "empty_saved_km": own.empty_saved_km + shorter}
    return Rebased.model_validate(dict(own) | changed)
