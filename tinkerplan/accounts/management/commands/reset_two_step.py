from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from tinkerplan.accounts import two_step
from tinkerplan.accounts.models import User


class Command(BaseCommand):
    help = "Turn off the two-step login of a user who has lost their phone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if not user:
            raise CommandError(f"There is no user {username}.")
        if not two_step.turn_off(user, by=None):
            raise CommandError(f"{username} does not use two-step login.")
        self.stdout.write(f"{username} is logged out, and can log in with the password alone.")
