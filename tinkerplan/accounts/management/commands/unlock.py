from ipaddress import ip_address
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from tinkerplan.accounts import throttling, two_step
from tinkerplan.accounts.models import User


class Command(BaseCommand):
    help = "Forget the wrong passwords and codes of a user, or of a network address."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("who", help="a username, or an address such as 192.0.2.7")

    def handle(self, who: str, **options: Any) -> None:
        if user := User.objects.filter(username=who).first():
            two_step.unlock(user, by=None)
        else:
            try:
                ip_address(who)
            except ValueError:
                raise CommandError(f"{who} is neither a user nor a network address.") from None
            throttling.forgive_address(who)
        self.stdout.write(f"{who} is unlocked.")
