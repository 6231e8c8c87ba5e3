import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils import timezone

from bookings.models import Booking
from scheduling.privacy import erasing, finding, wording
from scheduling.privacy.export import export
from scheduling.privacy.to_come import still_to_come, why_not
from scheduling.privacy.traces import with_parts
from tinkerplan.broker.clock import broker_zone


class Command(BaseCommand):
    help = "Finds a customer's bookings, and exports or erases those that you name."

    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        find = actions.add_parser("find", help="list the bookings that match")
        find.add_argument("text", help="an e-mail address, phone number, name or reference")
        write = actions.add_parser("export", help="write all that is held on these bookings")
        write.add_argument(
            "--to", type=Path, required=True, help="the JSON file, which must be new"
        )
        erase = actions.add_parser("erase", help="erase these bookings' details for good")
        erase.add_argument("--yes", action="store_true", help="without it, they are only listed")
        for action in write, erase:
            action.add_argument("references", nargs="+", metavar="REFERENCE")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            with timezone.override(broker_zone()):
                getattr(self, f"_{options['action']}")(options)
        except (erasing.RefusedError, finding.TooManyError) as error:
            raise CommandError(str(error)) from error

    def _find(self, options: dict[str, Any]) -> None:
        if not options["text"].strip() or not (found := finding.find(options["text"])):
            raise CommandError("No booking matches.")
        for one in found:
            self._list(one.lead, one.why)

    def _export(self, options: dict[str, Any]) -> None:
        ids, path = self._chosen(options["references"]), options["to"]
        try:
            with open(path, "xb", opener=lambda name, how: os.open(name, how, 0o600)) as file:
                file.write(export(ids, None))
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
        self.stdout.write(f"Wrote {path}.")

    def _erase(self, options: dict[str, Any]) -> None:
        ids = self._chosen(options["references"])
        waiting = still_to_come(list(with_parts(ids)))
        if not options["yes"]:
            raise CommandError("Nothing was erased. If these are the right bookings, add --yes.")
        rest = Booking.objects.filter(pk__in=ids).exclude(reference__in=waiting)
        if over := list(rest.values_list("pk", flat=True)):
            for line in wording.outcome(erasing.erase_on_request(over, None)):
                self.stdout.write(line)
        if waiting:
            raise CommandError(why_not(waiting))

    def _chosen(self, references: list[str]) -> list[int]:
        named = Booking.objects.in_bulk(references, field_name="reference")
        if unknown := [name for name in references if name not in named]:
            raise CommandError(f"No booking has the reference {', '.join(unknown)}.")
        ids = [booking.lead_id or booking.pk for booking in named.values()]
        if not (leads := finding.with_linked(ids)):
            raise CommandError("These bookings have been erased already.")
        for lead in leads:
            self._list(lead, "" if lead.pk in ids else "The trip the other way")
        return [lead.pk for lead in leads]

    def _list(self, lead: Booking, why: str) -> None:
        day = timezone.localdate(lead.airport_time)
        cells = lead.reference, day, lead.name, lead.email, lead.phone, lead.city, why
        self.stdout.write("\t".join(map(str, cells)).rstrip())
