"""Stored sentences are English whoever caused them, and are shown in the reader's language."""

import json
import re

import pytest
from django.apps import apps
from django.urls import reverse

from bookings.saving import save_orders
from scheduling.engine.questions import sentences
from scheduling.engine.violations import Rule, Violation
from scheduling.plans.models import Plan, Policy
from scheduling.plans.runs import plan_days
from scheduling.statements.statement import statements_for
from tests.factories import local, make_booking, make_carrier, make_order, make_user
from tests.languages.pseudo import PLAIN, Page, disguised, has_disguise, texts, words
from tests.test_permissions import DAY
from tinkerplan.wording.languages import speaking
from tinkerplan.wording.sentences import PLACEHOLDER, translated

pytestmark = pytest.mark.usefixtures("pseudo")


def dutch(english):
    with speaking("nl"):
        return translated(english).replace("\xa0", " ")


def test_each_sentence_of_the_engine_and_the_plans_is_recognised():
    stored = re.compile("scheduling/(engine|plans/(execution|runs)|statements/reckoning)")
    chosen = [text for text in texts() if any(map(stored.match, text.files))]
    assert len(chosen) > 150
    for template in (form for text in chosen for form in text.forms):
        english = PLACEHOLDER.sub("7", template.replace("%%", "\0")).replace("\0", "%")
        assert translated(english) == english
        assert dutch(english) == disguised(english)


@pytest.mark.parametrize(
    ("english", "left", "values"),
    [
        (
            "drive 3: B1, B2: 12.5 extra minutes; at most 10.0 were promised",
            [],
            "drive 3: B1, B2: 12,5 extra minutes; at most 10,0 were promised",
        ),
        (
            "09:00:01 Cost 3,335.86: stopped on request; at most 0.4% above the best possible.\n"
            "09:00:02 Stopped by Late Planner.",
            ["late", "planner"],
            "09:00:01 Cost 3.335,86: stopped on request; at most 0,4% above the best possible.\n"
            "09:00:02 Stopped by Late Planner.",
        ),
        (
            "no car or limo is free at that time; raise a fleet's count or add a carrier",
            ["limo"],
            "",
        ),
        ("The solver crashed (signal 6). Every booking rides alone.", [], ""),
        ("1.500 is already picked up at that time.", [], ""),
        (
            "B1 has moved to Thu 4 Mar, and needs a taxi in that day's plan.",
            ["do", "mrt"],
            "B1 has moved to do 4 mrt, and needs a taxi in that day's plan.",
        ),
        ("Drive was fine", ["drive", "was", "fine"], ""),
    ],
)
def test_values_are_kept_and_what_is_unknown_stays(english, left, values):
    assert words(dutch(english)) == left
    assert dutch(english).translate(PLAIN) == (values or english)


@pytest.mark.parametrize(
    ("rule", "message", "who"),
    [
        (Rule.NOT_SHARED, "was promised a ride alone", ("B1", "B2")),
        (Rule.KEEP_TOGETHER, "must ride together", ("B1", "B3")),
        (Rule.EXTRA, "2.0 extra minutes; at most 1.0 were promised", ("B1",)),
        (Rule.AIRPORT_TIME, "reaches the airport 3.0 minutes late", ("B2",)),
        (Rule.AVAILABLE_HOURS, "would have left its depot 5 minutes ago", ()),
        (Rule.SEATS, "9 passengers; a bus takes 8", ()),
    ],
)
def test_why_not_together_is_translated_whole(rule, message, who):
    english = sentences.impossible(["B1", "B2"], False, Violation(rule, message, references=who))
    assert words(dutch(english)) == []


def test_a_dutch_planners_day_stores_only_english_and_reads_in_both(client, db, time_machine):
    time_machine.move_to(local(f"{DAY} 01:00"))
    make_carrier()
    planner = make_user("planner")
    make_booking(f"{DAY} 12:00", reference="B1")
    make_booking(f"{DAY} 15:00", reference="B2", passengers=9)
    plan_days([DAY], publish=True)
    with speaking("nl"):
        client.force_login(planner)
        order = make_order("B3", postcode="3511 AB", city="Groningen")
        (doubtful,) = save_orders([order], planner, source="form").new

    def edit(**command):
        base = Plan.objects.latest("version").version
        sent = {"base": base, "command": json.dumps(command), "reason": "-"}
        shown = client.post(reverse("board:preview", args=[DAY]), sent).json()["dialog"]
        if digest := re.search(r'name="digest" value="(\w+)"', shown):
            done = client.post(reverse("board:edit", args=[DAY]), sent | {"digest": digest[1]})
            assert done.status_code == 200
        return shown

    pages = [
        edit(action="take_in"),
        edit(action="split", bookings=["B1"]),
        edit(action="shift", booking="B1", pickup=f"{DAY}T11:50:00+01:00"),
        *(client.get(reverse(f"board:{n}", args=[DAY])) for n in ("day", "review", "log")),
    ]
    Policy.objects.update(road_factor=1.4)
    pages += [
        edit(action="restore", version=1),
        client.get(reverse("board:history", args=[DAY])),
        client.get(reverse("bookings:detail", args=[doubtful.lead.pk])),
    ]
    read = " ".join(text for page in pages for text in Page(getattr(page, "text", page)).read)
    for sentence in [
        "the largest vehicle has 8 seats",
        "already rides alone",
        "reaches the airport",
        "Reading the bookings",
        "cannot come back exactly as it was",
        "Correct one of the two",
    ]:
        assert (disguised(sentence) in read, sentence in read) == (True, False), sentence

    with speaking("nl"):
        (line, *_others) = statements_for(DAY.replace(day=1)).firms.popitem()[1].lines
        assert (line.why, line.explanation) == ("Not over yet.", disguised("Not over yet."))
    rows = {model: str(list(model._base_manager.values())) for model in apps.get_models()}
    assert [model for model, stored in rows.items() if has_disguise(stored)] == []
    assert "reaches the airport" in rows[apps.get_model("plans.Drive")]
