"""Who gets the e-mail about a firm's drives, also while it waits in the outbox."""

from carriers.models import Carrier
from tinkerplan.accounts.models import User
from tinkerplan.outbox.models import Message
from tinkerplan.outbox.posting import drop_waiting


def firm_addresses(firm: Carrier) -> list[str]:
    return firm.notified(User.objects.filter(works_for__carrier=firm))


def firm_topic(firm: Carrier, about: str) -> str:
    return f"{about} for firm {firm.pk}"


def drop_mail_to_leavers(firm: Carrier) -> None:
    """Call it once an address has stopped being one of the firm's."""
    to_firm = Message.objects.filter(topic__endswith=firm_topic(firm, ""))
    drop_waiting(to_firm.exclude(to__in=firm_addresses(firm)))
