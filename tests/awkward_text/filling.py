"""An installation with awkward text wherever a user can type. Each column's text has a number."""

from decimal import Decimal
from uuid import uuid4

from django.apps import apps

from bookings.importing import jobs
from bookings.saving import save_orders
from carriers.drivers.models import Assignment, Driver, Vehicle
from scheduling.disruptions.drop_outs import drop_out
from scheduling.engine.overrides.commands import read_command
from scheduling.plans.answering import decline
from scheduling.plans.models import Plan
from scheduling.plans.overriding import propose_override
from scheduling.plans.proposals import accept
from scheduling.plans.publishing import publish
from scheduling.plans.taking_in import propose_take_in
from scheduling.statements.models import Correction, Settlement
from scheduling.telling.links import token_of
from scheduling.telling.models import Call
from tests.bookings.importing.files import table
from tests.factories import local, make_order
from tests.test_permissions import DAY

# Written straight to the database, so that no form's tidying stands in the way.
STORED = {
    "accounts.User": "username first_name last_name",
    "accounts.Token": "name",
    "broker.Broker": "name phone tile_url tile_attribution",
    "bookings.Airport": "name aliases meeting_point meeting_point_nl",
    "bookings.Flight": "number",
    "bookings.Booking": "name address city notes",
    "carriers.VehicleType": "name",
    "carriers.Carrier": "name phone address city",
    "availability.DateException": "note",
    "drivers.Driver": "name phone",
    "drivers.Vehicle": "plate",
    "studies.Study": "name",
    "studies.Scenario": "name",
    "calibration.Calibration": "name",
}
GIVEN = "reference override decline drop_out call correction settlement file cell title"
COLUMNS = [f"{model}.{name}" for model, names in STORED.items() for name in names.split()]
COLUMNS += GIVEN.split()
# What matters most is in front, because short columns cut the rest off.
MARKUP = "\"'><z-z z-z></script></textarea><z-z> z-z="
TEMPLATES = "{{ 6|add:7000 }}{% now 'Y' %}%(x)s%s{x}{link}"
LINES = '\\;,"\u202e\t=1\r\nBcc: z-z@example.com\r\nZ-Z:1\r\n=1'


def mark(column):
    return f"§{COLUMNS.index(column):02}"


def awkward(column, start, row=""):
    return f"{start}{mark(column)}{row}{MARKUP}{TEMPLATES}{LINES}"


def overwrite(start):
    for label, names in STORED.items():
        model = apps.get_model(label)
        for row, pk in enumerate(model.objects.values_list("pk", flat=True)):
            values = {}
            for name in names.split():
                most = model._meta.get_field(name).max_length or 999
                lead = start if most > 2 * len(start) else "="
                values[name] = awkward(f"{label}.{name}", lead, row)[:most]
            model.objects.filter(pk=pk).update(**values)


def fill(arguments, firms, admin, start):
    """Goes on from the world of test_permissions. Returns the routes' arguments."""
    carrier, rival = firms.values()
    customer = {"email": "c@example.com", "phone": "+31612345603", "language": "en"}
    orders = [
        make_order(awkward("reference", start, n)[:60], **customer | other)
        for n, other in enumerate([{}, {"direction": "back", "email": ""}])
    ]
    booking = save_orders(orders, admin, source="form").new[0].lead
    overwrite(start)
    for firm in (carrier, rival):
        firm.refresh_from_db()
        firm.email = f"firm{firm.pk}@example.com"
        firm.save()
    admin.refresh_from_db()

    plan = Plan.objects.get(pk=arguments["plan"])
    plan = accept(propose_take_in(plan), admin)
    command = {"action": "assign", "booking": booking.reference}
    for firm in (rival, carrier):
        plan = accept(propose_override(plan, read_command(command | {"carrier": firm.name})), admin)
    for rows in (plan.drives, Plan.objects.filter(pk=plan.pk)):
        rows.update(reason=awkward("override", start))
    publish(plan, admin)
    mine = plan.drives.filter(carrier=carrier)
    crew = {"driver": Driver.objects.get(), "vehicle": Vehicle.objects.get()}
    for drive in mine:
        Assignment.objects.update_or_create(crew, carrier=carrier, day=DAY, number=drive.number)

    decline(plan.drives.filter(carrier=rival), awkward("decline", start), admin)
    out, _ = drop_out(rival, admin, ends=local(f"{DAY} 23:00"), reason=awkward("drop_out", start))
    note = awkward("call", start)
    Call.objects.create(booking=booking, outcome="no_answer", note=note, user=admin, key=uuid4())
    decided = {"carrier": carrier, "made_by": admin}
    reason = awkward("correction", start)
    Correction.objects.create(month=DAY.replace(day=1), amount=Decimal(1), reason=reason, **decided)
    settled = {"day": DAY, "number": mine[0].number, "version": plan.version, "verdict": "driven"}
    Settlement.objects.create(reason=awkward("settlement", start), **settled, **decided)

    cell = awkward("cell", start)
    rows = table({"name": cell[:60]}, {"airport": cell, awkward("title", start)[:50]: ""})
    upload = jobs.receive(awkward("file", start), rows.encode(), admin)
    return arguments | {
        "version": plan.version,
        "plan": plan.pk,
        "drive": mine[0].pk,
        "drive_to_assign": mine[0].pk,
        "booking": booking.pk,
        "typed_reference": booking.reference,
        "customer_token": token_of(booking),
        "upload": upload.pk,
        "drop_out": out.pk,
    }
