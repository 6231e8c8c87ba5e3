"""Luggage and a promise's terms, as one would tell a customer."""

from django.utils.translation import gettext as _

from bookings.luggage import Bags
from bookings.promises import Terms
from tinkerplan.wording.formats import exact


def by_kind(bags: Bags) -> str:
    kinds = _("%d large"), _("%d medium"), _("%d small"), _("%d special")
    return ", ".join(kind % pieces for kind, pieces in zip(kinds, bags, strict=True) if pieces)


def in_plain_words(terms: Terms) -> list[str]:
    sharing = [_("May share the taxi."), _extra(terms)] if terms.shared else [_("Rides alone.")]
    if terms.max_wait_minutes:
        wait = _("Waits at most %(most)d minutes at the airport.") % {
            "most": terms.max_wait_minutes
        }
    else:
        wait = _("No wait at the airport.")
    spare = [_("Unused extra time may be added as wait.")] if terms.spare_extra_as_wait else []
    return [*sharing, wait, *spare]


def _extra(terms: Terms) -> str:
    fraction, least = terms.max_extra_fraction, terms.min_extra_minutes
    most = least if fraction == 0 else terms.max_extra_minutes
    figures = {"percent": exact(100 * (fraction or 0)), "least": least, "most": most}
    if most == 0:
        return _("The trip takes no longer than alone.")
    if fraction is None or least == most:
        return _("The trip takes at most %(most)d minutes longer.") % figures
    if least:
        text = _(
            "The trip may take %(least)d minutes longer, or %(percent)s%% if that is more, "
            "but never over %(most)d minutes."
        )
    else:
        text = _("The trip may take %(percent)s%% longer, but never over %(most)d minutes.")
    return text % figures
