from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from bookings.importing.errors import FileError
from bookings.importing.limits import MAX_MB, MAX_ROWS, MAX_UNPACKED_MB, check_size
from scheduling.insight.calibration.calibrating import calibrate_live
from scheduling.insight.calibration.recorded import recorded_trips
from scheduling.insight.calibration.trips import UnfitError
from scheduling.insight.calibration.uploads import read_trips
from scheduling.insight.period_form import PeriodForm
from tinkerplan.broker.clock import broker_zone
from tinkerplan.wording.formats import figure
from tinkerplan.wording.languages import in_english
from tinkerplan.wording.sentences import translated


class FileForm(forms.Form):
    """Once valid, it has a `name` and a `result`, as has `RecordedForm`."""

    file = forms.FileField(
        label=gettext_lazy("CSV, CSV.gz or XLSX file"),
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.gz,.xlsx"}),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["file"].help_text = _(
            "At most %(rows)s rows and %(mb)d MB. Unpacked, a CSV.gz may be %(mb)d MB and a "
            "workbook %(unpacked)d MB. The file is not kept."
        ) % {"rows": figure(MAX_ROWS), "mb": MAX_MB, "unpacked": MAX_UNPACKED_MB}

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        try:
            check_size(file.size)
            with in_english():
                self.result = calibrate_live(read_trips(file.read(), broker_zone()))
        except (FileError, UnfitError) as error:
            raise forms.ValidationError(translated(error)) from error
        self.name: str = file.name
        return file


class RecordedForm(PeriodForm):
    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        try:
            with in_english():
                self.result = calibrate_live(recorded_trips(self.period))
        except UnfitError as error:
            raise forms.ValidationError(translated(error)) from error
        self.name = gettext_noop("Recorded trips, %(first)s to %(last)s") % self.period._asdict()
