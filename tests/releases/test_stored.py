"""What each release stored must open, whole, in this one. See docs/testing.md."""

import json
from datetime import date, datetime

import pytest
from django.conf import global_settings
from django.test import Client
from django.urls import reverse
from django_otp.oath import totp

from bookings.importing import jobs
from bookings.importing.models import Upload
from bookings.models import Booking
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan as Solution
from scheduling.engine.validator import validate
from scheduling.insight.calibration.models import Calibration
from scheduling.insight.studies.models import Study
from scheduling.insight.studies.snapshots import snapshot_of
from scheduling.plans.drive_digests import digests_of
from scheduling.plans.models import Plan, PlanDigests
from scheduling.plans.stored_roads import whole_problem
from scheduling.statements.models import ClosedMonth
from scheduling.statements.statement import statements_for
from tests.fixtures.scratch import scratch  # noqa: F401
from tests.releases.stored import DATA, FACTS, FOLDER, HASHES, migration_hashes, releases
from tests.tinkerplan.backups.archives import read, run
from tinkerplan.accounts import two_step
from tinkerplan.accounts.models import User
from tinkerplan.backups.schema import current_models
from tinkerplan.backups.values import fields_of, kind_of, stored_rows
from tinkerplan.version import VERSION


def moved(release, tables):
    """Change a release's rows here as later migrations are meant to, with the reason. Such as:

    if release == "0.1.0":
        for row in tables["bookings_booking"]:
            row["mobile"] = row.pop("phone")  # bookings.0042 renames it.
    """
    return tables


def test_this_release_has_a_data_set_and_no_released_migration_was_edited():
    assert VERSION in releases()
    now = set(migration_hashes())
    for release in releases():
        then = (FOLDER / release / HASHES).read_text().splitlines()
        assert then
        assert [line.split()[1] for line in then if line not in now] == [], "add a new one instead"


@pytest.mark.slow
@pytest.mark.both_databases
@pytest.mark.parametrize("release", releases())
def test_a_stored_data_set_opens_whole(release, scratch, settings, time_machine):  # noqa: F811
    facts = json.loads((FOLDER / release / FACTS).read_text())
    time_machine.move_to(datetime.fromisoformat(facts["now"]))
    scratch(migrated=False)
    run("restore", FOLDER / release / DATA, "--moving")
    settings.SECRET_KEY = (settings.HOME / "secret_key").read_text()
    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS

    assert lost(moved(release, read(FOLDER / release / DATA)[1])) == []
    documents_still_hold()
    keys_still_work(facts)
    pages_answer(facts)

    highest, upload = Booking.objects.latest("pk").pk, Upload.objects.get(stage="preview")
    assert jobs.confirm(upload, upload.digest, upload.user)
    assert Booking.objects.get(reference="A-2").pk > highest


def lost(tables):
    """The stored values that the database no longer has. It may have more."""
    models, found = current_models(), []
    for name, rows in tables.items():
        if rows and name not in models:
            found.append(name)
        elif rows:
            fields, key = fields_of(models[name]), models[name]._meta.pk.column
            now = [dict(zip(fields, row, strict=True)) for row in stored_rows(models[name])]
            by_key = {row[key]: row for row in now}
            found += [
                (name, row[key], column, value)
                for row in rows
                for column, value in row.items()
                if not same(fields.get(column), value, by_key.get(row[key], {}).get(column, ...))
            ]
    return found


def same(field, then, now):
    if field and kind_of(field) == "JSONField" and then and isinstance(now, str):
        return json.loads(then) == json.loads(now)
    return then == now


def documents_still_hold():
    for plan in Plan.objects.all():
        solution = Solution.model_validate(plan.solution)
        assert validate(Instance(whole_problem(plan)), solution) == [], plan
    # Were these to differ, carriers would be asked again to accept drives that have not changed.
    kept = {row.pk: dict(row.drives) for row in PlanDigests.objects.all()}
    assert kept == digests_of(kept) != {}
    assert not statements_for(ClosedMonth.objects.get().month).together().changes
    assert snapshot_of(Study.objects.get(name="Waiting")).bookings_count


def keys_still_work(facts):
    for link, words in facts["links"].items():
        assert words in Client().get(link).text, link
    api = Client(headers={"authorization": f"Bearer {facts['token']}"})
    booking = api.get(reverse("api:booking", args=[facts["reference"]])).json()
    assert booking["reference"] == facts["reference"]
    login = {"username": facts["users"]["planner"], "password": facts["password"]}
    assert Client().post(reverse("accounts:login"), login).status_code == 302
    careful = User.objects.get(username=facts["two_step"]["user"])
    assert two_step.use_app_code(careful, f"{totp(bytes.fromhex(facts['two_step']['key'])):06}")
    assert two_step.use_recovery_code(careful, facts["two_step"]["code"])


def pages_answer(facts):
    day, study = date.fromisoformat(facts["day"]), Study.objects.get(name="Finished").pk
    month = ClosedMonth.objects.get().month
    pages = {
        "admin": [("setup:index",), ("setup:users",), ("setup:tokens",), ("setup:roads",)],
        "planner": [
            *(("board:days",), ("insight:savings",), ("insight:service",), ("firms:list",)),
            *((f"board:{name}", day) for name in ("day", "data", "history")),
            ("board:version", day, 2),
            ("insight:lab_study", study),
            ("insight:calibration_result", Calibration.objects.get().pk),
            ("statements:overview_month", month),
        ],
        "service": [
            *((f"desk:{name}",) for name in ("queue", "calls", "outbox", "disruptions")),
            ("desk:day", day),
            ("bookings:list",),
            ("bookings:upload", Upload.objects.get(stage="preview").pk),
        ],
        "carrier": [("portal:day", day), ("portal:availability",), ("statements:mine",)],
    }
    for role, names in pages.items():
        client = Client()
        client.force_login(User.objects.get(username=facts["users"][role]))
        for name, *arguments in names:
            assert client.get(reverse(name, args=arguments), follow=False).status_code == 200, name
