"""A scenario in full: its changes laid over the live values."""

from dataclasses import asdict

from bookings.promises import ECONOMIC, PRESETS
from scheduling.insight.lab.design import Given
from scheduling.insight.scenario.changes import PROMISE_KEYS
from scheduling.insight.scenario.terms import USUAL


def _terms(preset: str) -> Given:
    return {key: value for key, value in asdict(PRESETS[preset]).items() if key != "shared"}


def values_of(live: Given, given: Given) -> Given:
    """The preset is spelt out as its terms."""
    if "preset" in given:
        live = live | _terms(given["preset"])
    elif given.keys() & PROMISE_KEYS:
        # For a broker that has no Economic class.
        live = {key: USUAL[ECONOMIC][key] for key in PROMISE_KEYS} | live
    values = live | given
    return {key: value for key, value in values.items() if key != "preset"}
