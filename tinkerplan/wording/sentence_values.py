"""The names, figures and dates in a recognised English sentence, as Dutch writes them."""

import re

from django.utils.translation import gettext, pgettext, pgettext_lazy

from tinkerplan.wording.formats import local_figure, with_euro

# What `migrate` leaves in place. Whatever an administrator names reads as it was typed.
SEEDED = {
    "car": pgettext_lazy("vehicle type", "car"),
    "bus": pgettext_lazy("vehicle type", "bus"),
    "Brussels": pgettext_lazy("airport", "Brussels"),
    "Antwerp": pgettext_lazy("airport", "Antwerp"),
    "Ostend-Bruges": pgettext_lazy("airport", "Ostend-Bruges"),
}
# The placeholders that hold what somebody typed, even where it looks like a figure.
TYPED = {"reference", "booking", "name", "carrier", "firm", "user", "value", "text", "reason"}
FIGURE = re.compile(r"([+−-]?)(€?)(\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d+(?:\.\d+)?)(\s?km|%)?")
DATE = re.compile(
    r"(?:([A-Z][a-z]+) )?(\d{1,2} )?([A-Z][a-z]+)((?: \d{4})?(?:,? \d\d:\d\d(?: [A-Z]+)?)?)"
)
MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"


def seeded(name: object) -> str:
    return str(SEEDED.get(str(name), name))


def value_in_dutch(name: str, value: str) -> str:
    if name in TYPED:
        return value
    if name in ("vehicle", "vehicles", "actual"):
        return gettext(" or ").join(map(seeded, value.split(" or ")))
    if name in ("who", "names"):
        if value == "they":
            return pgettext("bookings", "they")
        return gettext(" and ").join(value.rsplit(" and ", 1))
    if found := FIGURE.fullmatch(value):
        sign, euro, digits, unit = found.groups("")
        amount = sign + local_figure(digits)
        return (with_euro(amount) if euro else amount) + unit
    if (found := DATE.fullmatch(value)) and found[3][:3].lower() in MONTHS.split():
        weekday, day, month, rest = found.groups("")
        if day or rest:
            # Django's own catalogue has these, with a short month in lower case.
            month = gettext(month.lower() if len(month) == 3 else month)
            return f"{gettext(weekday) + ' ' if weekday else ''}{day}{month}{rest}"
    return value
