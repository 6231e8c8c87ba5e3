from dataclasses import replace

from django.urls import reverse

from bookings.drafting import Drafter
from bookings.models import Booking
from bookings.orders import stored_parties
from bookings.saving import save, save_orders
from scheduling.telling.links import link_to
from tests.factories import local, make_carrier, make_order
from tests.pages import client_for, text


def test_a_replaced_link_stays_dead_and_all_parts_share_the_new_one(db, client, time_machine):
    time_machine.move_to(local("2028-03-10 12:00"))
    make_carrier()
    order, staff = make_order("A", passengers=10), client_for("service")
    save_orders([order, make_order("B")], None, source="form")
    lead, other = Booking.objects.filter(lead=None).order_by("reference")
    old = link_to(lead)
    # An edit that adds a part is under way meanwhile.
    drafter = Drafter()
    draft = drafter.draft(replace(order, passengers=20).tidied(), stored_parties(["A"])["A"])
    drafter.quote([draft])

    page = staff.post(reverse("desk:replace_link", args=[lead.pk]), follow=True)
    assert "Customer's link replaced" in text(page)
    save([draft], None, source="form")
    parts = Booking.objects.exclude(pk=other.pk)
    assert len(parts) > lead.parts > 1
    [new] = set(map(link_to, parts))
    assert new in text(page)
    assert [client.get(link).status_code for link in (old, new, link_to(other))] == [404, 200, 200]
