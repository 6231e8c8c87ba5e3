from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_safe

from bookings.models import Airport
from scheduling.insight.charts import AnyChart
from scheduling.insight.demand import economic_charts, party_charts, trip_charts
from scheduling.insight.demand.demand import Demand, demand_in
from scheduling.insight.demand.headlines import headlines
from scheduling.insight.demand.mapping import depot_table, map_data
from scheduling.insight.period_form import period_context
from scheduling.insight.sheets import sheet_of
from tinkerplan.accounts.access import for_planners
from tinkerplan.spreadsheets.downloads import xlsx_download

PAGE = "insight/demand/page.html"


class AirportForm(forms.Form):
    airport = forms.ModelChoiceField(
        Airport.objects.all(),
        label=gettext_lazy("Airport"),
        to_field_name="code",
        required=False,
        empty_label=gettext_lazy("All airports"),
        error_messages={"invalid_choice": gettext_lazy("There is no airport with that code.")},
    )


@require_safe
@for_planners
def page(request: HttpRequest) -> HttpResponse:
    context, demand = _asked(request)
    if demand:
        context |= {
            "headlines": headlines(demand),
            "charts": _charts(demand),
            "map_data": map_data(demand),
            "depots": depot_table(demand),
        }
    return render(request, PAGE, context)


@require_safe
@for_planners
def workbook(request: HttpRequest) -> HttpResponse:
    context, demand = _asked(request)
    if not demand:
        return render(request, PAGE, context)
    tables = {
        _("Headlines"): headlines(demand).table(),
        **{name: chart.table() for name, chart in _charts(demand).items()},
        _("Depots"): depot_table(demand),
    }
    airport, (first, last) = context["airport"], demand.period
    heading = _("Demand from %(first)s to %(last)s: %(airport)s") % {
        "first": first,
        "last": last,
        "airport": airport or _("All airports"),
    }
    name = f"demand-{first}-{last}" + (f"-{airport.code}" if airport else "")
    return xlsx_download(name, [sheet_of(*named, heading) for named in tables.items()])


def _asked(request: HttpRequest) -> tuple[dict[str, Any], Demand | None]:
    context, form = period_context(request), AirportForm(request.GET)
    valid = form.is_valid() and context["period"] is not None
    airport = form.cleaned_data.get("airport")
    context |= {"airport_form": form, "airport": airport, "valid": valid}
    return context, demand_in(context["period"], airport) if valid else None


def _charts(demand: Demand) -> dict[str, AnyChart]:
    """By the names of their sheets, which have at most 31 characters."""
    return {
        _("Party size"): party_charts.party_size(demand),
        _("Luggage"): party_charts.luggage(demand),
        **({_("Who needs a bus"): party_charts.bus_need(demand)} if demand.vehicle_types else {}),
        _("Days booked ahead"): party_charts.days_ahead(demand),
        _("Direction"): trip_charts.direction(demand),
        _("Hour of day"): trip_charts.hours(demand),
        _("Weekday and hour (mean)"): trip_charts.week(demand),
        _("Distance"): trip_charts.distance(demand),
        _("Economic by distance"): economic_charts.by_distance(demand),
        _("Economic by hour"): economic_charts.by_hour(demand),
        _("Economic by both (%)"): economic_charts.by_both(demand),
    }
