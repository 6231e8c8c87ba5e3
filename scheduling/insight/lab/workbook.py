"""A study as the sheets of a workbook. Unfinished scenarios are listed, without figures."""

from django.utils import timezone
from django.utils.translation import gettext as _

from scheduling.insight import bands
from scheduling.insight.charts import Table
from scheduling.insight.lab import pictures
from scheduling.insight.lab.comparing import Comparison
from scheduling.insight.lab.design import in_full
from scheduling.insight.lab.findings import findings, warnings
from scheduling.insight.lab.measures import MEASURES, Measure
from scheduling.insight.lab.sweeps import Sweep
from scheduling.insight.lab.tables import change
from scheduling.insight.sheets import sheet_of
from tinkerplan.spreadsheets.sheet import Sheet
from tinkerplan.spreadsheets.tables import Row, table
from tinkerplan.wording.sentences import translated


def sheets(comparison: Comparison, swept: Measure) -> list[Sheet]:
    done, measures = comparison.done, MEASURES.values()
    header = [_("Scenario"), *(measure.axis.title for measure in measures)]
    places = [measure.places for measure in measures]
    tables = {
        _("Figures"): Table(
            header, [[e.title, *(m.of(e.figures) for m in measures)] for e in done], places
        ),
        _("Against live"): Table(
            header, [[e.title, *(change(comparison, e, m) for m in measures)] for e in done], places
        ),
        _("Changes"): _changes(comparison),
        _("Distance bands"): _bands(comparison),
    }
    if comparison.design.axes:
        grid = Sweep(comparison, swept).heat_map().table()
        corner = f"{swept.axis.title}: {grid.header[0]}"
        tables[_("Sweep")] = grid._replace(header=[corner, *grid.header[1:]])
    charts = {_("Frontier"): pictures.frontier(comparison), _("Extra time"): pictures.spread(done)}
    tables |= {name: chart.table() for name, chart in charts.items() if chart}
    name = comparison.study.name
    return [_about(comparison), *(sheet_of(title, each, name) for title, each in tables.items())]


def _about(comparison: Comparison) -> Sheet:
    study = comparison.study
    rows: list[Row] = [
        [_("First day"), study.first_day],
        [_("Last day"), study.last_day],
        [_("Started"), timezone.localtime(study.created_at)],
        [_("By"), str(study.created_by)],
    ]
    rows += [[_("Finding"), text] for text in findings(comparison)]
    rows += [[_("Warning"), text] for text in warnings(comparison.done)]
    rows += [
        [entry.title, f"{entry.row.get_status_display()}. {translated(entry.row.error)}"]
        for entry in comparison.unfinished
    ]
    return Sheet(_("Study"), table([_("Study"), study.name], rows), heading=study.name)


def _changes(comparison: Comparison) -> Table:
    rows = [
        [entry.title, label, value]
        for entry in comparison.entries
        for label, value in in_full(entry.row.given or comparison.study.live)
    ]
    return Table([_("Scenario"), _("Setting"), _("Value")], rows, [0, 0])


def _bands(comparison: Comparison) -> Table:
    header = [
        _("Scenario"),
        _("Distance (km)"),
        _("Economic bookings"),
        _("Discounts (€)"),
        _("Saved by combining (€)"),
        _("Mean discount (€)"),
        _("Break-even discount (€)"),
    ]
    rows = []
    for entry in comparison.done:
        found = pictures.discounts(entry)
        for name, each in zip([*bands.NAMES, _("All")], [*found.bands, found.overall], strict=True):
            rows.append((entry.title, name, *each, each.mean_discount, each.break_even))
    return Table(header, rows, [0, 0, 2, 2, 2, 2])
