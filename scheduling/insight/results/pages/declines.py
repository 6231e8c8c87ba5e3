from collections import Counter

from django.utils.translation import gettext as _

from scheduling.insight.charts import Axis, Chart, Series, Table
from scheduling.insight.period import Period
from scheduling.insight.results.pages.page import (
    Days,
    Listing,
    by_carrier,
    carrier_name,
    carrier_names,
    over_time,
)
from scheduling.insight.results.tally import by_key, percent, total
from scheduling.plans.answers import given_in

MOST_REASONS = 25


def declines(period: Period, days: Days) -> dict[str, Chart | Listing]:
    carriers, whole = by_carrier(days), total(days.values(), "carriers")
    rows = [
        [
            *(name, s["offered"], s["accepted"], s["offered"] - s["accepted"] - s["declined"]),
            *(s["declined"], percent(s["declined"], s["offered"])),
        ]
        for name, s in (*carriers.items(), (_("Total"), whole))
    ]
    header = [_("Carrier"), _("Offered"), _("Accepted"), _("No answer"), _("Declined")]
    note = _(
        "A drive counts once for each carrier that it was offered to, however many versions had "
        "it. The carrier's last answer counts. A drop-out declines the drives that it takes away."
    )
    table = Table([*header, _("Declined (%)")], rows, [0, 0, 0, 0, 1])
    listing = Listing(_("Drives offered and declined"), table, note)
    if not whole["declined"]:
        return {_("Declines"): listing}
    axis, steps = over_time(period, days)
    timed = {label: total(stored, "carriers") for label, stored in steps.items()}
    rate = Axis(_("Drives declined"), "%", 1)
    firms, times = (
        [Series(_("Declined"), [percent(s["declined"], s["offered"]) for s in sums], "error")]
        for sums in (carriers.values(), timed.values())
    )
    return {
        _("Declines"): listing,
        _("Declines by carrier"): Chart(
            _("Declines by carrier"), "rows", Axis(_("Carrier")), rate, [*carriers], firms
        ),
        _("Declines over time"): Chart(
            _("Declines over time"), "bars", axis, rate, [*timed], times
        ),
        _("Reasons"): Listing(_("Reasons for declining"), _reasons(period, days)),
    }


def _reasons(period: Period, days: Days) -> Table:
    """The commonest. Those that differ only in capitals or a full stop are one."""
    declined = given_in(day__range=period).filter(accepted=False)
    texts = {str(pk): reason for pk, reason in declined.values_list("pk", "reason")}
    names = carrier_names()
    counts: Counter[tuple[str, str]] = Counter()
    spelt: dict[str, str] = {}
    for answer, sums in by_key(days.values(), "answers").items():
        text = texts.get(answer) or _("No longer kept")
        reason = spelt.setdefault(text.casefold().rstrip(". "), text)
        counts[reason, carrier_name(names, sums["carrier"])] += 1
    ranked = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    rows: list[list[str | float]] = [[*key, count] for key, count in ranked[:MOST_REASONS]]
    if rest := sum(count for _key, count in ranked[MOST_REASONS:]):
        rows.append([_("Other reasons"), "", rest])
    return Table([_("Reason"), _("Carrier"), _("Drives")], rows, [0, 0])
