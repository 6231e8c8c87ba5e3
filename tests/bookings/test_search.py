import pytest
from django.db import connection

from bookings.models import Booking
from bookings.search import matching
from tests.factories import make_booking
from tinkerplan.database.paging import long_page


@pytest.mark.postgres
def test_no_search_reads_every_booking(db):
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL enable_seqscan = off")
    for text in ("Zoë", "Fabellaan 12", "3511ab", "06 1234 5678", "hv 0077", "hv0077"):
        plan = Booking.objects.filter(matching(text)).order_by().explain()
        assert "Bitmap Index Scan on booking_details_trigrams" in plan, text
        assert "Seq Scan" not in plan, text


def test_a_long_list_is_counted_only_some_way_ahead(db):
    rows = [make_booking(f"2028-03-14T0{hour}:00") for hour in range(7)]
    parts = [Booking.objects.filter(pk__gte=rows[4].pk), Booking.objects.filter(pk__lt=rows[4].pk)]

    def shown(number):
        page = long_page(parts, number, 2, ahead=4)
        counted = page.paginator.count, page.paginator.object_list.more
        return [rows.index(row) for row in page], *counted

    assert shown("") == shown("0x") == ([4, 5], 4, True)
    assert shown("2") == ([6, 0], 6, True)
    assert shown("3") == ([1, 2], 7, False)
    assert shown("4") == shown("99") == ([3], 7, False)
