from collections.abc import Mapping

from django.utils.translation import gettext as _
from django.utils.translation import ngettext, pgettext

from carriers.models import VehicleType
from scheduling.insight.charts import Axis, Chart, Series, Table
from scheduling.insight.period import Period
from scheduling.insight.results.pages.declines import declines
from scheduling.insight.results.pages.page import Days, Listing, Page, Tile, by_carrier, over_time
from scheduling.insight.results.tally import Sums, by_key, percent, total
from tinkerplan.broker.templatetags.shown import figure, km


def savings_page(period: Period, days: Days, offers: Days) -> Page | None:
    whole = total(days.values(), "carriers")
    if not whole["bookings"]:
        return None
    axis, steps = over_time(period, days)
    timed = {label: total(stored, "carriers") for label, stored in steps.items()}
    airports, carriers = dict(sorted(by_key(days.values(), "airports").items())), by_carrier(days)
    airport, carrier = Axis(_("Airport")), Axis(_("Carrier"))
    share = Series(
        pgettext("km or money", "Saved"), [_saved_percent(sums) for sums in timed.values()]
    )
    note = _("Carrier choice is below zero where a cheaper or free carrier was further away.")
    shared = _("A drive that serves several airports is shared out over its bookings.")
    blocks: dict[str, Chart | Listing] = {
        _("Over time"): _split(_("Kilometres saved over time"), axis, timed, note),
        _("Share over time"): Chart(
            _("Share of solo km saved"),
            "lines",
            axis,
            Axis(pgettext("km or money", "Saved"), "%", 1),
            [*timed],
            [share],
        ),
        _("Airports"): _split(_("Saved by airport"), airport, airports, shared, lying=True),
        _("Airport totals"): Listing(_("Totals by airport"), _totals(airport, airports, whole)),
        _("Carriers"): _split(_("Saved by carrier"), carrier, carriers, lying=True),
        _("Carrier totals"): Listing(_("Totals by carrier"), _totals(carrier, carriers, whole)),
    }
    return Page(_tiles(days, whole), blocks | declines(period, offers), _remarks(days))


def _saved_percent(sums: Sums) -> float | None:
    return percent(sums["solo_km"] - sums["km"], sums["solo_km"])


def _tiles(days: Days, whole: Sums) -> list[Tile]:
    grams = {str(pk): g for pk, g in VehicleType.objects.values_list("pk", "co2_grams_per_km")}
    vehicles = by_key(days.values(), "vehicles").items()
    co2 = sum(grams.get(pk, 0) * (sums["solo_km"] - sums["km"]) for pk, sums in vehicles) / 1000
    driven = _("%(km)s planned") % {"km": km(whole["km"])}
    solo = _("of %(km)s solo") % {"km": km(whole["solo_km"])}
    counts = {name: figure(whole[name]) for name in ("combined", "bookings")}
    combined = percent(whole["combined"], whole["bookings"])
    return [
        Tile(_("Distance saved"), whole["solo_km"] - whole["km"], "km", 0, driven),
        Tile(_("Share saved"), _saved_percent(whole), "%", 1, solo),
        Tile(_("Cost saved"), whole["solo_cost"] - whole["cost"], "€", 0, _("before discounts")),
        Tile(_("CO₂ saved"), co2, "kg", 0, _("by each vehicle type's factor")),
        Tile(_("Bookings combined"), combined, "%", 1, _("%(combined)s of %(bookings)s") % counts),
    ]


def _remarks(days: Days) -> list[str]:
    published = ngettext(
        "%(count)s day of this period has a published plan.",
        "%(count)s days of this period have a published plan.",
        len(days),
    )
    remarks = [published % {"count": figure(len(days))}]
    counts = total(days.values(), "day")
    if count := int(counts["unplanned"]):
        left = ngettext(
            "%(count)s unplanned booking is left out.",
            "%(count)s unplanned bookings are left out.",
            count,
        )
        remarks.append(left % {"count": figure(count)})
    if count := int(counts["gone"]):
        stale = ngettext(
            "%(count)s booking is still counted on a day from which it was cancelled or moved.",
            "%(count)s bookings are still counted on days from which they were cancelled or moved.",
            count,
        )
        remarks.append(stale % {"count": figure(count)})
    return remarks


def _split(
    title: str, axis: Axis, rows: Mapping[str, Sums], note: str = "", *, lying: bool = False
) -> Chart:
    series = [
        Series(name, [sums[key] if sums["bookings"] else None for sums in rows.values()], tone)
        for key, name, tone in (
            ("to", _("Combination To"), "combination"),
            ("back", _("Combination Back"), ""),
            ("matching", _("Matching"), "matching"),
            ("carrier_choice", _("Carrier choice"), "muted"),
        )
    ]
    saved = Axis(pgettext("km or money", "Saved"), "km")
    return Chart(title, "rows" if lying else "bars", axis, saved, [*rows], series, True, note)


def _totals(axis: Axis, rows: Mapping[str, Sums], whole: Sums) -> Table:
    header = [
        *(axis.title, _("Bookings"), _("Combined (%)"), _("Solo (km)"), _("Planned (km)")),
        *(_("Saved (km)"), _("Saved (%)"), _("Cost (€)"), _("Saved (€)")),
    ]
    lines = [
        [
            *(name, s["bookings"], percent(s["combined"], s["bookings"]), s["solo_km"], s["km"]),
            *(s["solo_km"] - s["km"], _saved_percent(s), s["cost"], s["solo_cost"] - s["cost"]),
        ]
        for name, s in (*rows.items(), (_("Total"), whole))
    ]
    return Table(header, lines, [0, 1, 0, 0, 0, 1, 0, 0])
