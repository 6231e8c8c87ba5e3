"""A result in tables and warnings, for the page and the command alike."""

from django.conf import settings
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from scheduling.insight.calibration.formula import HANDLING, TRAVEL
from scheduling.insight.calibration.judging import ON_TIME_PERCENT
from scheduling.insight.calibration.result import Result
from scheduling.insight.charts import Table
from scheduling.plans.models import DistanceTable, Policy
from tinkerplan.broker.templatetags.shown import figure
from tinkerplan.wording.formats import exact
from tinkerplan.wording.sentences import translated

FAR_KM = 150
UNITS = dict.fromkeys(["speed_base", "speed_log", "speed_min"], " (km/h)")


def label(name: str) -> str:
    field = next(field for field in Policy._meta.fields if field.name == name)
    return f"{capfirst(field.verbose_name)}{UNITS.get(name, '')}"


def values_table(result: Result) -> Table:
    rows = []
    for name in (*TRAVEL, *HANDLING):
        live, fitted = getattr(result.live, name), getattr(result.fitted, name)
        error = result.standard_errors.get(name)
        kept = error is None and live == fitted
        shown = None if error is None else f"± {figure(error, 3)}"
        rows.append([label(name), exact(live), _("kept") if kept else exact(fitted), shown])
    return Table([_("Value"), _("Live"), _("Fitted"), _("Standard error")], rows, [0] * 3)


def scores_table(result: Result) -> Table:
    names = {
        "error_minutes": _("Mean absolute error (minutes)"),
        "error_percent": _("Mean absolute error (%)"),
        "bias_minutes": _("Bias: predicted less actual (minutes)"),
        "on_time_percent": _("On time without a margin (%)"),
        "margin": _("Safety margin for %d%% on time (%%)") % ON_TIME_PERCENT,
        "on_time_with_margin_percent": _("On time with that margin (%)"),
    }
    scores = result.live_score, result.fitted_score
    rows = [
        [text, *(figure(getattr(score, name), int(name != "margin")) for score in scores)]
        for name, text in names.items()
    ]
    return Table([_("Measure"), _("Live"), _("Fitted")], rows, [0] * 2)


def warnings(result: Result) -> list[str]:
    found = list(map(translated, result.warnings))
    if not result.better:
        found.append(_("On the trips held out, the fit is not clearly better than the live one."))
    if result.airport_km and result.airport_km > FAR_KM:
        far = _(
            "These trips lie about %s km from your nearest airport, so they say little about your "
            "roads. If they are yours, check that latitude and longitude are not swapped."
        )
        found.append(far % figure(result.airport_km))
    if settings.OSRM_URL or DistanceTable.objects.exists():
        found.append(
            _(
                "With your road server or distance table, the formula is only the fallback for "
                "legs that they lack. The safety margin pads their times too, but was worked out "
                "for the formula."
            )
        )
    return found
