import re
from contextlib import suppress

import phonenumbers

DUTCH_MOBILE = re.compile(r"(?:0|\+31 ?|0031 ?)?6[ -]?([0-9]{8})")


def international(number: str, country: str) -> str | None:
    """As +31612345678. Without a country code it is tried as the home country's first."""
    # Most numbers are, and no Belgian one looks like it. The library is slow on a big import.
    if mobile := DUTCH_MOBILE.fullmatch(number):
        return f"+316{mobile[1]}"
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
