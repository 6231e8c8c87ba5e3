import re
from datetime import timedelta

import pytest
from django.urls import reverse

from tests.factories import make_user
from tests.pages import text
from tests.stand_ins.smtp import smtp  # noqa: F401
from tests.tinkerplan.accounts.visits import NEW, PASSWORD, PHRASE, STEP, Visitor, all_tables
from tinkerplan.accounts.models import User
from tinkerplan.accounts.tokens import issue_token
from tinkerplan.outbox.delivering import deliver_due
from tinkerplan.outbox.models import Message


@pytest.fixture
def ask(smtp, settings):  # noqa: F811
    settings.BASE_URL = "https://plan.example.com"

    def link():
        Visitor().send("forgotten", email="NIGHT@example.com")
        deliver_due()
        return re.search(r"http\S+", smtp.messages[-1].get_content())[0]

    return link


def works(link):
    return "You log in as" in text(Visitor().get(link, follow=True))


def test_a_link_changes_the_password_once_and_is_no_way_past_the_code(planner, ask, clock):
    elsewhere, visitor = Visitor(), Visitor()
    elsewhere.log_in(planner)
    app, _codes = elsewhere.set_up()
    link = ask()
    assert link.startswith("https://plan.example.com/accounts/reset/")
    assert link.split("/")[-2] not in all_tables()

    clock.shift(timedelta(minutes=59))
    assert visitor.post(visitor.get(link).url, NEW).url == reverse("accounts:login")
    assert (works(link), visitor.is_in, elsewhere.is_in) == (False, False, False)
    assert visitor.log_in(planner).status_code == 200
    assert visitor.log_in(planner, PHRASE).url == reverse("accounts:code")
    clock.shift(STEP)
    visitor.send("code", code=app.code())
    assert visitor.is_in


def test_what_ends_a_link(planner, ask, clock):
    def let_in_again():
        planner.deactivate()
        User.objects.update(is_active=True)

    for end in (
        lambda: clock.shift(timedelta(minutes=61)),
        let_in_again,
        lambda: Visitor().log_in(planner),
        lambda: User.objects.update(email="other@example.com"),
    ):
        clock.shift(timedelta(minutes=16))
        assert works(link := ask())
        end()
        assert not works(link)


def test_the_answer_tells_nothing_and_no_mailbox_is_flooded(planner, smtp):  # noqa: F811
    left, token = make_user("service"), issue_token("Shop", "service", None, None)[0]
    left.deactivate()
    User._base_manager.filter(pk__in=[left.pk, token.user_id]).update(email="left@example.com")
    answers = {
        text(Visitor().send("forgotten", email=address)).replace(address, "")
        for address in ("left@example.com", "unknown@example.com", *[planner.email] * 5)
    }
    assert len(answers) == 1
    assert [message.to for message in Message.objects.all()] == ["night@example.com"]
    assert Visitor().send("forgotten", email=planner.email).status_code == 429

    # The address changes while the mail waits: the old mailbox must get no link.
    visitor = Visitor()
    visitor.log_in(planner)
    assert "Another user" in text(
        visitor.send("email", email="left@example.com", password=PASSWORD)
    )
    visitor.send("email", email="new@example.com", password=PASSWORD)
    deliver_due()
    assert (smtp.messages, Message.objects.get().status) == ([], "failed")


def test_without_a_mail_server_the_page_says_what_to_do(planner):
    assert "ask an administrator" in text(Visitor().send("forgotten", email=planner.email))
    assert not Message.objects.exists()
