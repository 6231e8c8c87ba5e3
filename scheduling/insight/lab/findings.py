"""What a study found, and what a reader must beware of, in plain sentences."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from scheduling.insight.lab.comparing import Comparison, Entry
from scheduling.insight.lab.flat import flat_stretches
from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.lab.measures import MEASURES
from tinkerplan.broker.templatetags.shown import figure
from tinkerplan.wording.formats import with_euro


def _value(entry: Entry, key: str) -> float:
    return MEASURES[key].of(entry.figures) or 0


def _euros(amount: float) -> str:
    return with_euro(figure(amount))


def _words(entry: Entry) -> dict[str, str]:
    words = {key: figure(_value(entry, key), each.places) for key, each in MEASURES.items()}
    return words | {"name": entry.title, "money": _euros(_value(entry, "saved_cost"))}


def findings(comparison: Comparison) -> Iterator[str]:
    live = comparison.live
    if not live:
        return
    yield _(
        "The live policy saves %(saved_percent)s%% of the km (%(saved_km)s km, %(money)s before "
        "discounts) on %(bookings)s bookings. Customers with extra time or a wait: %(affected)s."
    ) % _words(live)
    others = [entry for entry in comparison.done if entry is not live]
    if len(comparison.design.axes) == 1 and len(others) > 1:
        yield _from_end_to_end(_words(others[0]), _words(others[-1]))
    yield from flat_stretches(comparison)
    if alike := [entry for entry in others if not comparison.difference(entry)]:
        yield from _cheapest(live, alike)
    if resampled := [entry for entry in others if entry.demand != live.demand]:
        yield _(
            "With other demand, “%(name)s” saves the largest share: %(saved_percent)s%% of the km, "
            "on %(bookings)s bookings."
        ) % _words(max(resampled, key=lambda entry: _value(entry, "saved_percent")))
    preset = comparison.study.live.get("preset")
    if preset != "current" and any(e.row.given.get("preset") == "current" for e in others):
        name = KNOBS["preset"].shown(preset) if preset else _("terms of your own")
        text = _("“Current” is only the name of a preset. The study's live promise is: %(name)s.")
        yield text % {"name": name}


def _from_end_to_end(first: dict[str, str], last: dict[str, str]) -> str:
    text = _(
        "From “%(name)s” to “%(last_name)s”, the km saved go from %(saved_percent)s%% to "
        "%(last_saved_percent)s%%, and the customers affected from %(affected)s to "
        "%(last_affected)s."
    )
    return text % (first | {f"last_{key}": words for key, words in last.items()})


def _cheapest(live: Entry, alike: Sequence[Entry]) -> Iterator[str]:
    best = min(alike, key=lambda e: (round(_value(e, "outlay")), e.figures.customer_minutes))
    gain = round(_value(live, "outlay") - _value(best, "outlay"))
    if gain <= 0:
        yield _("With the same bookings, no finished scenario costs less than the live policy.")
        return
    words = _words(best) | {f"live_{key}": text for key, text in _words(live).items()}
    words["gain"] = _euros(gain)
    distance = _("It saves %(saved_percent)s%% of the km, against %(live_saved_percent)s%% live.")
    cheapest = _("“%(name)s” costs least: %(gain)s less than live, discounts included.")
    yield f"{cheapest} {distance}" % words
    if best.figures.with_extra:
        yield (
            _(
                "Customers who then sit longer in the taxi: %(with_extra)s, by %(mean_extra)s "
                "minutes on average and %(most_extra)s at most. Customers who wait: %(waiting)s."
            )
            % words
        )
    if added := round(best.figures.slot_minutes_added):
        yield (
            _("Its slot keeps customers at the airport for %(minutes)s minutes more in all.")
            if added > 0
            else _("Its slot keeps customers at the airport for %(minutes)s minutes less in all.")
        ) % {"minutes": figure(abs(added))}
    minutes = round(best.figures.customer_minutes - live.figures.customer_minutes)
    if minutes > 0:
        yield _(
            "In all it asks %(minutes)s more minutes of customers than live, "
            "and brings in %(rate)s for each hour of that."
        ) % {"minutes": figure(minutes), "rate": _euros(60 * gain / minutes)}
    else:
        yield _("In all it asks no more of customers' time than live.")


def warnings(entries: Sequence[Entry]) -> Iterator[str]:
    kinds = [
        (
            [entry for entry in entries if entry.figures.unplanned],
            _(
                "Bookings stay unplanned in scenario %(numbers)s. They cost nothing here, so "
                "scenarios that leave out different bookings cannot be compared on cost or km."
            ),
        ),
        (
            [entry for entry in entries if entry.demand[0] != 1],
            _(
                "The demand is different in scenario %(numbers)s. Totals cannot be compared with "
                "the live policy's: look at percentages and means."
            ),
        ),
        (
            [e for e in entries if (e.baseline or e).has_other_carriers],
            _(
                "The carriers are different in scenario %(numbers)s, and no scenario with the live "
                "carriers has the same bookings. Its savings are set against other solo trips, "
                "so they cannot be compared with the live policy's."
            ),
        ),
        (
            [entry for entry in entries if entry.figures.nights_cut_short],
            _(
                "The search was cut short on some nights in scenario %(numbers)s, "
                "so a little more may be possible."
            ),
        ),
    ]
    for found, text in kinds:
        if found:
            yield text % {"numbers": ", ".join(str(entry.row.number) for entry in found)}
