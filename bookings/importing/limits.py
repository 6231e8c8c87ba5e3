from django.utils.translation import gettext as _

from bookings.importing.errors import FileError
from tinkerplan.wording.formats import figure

MB = 1024 * 1024
MAX_MB = 20
MAX_BYTES = MAX_MB * MB
MAX_UNPACKED_MB = 200
MAX_ROWS = 100_000
MAX_COLUMNS = 200
MAX_TITLE_ROWS = 30
# Four times what Excel allows in a cell, which leaves room for characters written as _x000D_.
MAX_CELL = 4 * 32_767
MAX_SHEET_NAME = 200


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise FileError(_("The file is larger than %(mb)d MB. Split it.") % {"mb": MAX_MB})


def too_many_rows() -> FileError:
    return FileError(
        _("The file has more than %(rows)s rows. Split it.") % {"rows": figure(MAX_ROWS)}
    )


def too_many_columns() -> FileError:
    return FileError(_("The file has more than %(most)d columns.") % {"most": MAX_COLUMNS})
