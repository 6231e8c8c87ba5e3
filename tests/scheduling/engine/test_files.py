import json

import pytest

from scheduling.engine import files
from tests.problems import AMS, UTRECHT, booking, carrier, leg, planned, problem, problem_data


def refusal(tmp_path, content):
    path = tmp_path / "problem.json"
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
    with pytest.raises(files.FileError) as raised:
        files.read_problem(path)
    return str(raised.value)


def one(**fields):
    return problem_data(booking("A") | fields)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (one(pasengers=2), "bookings[0].pasengers (booking 'A'): unknown key"),
        (one() | {"extras": 1}, "extras: unknown key"),
        (problem_data(max_wait=3), "policy.max_wait: unknown key"),
        ({"version": 1}, "travel: missing"),
        (one() | {"version": 2}, "this release reads version 1, not 2"),
        (one(time="2027-03-10T08:00:00"), "time (booking 'A'): needs a UTC offset"),
        (one(time="10-03-2027 08:00"), "must be an ISO 8601 time"),
        (one(time=1804662000), "must be an ISO 8601 time"),
        (one(time="0001-01-01T00:00:00+01:00"), "between the years"),
        (one(passengers=0), "passengers (booking 'A'): must be greater than or equal to 1"),
        (one(passengers="2"), "must be a valid integer; found '2'"),
        (one(passengers=1.5), "must be a valid integer; found 1.5"),
        (one(passengers=True), "must be a valid integer"),
        (one(lat=float("nan")), "lat (booking 'A'): must be a finite number"),
        (one(lat=91), "less than or equal to 90"),
        (one(direction="from"), "must be 'to' or 'back'"),
        (one(reference="\ud800"), "bookings[0].reference"),
        (one(airport="XXQ"), "booking 'A': unknown airport 'XXQ'; the file lists AMS, RTM"),
        (one(promise="first"), "unknown promise 'first'"),
        (problem_data(booking("A"), booking("A")), "booking 'A' is listed 2 times"),
        (problem_data(carriers=[carrier(vehicles=["van"])]), "unknown vehicle 'van'"),
        (problem_data(carriers=[carrier(vehicles=["car"] * 2)]), "vehicle 'car' is listed 2"),
        (problem_data(carriers=[carrier(cost_per_km=-1)]), "fleet[0].cost_per_km"),
        (problem_data(legs=[leg(AMS, UTRECHT, 5)] * 2), "is listed 2 times"),
        (one() | {"bookings": [{}] * 100_001}, "100,001 bookings; the limit is 100,000"),
        (one() | {"bookings": [3]}, "bookings[0]: must be an object"),
        ([], "must be an object"),
        (one() | {"keep_apart": [["A", "B", "C"]]}, "keep_apart[0]: has 3 items; give at most 2"),
        (one() | {"pinned_rides": [[]]}, "pinned_rides[0]: has 0 items; give at least 1"),
        (b"", "not valid JSON"),
        (b'{"version": 1,\n}', "line 2"),
        (b'{"version": 1, "version": 1}', "the key 'version' is given twice"),
        (b'{"name": "Zo\xeb"}', "not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_problem_is_refused_with_its_cause(tmp_path, content, message):
    assert message in refusal(tmp_path, content)


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MAX_BYTES", 10**6)
    assert "limit of 1 MB" in refusal(tmp_path, b" " * (10**6 + 1))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_encodings_that_editors_save(tmp_path, encoding):
    path = tmp_path / "problem.json"
    path.write_text(
        json.dumps(one(reference="Zoë", luggage=4.0), ensure_ascii=False), encoding=encoding
    )
    assert files.read_problem(path).bookings[0].reference == "Zoë"


def test_what_is_written_reads_back_the_same(tmp_path):
    given = problem(booking("A"), booking("B", passengers=9), legs=[leg(UTRECHT, AMS, 50)])
    files.write(tmp_path / "problem.json", given)
    files.write(tmp_path / "plan.json", plan := planned(given))
    assert files.read_problem(tmp_path / "problem.json") == given
    assert files.read_plan(tmp_path / "plan.json") == plan
    written = json.loads((tmp_path / "plan.json").read_text())
    assert written["lower_bound"] is None
    assert written["drives"][0]["stops"] == [
        {"time": "2027-03-10T07:10:00+01:00", "pickup": ["A"]},
        {"time": "2027-03-10T08:00:00+01:00", "dropoff": ["A"]},
    ]
