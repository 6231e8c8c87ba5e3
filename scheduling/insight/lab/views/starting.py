"""The list of studies, and starting one."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from bookings.models import Booking, BookingStatus
from bookings.promises import PRESETS
from bookings.wording import in_plain_words
from carriers.models import Carrier
from scheduling.insight.lab.depots import far_depots
from scheduling.insight.lab.design import Design, design_of, in_full, marked
from scheduling.insight.lab.forms.packed import unpacked
from scheduling.insight.lab.forms.scenario import Today
from scheduling.insight.lab.forms.study import DaysForm, StudyForm
from scheduling.insight.lab.knobs import KNOBS
from scheduling.insight.lab.starters import STARTERS
from scheduling.insight.lab.views.common import find_study
from scheduling.insight.period import Period, last_days
from scheduling.insight.scenario.snapshot import live_changes
from scheduling.insight.studies.models import OPEN, Study
from scheduling.insight.studies.progress import progress_of
from scheduling.insight.studies.starting import MOST_SCENARIOS, Refused, start_study
from tinkerplan.accounts.access import UserRequest, for_planners

PAGE = 20
SWEEP_HINTS = ("max_extra_minutes", "preset")


@for_planners
@require_GET
def index(request: UserRequest) -> HttpResponse:
    studies = Study.objects.select_related("created_by")
    page = Paginator(studies, PAGE).get_page(request.GET.get("page"))
    progress = progress_of(page)
    context = {
        "page": page,
        "studies": [(study, progress[study.pk]) for study in page],
        "busy": any(each.status in OPEN for each in progress.values()),
        "starters": STARTERS,
        "period": _asked_period(request),
    }
    return render(request, "insight/lab/index.html", context)


def _asked_period(request: UserRequest) -> Period | None:
    """It comes along from the other tabs."""
    days = DaysForm(request.GET)
    return days.period if days.is_valid() else None


@for_planners
def new(request: UserRequest, source: int | None = None) -> HttpResponse:
    design, name, period = Design(), "", _asked_period(request) or last_days()
    if source is not None:
        copied = find_study(source)
        design, period = design_of(copied), copied.period
        name = (_("Copy of %(name)s") % {"name": copied.name})[:120]
    elif starter := STARTERS.get(request.GET.get("starter", "")):
        design, name = starter.design, str(starter.name)
    carriers = list(Carrier.objects.filter(active=True))
    today = Today(live_changes().given(), [carrier.name for carrier in carriers])
    try:
        posted = unpacked(request.POST) if request.method == "POST" else None
    except ValueError:
        messages.error(request, _("The study has too many changes. Go back, and remove some."))
        return redirect(request.get_full_path())
    form = StudyForm(posted, today, design, {"name": name, **period._asdict()})
    if form.is_valid():
        design, name = form.design(), form.cleaned_data["name"]
        try:
            study = start_study(
                name, form.period, design.scenarios(), design.stored(), request.user
            )
        except Refused as error:
            form.add_error(None, str(error))
        else:
            for warning in far_depots(design, _bookings(form.period)):
                messages.warning(request, warning)
            return redirect("insight:lab_study", study.pk)
    context = {
        "form": form,
        "faults": list(form.faults()),
        "live": in_full(today.live),
        "presets": [
            (marked(KNOBS["preset"].shown(key), today.live), in_plain_words(terms))
            for key, terms in PRESETS.items()
        ],
        "hints": {key: knob.hint for key, knob in KNOBS.items() if key in SWEEP_HINTS},
        "most": MOST_SCENARIOS - 1,
        "usual": {key: list(map(knob.typed, knob.usual)) for key, knob in KNOBS.items()},
        "map_data": [{"name": each.name, "at": [each.lat, each.lon]} for each in carriers],
    }
    if not {"first", "last"} & form.errors.keys():
        context |= _counted(DaysForm(period._asdict() if posted is None else posted))
    return render(request, "insight/lab/new.html", context)


@for_planners
@require_GET
def count(request: UserRequest) -> HttpResponse:
    return render(request, "insight/lab/count.html", _counted(DaysForm(request.GET)))


def _counted(days: DaysForm) -> dict[str, Any]:
    if not days.is_valid():
        return {"days": days}
    return {"days": days, "count": _bookings(days.period).count()}


def _bookings(period: Period) -> QuerySet[Booking]:
    start, end = period.moments()
    bookings = Booking.objects.filter(airport_time__gte=start, airport_time__lt=end)
    return bookings.filter(status=BookingStatus.ACTIVE)
