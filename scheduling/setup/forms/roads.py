from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from bookings.importing.errors import FileError
from bookings.importing.files import read_table
from bookings.importing.limits import MAX_MB, MAX_ROWS, check_size
from bookings.importing.tables import no_header
from scheduling.plans.distance_import import Distances, has_columns, read_distances
from tinkerplan.wording.formats import figure


class DistanceTableForm(forms.Form):
    file = forms.FileField(
        label=gettext_lazy("CSV or XLSX file"),
        widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,.xlsx"}),
    )

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.distances = Distances()
        self.notes: list[str] = []
        self.fields["file"].help_text = _(
            "At most %(mb)d MB and %(rows)s rows. It is taken whole or not at all, "
            "and applies from the next run."
        ) % {"mb": MAX_MB, "rows": figure(MAX_ROWS)}

    def clean_file(self) -> UploadedFile:
        file = self.cleaned_data["file"]
        columns = _("Start the file with a row that names each column once: from, to, km, minutes.")
        try:
            check_size(file.size)
            table = read_table(file.read())
        except FileError as error:
            # That one lists the columns of bookings.
            message = columns if error.args == no_header().args else str(error)
            raise forms.ValidationError(message) from error
        if not has_columns(table.titles):
            raise forms.ValidationError(columns)
        if not table.lines:
            raise forms.ValidationError(_("The file has no rows under its column names."))
        self.distances, self.notes = read_distances(table.titles, table.lines), table.notes
        return file
