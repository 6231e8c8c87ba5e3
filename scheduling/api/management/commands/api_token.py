from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils import timezone

from carriers.models import Carrier
from tinkerplan.accounts.models import Role, Token
from tinkerplan.accounts.tokens import TokenError, issue_token, revoke_token
from tinkerplan.broker.clock import broker_zone


class Command(BaseCommand):
    help = "Makes, lists and revokes API tokens."

    def add_arguments(self, parser: ArgumentParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        create = actions.add_parser("create", help="print a new token, which is shown only once")
        create.add_argument("name", help="the program that will use it")
        create.add_argument("--role", required=True, choices=Role.values)
        create.add_argument("--carrier", help="for the carrier role: the firm's name")
        actions.add_parser("list", help="show each token's name, role, start and last use")
        actions.add_parser("revoke", help="lock a token out").add_argument("name")

    def handle(self, *args: Any, action: str, **options: Any) -> None:
        if action == "create":
            self._create(options["name"], options["role"], options["carrier"])
        elif action == "revoke":
            self._revoke(options["name"])
        else:
            self._list()

    def _create(self, name: str, role: str, firm: str | None) -> None:
        firms = dict(Carrier.objects.values_list("name", "pk"))
        if firm is not None and firm not in firms:
            known = ", ".join(firms) or "none"
            raise CommandError(f"No carrier is named {firm!r}. There are: {known}.", returncode=2)
        try:
            _token, secret = issue_token(name, role, firms[firm] if firm else None, None)
        except TokenError as error:
            raise CommandError(f"{error.field}: {error}", returncode=2) from error
        self.stdout.write(secret)

    def _revoke(self, name: str) -> None:
        in_use = {token.name: token for token in Token.objects.filter(revoked_at=None)}
        if name not in in_use:
            raise CommandError(f"No token in use is named {name!r}.", returncode=2)
        revoke_token(in_use[name], None)
        self.stdout.write(f"Revoked {name}.")

    def _list(self) -> None:
        zone = broker_zone()
        for token in Token.objects.select_related("user", "carrier"):
            used = token.last_used_at and timezone.localtime(token.last_used_at, zone)
            cells = (
                token.name,
                f"{token.user.role} {token.carrier or ''}".strip(),
                f"{token.prefix}...",
                f"last used {used:%Y-%m-%d %H:%M}" if used else "never used",
                "works"
                if token.works
                else "revoked"
                if token.revoked_at
                else "its firm is deleted",
            )
            self.stdout.write("\t".join(cells))
