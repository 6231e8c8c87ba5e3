from django.conf import settings
from django.contrib import messages
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from scheduling.plans.distance_import import remove_table, replace_table
from scheduling.plans.models import DistanceTable, PlanRoads, Policy
from scheduling.setup.forms.roads import DistanceTableForm
from scheduling.setup.views.common import delete_row, posted, settings_page
from tinkerplan.accounts.access import UserRequest, for_admins
from tinkerplan.broker import changes
from tinkerplan.geo.models import RoadLeg
from tinkerplan.geo.server import server_number, shown_url

MOST_FAULTS_SHOWN = 100


# Not a `settings_page`, which would keep the database locked while the file is read.
@for_admins
def index(request: UserRequest) -> HttpResponse:
    data = posted(request)
    form = DistanceTableForm(data, None if data is None else request.FILES)
    if form.is_valid() and not form.distances.faults:
        with changes.one_at_a_time():
            table = replace_table(form.cleaned_data["file"].name, form.distances, request.user)
        messages.success(request, " ".join([_("Saved: %(name)s.") % {"name": table}, *form.notes]))
        return redirect("setup:roads")
    answers = RoadLeg.objects.filter(server=server_number(settings.OSRM_URL))
    context = {
        "form": form,
        "faults": form.distances.faults[:MOST_FAULTS_SHOWN],
        "fault_count": len(form.distances.faults),
        "table": DistanceTable.objects.first(),
        "server": shown_url(settings.OSRM_URL),
        "last_answer": settings.OSRM_URL and answers.aggregate(last=Max("fetched_at"))["last"],
        "newest": PlanRoads.objects.values("trouble", "plan__day").order_by("plan_id").last(),
        "geocoder": shown_url(settings.GEOCODER_URL),
        "policy": Policy.load(),
    }
    return render(request, "setup/roads.html", context)


@settings_page
def delete(request: UserRequest) -> HttpResponse:
    table = DistanceTable.objects.first()
    if table is None:
        return redirect("setup:roads")
    return delete_row(request, table, "setup:roads", delete=lambda _table, user: remove_table(user))


urlpatterns = [
    path("", index, name="roads"),
    path("delete/", delete, name="roads_delete"),
]
