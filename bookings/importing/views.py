from collections.abc import Callable
from datetime import date, timedelta
from functools import wraps

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_http_methods, require_POST
from django_htmx.http import HttpResponseClientRefresh

from bookings.importing import jobs, limits
from bookings.importing.columns import COLUMNS, NEEDED
from bookings.importing.errors import FileError
from bookings.importing.example import example_file
from bookings.importing.forms import ColumnsForm, SettingsForm, UploadForm
from bookings.importing.models import ImportSettings, Stage, Upload
from bookings.importing.refused import as_csv, as_xlsx
from bookings.importing.storing import Counts
from bookings.models import AirportTimeRules
from tinkerplan.accounts import audit
from tinkerplan.accounts.access import UserRequest, View, for_admins, for_staff
from tinkerplan.accounts.models import Role
from tinkerplan.broker.clock import today

HEAVY = ("data", "layout", "preview", "places", "refused")
# A free worker takes a job within a second or two.
PATIENCE = timedelta(seconds=15)
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def with_upload(view: Callable[[UserRequest, Upload], HttpResponse]) -> View:
    @wraps(view)
    def found(request: UserRequest, upload_id: int) -> HttpResponse:
        jobs.forget_old()
        if upload := Upload.objects.defer(*HEAVY).filter(pk=upload_id).first():
            return view(request, upload)
        if request.headers.get("HX-Request"):
            return HttpResponseClientRefresh()
        messages.info(request, _("This upload was discarded, or is over a day old."))
        return redirect("bookings:import")

    return for_staff(never_cache(found))


@for_staff
@require_http_methods(["GET", "POST"])
def start(request: UserRequest) -> HttpResponse:
    jobs.forget_old()
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            limits.check_size(file.size)
            upload = jobs.receive(file.name, file.read(), request.user)
        except FileError as error:
            form.add_error("file", str(error))
        else:
            return redirect("bookings:upload", upload.pk)
    context = {
        "form": form,
        "settings_form": SettingsForm(instance=ImportSettings.load()),
        "uploads": Upload.objects.filter(user=request.user).defer(*HEAVY)[:10],
        "columns": [
            (column, next((group for group in NEEDED if column.name in group), ()))
            for column in COLUMNS
        ],
        "rules": AirportTimeRules.load(),
        "limits": limits,
    }
    return render(request, "importing/start.html", context)


@for_staff
@require_GET
def example(request: UserRequest) -> HttpResponse:
    return _download("example-bookings.csv", example_file(today()).encode())


@for_admins
@require_POST
def change_settings(request: UserRequest) -> HttpResponse:
    form = SettingsForm(request.POST, instance=ImportSettings.load())
    if form.is_valid() and form.has_changed():
        with transaction.atomic():
            row = form.save()
            detail = {"name": str(row), "before": form.initial, "after": form.cleaned_data}
            audit.record(request.user, "changed", row, **detail)
        messages.success(request, _("The order of dates is saved."))
    return redirect("bookings:import")


@with_upload
@require_GET
def show(request: UserRequest, upload: Upload) -> HttpResponse:
    if upload.stage == Stage.MAPPING:
        return redirect("bookings:upload_columns", upload.pk)
    if upload.busy:
        return render(request, "importing/busy.html", _progress(upload))
    if upload.stage == Stage.FAILED:
        return render(request, "importing/failed.html", {"upload": upload})
    counts = Counts(**upload.summary["counts"])
    context = {
        "upload": upload,
        "counts": counts,
        "to_write": counts.new + counts.changed + counts.cancelled,
        "days": [(date.fromisoformat(day), numbers) for day, *numbers in upload.summary["days"]],
    }
    if upload.stage == Stage.DONE:
        context["day_page"] = "desk:day" if request.user.role == Role.SERVICE else "board:day"
        return render(request, "importing/done.html", context)
    context |= {"preview": upload.preview, "map_data": upload.preview.get("map")}
    return render(request, "importing/preview.html", context)


@with_upload
@require_http_methods(["GET", "POST"])
def columns(request: UserRequest, upload: Upload) -> HttpResponse:
    if upload.stage not in jobs.AT_REST:
        return redirect("bookings:upload", upload.pk)
    layout = upload.layout
    if (sheet := request.POST.get("sheet")) in layout["sheets"]:
        jobs.choose_sheet(upload, sheet or "")
        return redirect("bookings:upload", upload.pk)
    # Columns are numbered, so a form that was made for another sheet must not be applied.
    posted = request.method == "POST" and request.POST.get("of_sheet", "") == layout["sheet"]
    form = ColumnsForm(layout, request.POST if posted else None)
    if form.is_valid():
        jobs.choose_columns(upload, form.choices(), request.user)
        return redirect("bookings:upload", upload.pk)
    return render(request, "importing/columns.html", {"upload": upload, "form": form})


@with_upload
@require_GET
def progress(request: UserRequest, upload: Upload) -> HttpResponse:
    if not upload.busy:
        return HttpResponseClientRefresh()
    return render(request, "importing/progress.html", _progress(upload))


@with_upload
@require_POST
def confirm(request: UserRequest, upload: Upload) -> HttpResponse:
    if upload.stage == Stage.PREVIEW and upload.summary["refused"] and "good" not in request.POST:
        messages.error(request, _("Nothing was stored, because rows are refused."))
    elif not jobs.confirm(upload, request.POST.get("digest", ""), request.user):
        upload.refresh_from_db(fields=["stage"])
        if upload.stage not in (Stage.STORING, Stage.DONE):
            messages.error(request, _("Nothing was stored, because the preview has changed."))
    return redirect("bookings:upload", upload.pk)


@with_upload
@require_POST
def discard(request: UserRequest, upload: Upload) -> HttpResponse:
    row = Upload.objects.filter(pk=upload.pk).only("pk")
    if row.exclude(stage=Stage.DONE).delete()[0]:
        messages.info(request, _("The upload is discarded. Nothing was stored."))
    else:
        row.delete()
        messages.info(request, _("The upload is deleted. Its bookings stay imported."))
    return redirect("bookings:import")


@with_upload
@require_GET
def refused(request: UserRequest, upload: Upload) -> HttpResponse:
    if not upload.refused:
        return redirect("bookings:upload", upload.pk)
    if request.GET.get("as") == "csv":
        return _download("refused-rows.csv", as_csv(upload.refused))
    return _download("refused-rows.xlsx", as_xlsx(upload.refused))


def _progress(upload: Upload) -> dict[str, object]:
    waiting = upload.heartbeat_at is None
    long = waiting and upload.queued_at < timezone.now() - PATIENCE
    return {"upload": upload, "waiting": waiting, "no_worker": long}


def _download(name: str, content: bytes) -> HttpResponse:
    return HttpResponse(
        content,
        content_type=XLSX if name.endswith(".xlsx") else "text/csv; charset=utf-8",
        headers={"Content-Disposition": f'attachment; filename="{name}"'},
    )
