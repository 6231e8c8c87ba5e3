from datetime import timedelta

from tests.factories import make_user
from tests.tinkerplan.accounts.visits import Visitor, all_tables
from tinkerplan.accounts.tokens import issue_token, use_token


def test_a_session_lasts_while_it_is_used_but_not_for_ever(planner, clock):
    working, away, carrier = Visitor(), Visitor(), Visitor()
    for visitor, user in (working, planner), (away, planner), (carrier, make_user("carrier")):
        visitor.log_in(user)
    for _ in range(2):
        clock.shift(timedelta(hours=11))
        assert working.is_in
    assert not away.is_in
    for lasts in (True, True, False):
        clock.shift(timedelta(days=13))
        assert carrier.is_in == lasts


def test_no_table_holds_an_api_token(db):
    token, secret = issue_token("Shop", "service", None, None)
    assert use_token(secret) == token
    assert token.digest in all_tables()
    assert secret[10:] not in all_tables()
