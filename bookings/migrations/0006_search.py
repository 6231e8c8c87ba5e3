from django.db import migrations

from tinkerplan.trigrams import trigram_indexes

# As `bookings.search.Details` writes it.
TEXT = " || '  ' || ".join(
    ("reference", "email", "untimed_flight", "name", "address", "postcode", "city")
)
BARE = f"regexp_replace(normalize({TEXT}, NFD), '[\u0300-\u036f]', '', 'g')"
SLOW = f"lower(translate({BARE}, 'øØłŁđĐħĦ\u0131\u2018\u2019', 'oollddhhi'''''))"
DETAILS = f"CASE WHEN octet_length({TEXT}) = length({TEXT}) THEN lower({TEXT}) ELSE {SLOW} END"


class Migration(migrations.Migration):
    dependencies = [("bookings", "0005_following_reports")]

    operations = [
        trigram_indexes(
            booking_details_trigrams=("bookings_booking", DETAILS),
            booking_phone_trigrams=("bookings_booking", "phone"),
            flight_number_trigrams=("bookings_flight", "number"),
        )
    ]
