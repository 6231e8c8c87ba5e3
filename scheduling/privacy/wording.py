from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from scheduling.privacy.erasing import Outcome


def outcome(done: Outcome) -> Iterator[str]:
    """What was done, and then what the administrator should know."""
    if not done.erased:
        yield _("These bookings had been erased already.")
        return
    yield ngettext(
        "The details of %(count)d booking are erased: %(bookings)s.",
        "The details of %(count)d bookings are erased: %(bookings)s.",
        len(done.erased),
    ) % {"count": len(done.erased), "bookings": ", ".join(done.erased)}
    if done.sharing_a_stop:
        yield _(
            "Another booking has the same stop as %(bookings)s. "
            "That point on the map stays until the other is erased too."
        ) % {"bookings": ", ".join(done.sharing_a_stop)}
    if count := done.uploads_discarded:
        yield ngettext(
            "%(count)d file waiting to be imported had this customer, and was discarded.",
            "%(count)d files waiting to be imported had this customer, and were discarded.",
            count,
        ) % {"count": count}
