import sys
from argparse import ArgumentParser
from getpass import getpass
from typing import Any

from django.core.management import BaseCommand, CommandError

from scheduling.setup import first_visit
from scheduling.setup.forms.users import UserForm
from scheduling.setup.users import save_user
from tinkerplan.accounts.models import Role, User
from tinkerplan.broker import changes


class Command(BaseCommand):
    help = "Add an administrator. Asks for the password, or reads it from standard input."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("email", help="where word of a failed night goes")

    def handle(self, *args: Any, username: str, email: str, **options: Any) -> None:
        if sys.stdin.isatty():
            password, again = getpass("Password: "), getpass("Password again: ")
        else:
            password = again = sys.stdin.readline().rstrip("\r\n")
        user = User(role=Role.ADMIN)
        data = {"username": username, "email": email, "role": Role.ADMIN, "is_active": True}
        form = UserForm({**data, "password1": password, "password2": again}, instance=user)
        with changes.one_at_a_time():
            if not form.is_valid():
                faults = [f"{field.label}: {error}" for field in form for error in field.errors]
                raise CommandError("\n".join(faults) or form.errors.as_text())
            save_user(user, None, password, by=user)
        first_visit.spend_token()
        self.stdout.write(f"{user.username} is an administrator.")
