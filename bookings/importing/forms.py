from django import forms
from django.utils.translation import gettext_lazy as _

from bookings.importing.decoding import check_size
from bookings.importing.errors import FileError
from bookings.importing.reading import Reading, read_bookings


class ImportForm(forms.Form):
    file = forms.FileField(
        label=_("CSV file"), widget=forms.FileInput(attrs={"accept": ".csv,.tsv,.txt,text/csv"})
    )

    def clean_file(self) -> Reading:
        upload = self.cleaned_data["file"]
        try:
            check_size(upload.size)
            return read_bookings(upload.read())
        except FileError as error:
            raise forms.ValidationError(str(error).splitlines()) from error
