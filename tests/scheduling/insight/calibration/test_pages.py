import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from playwright.sync_api import expect

from scheduling.insight.calibration.formula import Formula
from scheduling.insight.calibration.models import Calibration
from scheduling.plans.models import Policy
from tests.pages import client_for, log_in, text
from tests.scheduling.insight.calibration.made_up import LIVE, as_file, rows
from tinkerplan.accounts.models import AuditEntry

URL = "/insight/calibration/"


def upload(client, data, name="trips.csv"):
    return client.post(URL, {"file": SimpleUploadedFile(name, data)}, follow=True)


def apply(client, shown, *also):
    url = f"{URL}{shown.context['calibration'].pk}/apply/"
    return client.post(url, {"seen": shown.context["stamp"], "also": also}, follow=True)


def test_apply_takes_only_what_is_ticked_and_what_was_shown(db):
    admin = client_for("admin")
    shown = upload(admin, admin.get(f"{URL}example.csv").content, "<b>trips.csv")
    calibration = Calibration.objects.get()
    assert b"<b>" not in shown.content
    assert shown.context["warnings"] == []
    assert Formula.of(Policy.load()) == LIVE

    assert "Applied to the planning policy" in text(apply(admin, shown, "risk"))
    fitted, policy = calibration.result.fitted, Policy.load()
    assert fitted.handling == pytest.approx([0.5, 0.2], abs=0.04)
    assert (policy.handling_minutes_per_passenger, policy.safety_margin_percent) == (0, 0)
    entry = AuditEntry.objects.get(subject_type="plans.policy", user=admin.user)
    assert entry.detail["before"] == {"road_factor": 1.28, "speed_base": 20.7, "speed_log": 13.05}
    assert entry.detail["after"] == {name: getattr(fitted, name) for name in entry.detail["before"]}

    again = apply(admin, shown, "handling", "margin")
    assert "Nothing was applied. The planning policy has changed" in text(again)
    assert Policy.load().safety_margin_percent == 0
    apply(admin, again, "handling", "margin")
    assert Formula.of(Policy.load()) == fitted

    listed = admin.post(f"{URL}{calibration.pk}/delete/", follow=True)
    assert "No calibrations yet" in text(listed)
    assert Formula.of(Policy.load()) == fitted


def test_values_outside_the_policy_are_neither_stored_nor_clipped(db):
    admin, slow = client_for("admin"), rows()
    for row in slow[::8]:
        row["minutes"] *= 4
    for made, fault, offered in [
        (rows(factor=0.97), "road factor must be between 1 and 5", False),
        (slow, "safety margin percent must be between 0 and 200", True),
    ]:
        shown = upload(admin, as_file(made))
        assert fault in text(shown)
        assert (b'name="seen"' in shown.content) == offered
        assert b'value="margin"' not in shown.content
        assert f"Nothing was applied. The {fault}" in text(apply(admin, shown, "margin"))
        assert Formula.of(Policy.load()) == LIVE
    assert not Calibration.objects.exclude(applied_at=None)
    assert "tick" in text(apply(admin, shown))
    apply(admin, shown, "risk")
    assert Policy.load().road_factor == 1.4


def test_times_that_would_be_too_short_are_applied_only_knowingly(db):
    admin = client_for("admin")
    shown = upload(admin, as_file(rows(noise=0.2)))
    calibration = Calibration.objects.get()
    result = calibration.result
    needed = result.fitted_score.margin
    refused = text(apply(admin, shown))
    assert f"Nothing was applied. This formula needs a safety margin of {needed}%" in refused
    assert Formula.of(Policy.load()) == LIVE

    # A wider margin is enough, and is not given up by default.
    Policy.objects.update(safety_margin_percent=needed + 1)
    shown = admin.get(f"{URL}{calibration.pk}/")
    assert b'value="margin">' in shown.content
    assert b'value="risk"' not in shown.content
    applied = apply(admin, shown)
    assert "Applied to the planning policy" in text(applied)

    # Speeds that were fitted next to handling times are too fast without them.
    fitted = result.fitted.model_copy(update={"handling_minutes_per_passenger": 1})
    within = result.model_copy(update={"fitted": fitted, "handling_within": True})
    Calibration.objects.update(figures=within.model_dump(mode="json"))
    assert "Nothing was applied. The speeds were fitted" in text(apply(admin, applied))
    apply(admin, applied, "risk")
    assert AuditEntry.objects.filter(action="applied").last().detail["risks"]


def test_warnings_and_refusals(db, settings):
    planner, settings.OSRM_URL = client_for("planner"), "http://roads.invalid"
    live = rows(factor=1.28, base=20.7, gain=13.05, noise=0.05)
    shown = text(upload(planner, as_file([row | {"from_lon": -74, "to_lon": -74} for row in live])))
    for said in ("not clearly", "from your nearest airport", "only the fallback", "Only an adm"):
        assert said in shown
    assert "there are 5" in text(upload(planner, as_file(rows(5))))
    period = {"recorded": "", "first": "2028-03-01", "last": "2028-03-02"}
    assert "there are 0" in text(planner.post(URL, period))
    assert "before the first" in text(planner.post(URL, period | {"last": "2028-02-01"}))
    assert Calibration.objects.count() == 1


def test_the_command_prints_the_fit_and_changes_nothing(db, tmp_path, capsys):
    file, before = tmp_path / "trips.csv", list(Policy.objects.values())
    file.write_bytes(as_file(rows(), ";"))
    call_command("calibrate", file)
    assert "km = 1.4 × straight km; km/h = max(20, 25 + 10 × ln km)" in capsys.readouterr().out
    assert (list(Policy.objects.values()), Calibration.objects.count()) == (before, 0)
    file.write_bytes(b"%PDF-1.7")
    for path, said in [(file, "PDF"), (tmp_path, "Cannot read")]:
        with pytest.raises(CommandError, match=said) as raised:
            call_command("calibrate", path)
        assert raised.value.returncode == 2


def test_upload_look_and_apply_in_a_browser(page, live_server):
    log_in(page, live_server, client_for("admin"))
    page.goto(live_server.url + URL)
    file = {"name": "trips.csv", "mimeType": "text/csv", "buffer": as_file(rows(noise=0.1))}
    page.get_by_label("CSV, CSV.gz or XLSX file").set_input_files(file)
    page.get_by_role("button", name="Fit to this file").click()
    expect(page.locator('[data-chart="drawn"]')).to_have_count(4, timeout=30_000)
    expect(page.locator("[data-chart]").first.locator(".scatterlayer .point")).to_have_count(120)
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_text("Applied to the planning policy")).to_be_visible()
    result, policy = Calibration.objects.get().result, Policy.load()
    assert Formula.of(policy) == result.fitted != LIVE
    assert policy.safety_margin_percent == result.fitted_score.margin > 0
