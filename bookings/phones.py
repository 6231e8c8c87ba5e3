import re
from contextlib import suppress

import phonenumbers


def international(number: str, country: str) -> str | None:
    """As +31612345678. Without a country code it is tried as the home country's first."""
    # The library would dial letters as on a keypad.
    if any(map(str.isalpha, number)):
        return None
    found = []
    for region in ("BE", "NL") if country == "BE" else ("NL", "BE"):
        with suppress(phonenumbers.NumberParseException):
            parsed = phonenumbers.parse(number, region)
            found.append(phonenumbers.format_number(parsed, phonenumbers.PhoneNumberFormat.E164))
            if phonenumbers.is_valid_number(parsed):
                return found[-1]
    # A mobile range that is newer than the library's list.
    return next((text for text in found if re.fullmatch(r"\+316[0-9]{8}", text)), None)
