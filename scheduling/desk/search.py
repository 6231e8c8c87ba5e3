import re

from django.db.models import Q


def matching(text: str) -> Q:
    """Bookings with every word in their name or reference, or with this phone number."""
    found = Q()
    for word in text.split():
        found &= Q(name__icontains=word) | Q(reference__icontains=word)
    if re.fullmatch(r"[0-9+()\s.-]+", text):
        # Numbers are stored with a country code, in place of the zero that people dial.
        digits = re.sub(r"\D", "", text.replace("(0)", "")).lstrip("0")
        if len(digits) >= 3:
            found |= Q(phone__contains=digits)
    return found
