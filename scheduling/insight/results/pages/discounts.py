from django.utils.translation import gettext as _

from scheduling.insight import bands
from scheduling.insight.break_even import by_band
from scheduling.insight.charts import Chart, Table
from scheduling.insight.period import Period
from scheduling.insight.results.pages.page import Days, Listing, Page, Tile
from scheduling.insight.results.tally import added, by_key, percent
from tinkerplan.broker.templatetags.shown import euros, figure


def discounts_page(period: Period, days: Days) -> Page | None:
    found = by_key(days.values(), "bands")
    rows = [found.get(str(band), added([])) for band in range(len(bands.NAMES))]
    whole = added(rows)
    if not whole["economic"]:
        return None
    even = by_band(
        [int(sums["economic"]) for sums in rows],
        [sums["discounts"] for sums in rows],
        [sums["combination"] for sums in rows],
    )
    overall = even.overall
    economic = _("Economic bookings: %(count)s") % {"count": figure(whole["economic"])}
    combined = _("Combined: %(count)s") % {"count": figure(whole["combined"])}
    given = _("against %(mean)s given") % {"mean": euros(overall.mean_discount or 0)}
    matching = whole["matching"] + whole["other_matching"]
    tiles = [
        Tile(_("Discounts"), overall.discounts, "€", 0, economic),
        Tile(_("Saved by combining"), overall.saved_cost, "€", 0, combined),
        Tile(_("Balance"), overall.net, "€", 0, _("saved less discounts")),
        Tile(_("Break-even discount"), overall.break_even, "€", 2, given),
        Tile(_("Saved by matching"), matching, "€", 0, _("all classes; not in the balance")),
    ]
    header = [
        *(_("Distance (km)"), _("Economic bookings"), _("Combined (%)"), _("Discounts (€)")),
        *(_("Saved by combining (€)"), _("Balance (€)"), _("Matching, Economic (€)")),
        _("Matching, other classes (€)"),
    ]
    lines = [
        [
            *(name, s["economic"], percent(s["combined"], s["economic"]), s["discounts"]),
            *(s["combination"], s["combination"] - s["discounts"]),
            *(s["matching"], s["other_matching"]),
        ]
        for name, s in (*zip(bands.NAMES, rows, strict=True), (_("Total"), whole))
    ]
    note = _("Comfort rides are matched too, so the discount does not buy that saving.")
    totals, means = even.charts
    blocks: dict[str, Chart | Listing] = {
        _("Discounts"): totals,
        _("Break-even"): means,
        _("Balance"): Listing(
            _("The balance, with matching apart"), Table(header, lines, [0, 1, *[0] * 5]), note
        ),
    }
    scope = _(
        "Of the trips in published plans. Cancelled and unplanned bookings are left out. "
        "Customers whom the discount attracts are not counted."
    )
    return Page(tiles, blocks, [even.verdict, scope], "warning" if overall.net < 0 else "success")
