from collections.abc import Mapping
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from scheduling.insight.charts import Axis, Chart, Series, Table
from scheduling.insight.period import Period
from scheduling.insight.results.pages.page import Days, Listing, Page, Tile, by_carrier, over_time
from scheduling.insight.results.parts.service import CLASSES, TOLERANCE_MINUTES
from scheduling.insight.results.tally import Sums, added, by_key, percent, ratio, total
from tinkerplan.broker.templatetags.shown import figure


def _checks() -> dict[str, str]:
    return {
        "told": _("Picked up as told"),
        "plan": _("Picked up as planned"),
        "airport": _("At the airport in time"),
        "extra": _("Extra within allowance"),
        "wait": _("Wait within promise"),
    }


def _kept(sums: Sums, check: str) -> float | None:
    return percent(sums[f"{check}_kept"], sums[check])


def service_page(period: Period, days: Days) -> Page | None:
    whole = total(days.values(), "carriers")
    if not whole["trips"]:
        return None
    tiles = [
        Tile(name, _kept(whole, check), "%", 1, _of(whole[f"{check}_kept"], whole[check]))
        for check, name in _checks().items()
    ]
    unrecorded = whole["unrecorded"], whole["trips"]
    tiles.append(Tile(_("No time recorded"), percent(*unrecorded), "%", 1, _of(*unrecorded)))
    counts = {name: figure(whole[name]) for name in ("partly", "no_shows")}
    remark = _(
        "A tap may come before or after loading, so each figure allows %(minutes)s minutes. "
        "An early pick-up is not late. A trip counts only where the times needed were recorded: "
        "%(partly)s had just one of the two, and %(no_shows)s ended in a no-show."
    ) % {"minutes": TOLERANCE_MINUTES, **counts}
    carriers = by_carrier(days)
    listing = {_("Carriers"): Listing(_("Kept, by carrier"), _carriers(carriers, whole))}
    if not any(whole[check] for check in _checks()):
        return Page(tiles, listing, [remark])

    axis, steps = over_time(period, {day: one for day, one in days.items() if one})
    timed = {label: total(stored, "carriers") for label, stored in steps.items()}
    by_firm = _missed(_("Missed, by carrier"), Axis(_("Carrier")), carriers, lying=True)
    blocks: dict[str, Chart | Listing] = {
        _("Over time"): _missed(_("Missed, over time"), axis, timed),
        _("Missed by carrier"): by_firm,
        **listing,
        **_lateness(by_key(days.values(), "lateness")),
        **_causes(by_key(days.values(), "rides")),
    }
    return Page(tiles, blocks, [remark])


def _of(part: float, whole: float) -> str:
    return _("%(part)s of %(whole)s") % {"part": figure(part), "whole": figure(whole)}


def _missed(title: str, axis: Axis, rows: Mapping[str, Sums], *, lying: bool = False) -> Chart:
    """The misses, as shares near 100% all look alike."""
    names = {"told": _("Late pick-up"), "airport": _("Late at airport")}
    if not lying:
        names |= {"extra": _("Too much extra"), "wait": _("Too long a wait")}
    series = [
        Series(name, [percent(s[check] - s[f"{check}_kept"], s[check]) for s in rows.values()])
        for check, name in names.items()
    ]
    note = _("Of the trips with a recorded time. Pick-ups are held against the time last told.")
    trips = Axis(_("Trips"), "%", 1)
    return Chart(title, "rows" if lying else "lines", axis, trips, [*rows], series, note=note)


def _carriers(carriers: Mapping[str, Sums], whole: Sums) -> Table:
    checks = _checks()
    header = [_("Carrier"), _("Trips"), _("No-shows"), _("No time recorded (%)")]
    rows = [
        (
            name,
            s["trips"],
            s["no_shows"],
            percent(s["unrecorded"], s["trips"]),
            *(_kept(s, check) for check in checks),
        )
        for name, s in (*carriers.items(), (_("Total"), whole))
    ]
    header += [Axis(name, "%").title for name in checks.values()]
    return Table(header, rows, [0, 0, 1, *[1] * len(checks)])


def _class_name(low: int, high: int) -> str:
    if low == high == 0:
        return _("On the minute")
    if high < 0:
        return _("%(low)s–%(high)s early") % {"low": -high, "high": -low}
    return _("%(low)s–%(high)s late") % {"low": low, "high": high}


def _lateness(classes: Mapping[str, Sums]) -> dict[str, Chart]:
    names = [
        _("Over %(minutes)s early") % {"minutes": -CLASSES[0] - 1},
        *(_class_name(low + 1, high) for low, high in pairwise(CLASSES)),
        _("Over %(minutes)s late") % {"minutes": CLASSES[-1]},
    ]
    counts = [classes.get(str(n), added([])) for n in range(len(names))]

    def chart(title: str, **checks: str) -> Chart:
        series = [Series(name, [s[check] for s in counts]) for check, name in checks.items()]
        x, y = (
            Axis(_("Early or late"), _("minutes")),
            Axis(pgettext("how many", "Number"), _("trips")),
        )
        return Chart(title, "bars", x, y, names, series, note=_("With no tolerance."))

    against = {"told": _("Against time told"), "plan": _("Against plan")}
    arrivals = _("How late To bookings reached the airport")
    return {
        _("Pick-ups"): chart(_("How late pick-ups were"), **against),
        _("Arrivals"): chart(arrivals, airport=_("Against airport time")),
    }


def _causes(rides: Mapping[str, Sums]) -> dict[str, Chart | Listing]:
    kinds = {"alone": _("Rode alone"), "combined": _("Combined")}
    rows = {name: rides.get(kind, added([])) for kind, name in kinds.items()}
    series = [
        Series(name, [ratio(s[key], s["extra"]) for s in rows.values()], tone)
        for key, name, tone in (
            ("planned_minutes", _("Planned, for sharing"), "combination"),
            ("road_minutes", _("Slower than planned"), "muted"),
        )
    ]
    note = _(
        "Any trip that is slower than its estimate has extra time, even alone. "
        "Only the planned part is the price of sharing."
    )
    mean, ride = Axis(_("Mean extra"), _("minutes"), 1), Axis(_("Ride"))
    header = [ride.title, _("Trips timed"), _("Over the allowance"), _("Due to sharing")]
    header += [_("Over it anyway"), _("Extra within allowance (%)"), _("Wait within promise (%)")]
    lines = [
        [
            *(name, s["extra"], over := s["extra"] - s["extra_kept"], s["extra_by_sharing"]),
            *(over - s["extra_by_sharing"], _kept(s, "extra"), _kept(s, "wait")),
        ]
        for name, s in rows.items()
    ]
    cause = _("Due to sharing: without its planned extra, the trip would have kept its promise.")
    title = _("Where extra time comes from")
    return {
        _("Extra time"): Chart(title, "rows", ride, mean, [*rows], series, True, note),
        _("Causes"): Listing(
            _("Promises kept, alone and combined"), Table(header, lines, [0] * 4 + [1, 1]), cause
        ),
    }
