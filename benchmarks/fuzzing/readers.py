"""For each reader, how to make an input and what must hold once it has been read."""

import gzip
import json
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.utils.datastructures import MultiValueDict

from benchmarks.fuzzing.problems import mutated_problem
from benchmarks.fuzzing.tables import Rows, as_csv, as_xlsx, mutated_rows
from benchmarks.fuzzing.texts import damaged
from bookings.importing import storing
from bookings.importing.columns import NAMES
from bookings.importing.errors import FileError
from bookings.importing.files import read_table, weigh
from bookings.importing.headers import Choices
from bookings.importing.mappings import layout_of
from bookings.importing.models import Upload
from bookings.importing.preview import preview_of, summary_of
from bookings.importing.reading import read_bookings
from bookings.importing.refused import refused_rows
from scheduling.engine import files
from scheduling.engine.instance import Instance
from scheduling.engine.methods import METHODS, solve
from scheduling.engine.summary import summary
from scheduling.engine.validator import validate
from scheduling.insight.calibration.example import example_rows
from scheduling.insight.calibration.forms import FileForm
from scheduling.insight.calibration.keeping import keep
from scheduling.insight.calibration.pictures import charts_of
from scheduling.plans.distance_import import replace_table
from scheduling.setup.forms.roads import DistanceTableForm
from tinkerplan.accounts.models import User

BOOKINGS = [
    """reference,direction,airport,flight,flight_time,airport_time,name,phone,email,address,\
postcode,city,passengers,luggage,class,notes,status
A-1,to,AMS,XX101,2048-05-14 09:40,,Zoë,0612345678,z@example.com,Laan 1,3811 AA,,2,8,economic,,
A-2,back,AMS,XX102,2048-05-14 07:25,2048-05-14 08:30,Bram,,,Weg 2,3762,,11,40,comfort,Ring,active
A-3,to,BRU,,,2048-05-14 14:00,Daan,0470123456,,Kaai 4,B-2000,Antwerpen,1,4,economic,,""",
    """reference,direction,airport,date,flight_time,intercontinental,first_name,name,address,\
house_number,lat,lon,passengers,children,luggage,language,booked_at
1001,heen,Schiphol,14-5-2048,9.40,ja,Zoë,Fabel,Laan,1,52.0886,5.1174,2,1,8,nl,1-2-2024
1002,terug,AMS,15-5-2048,22.35,nee,Bram,Fabel,Weg,2,52.1446,5.0437,1,,4,en,""",
]
DISTANCES = "from,to,km,minutes\nNL-3511,AMS,47,40\nAMS,3511 AB,48.5,42\nNL-3811,BE-2000,140,95"


class Reader(NamedTuple):
    make: Callable[[Random], bytes]
    # Whether the file was taken. Any exception is a finding.
    take: Callable[[bytes, User], bool]


def _rows(text: str) -> Rows:
    return [line.split(",") for line in text.splitlines()]


def _bookings(write: Callable[[Random, Rows], bytes], random: Random) -> bytes:
    titles = sorted(set(NAMES.values()))
    return write(random, mutated_rows(random, _rows(random.choice(BOOKINGS)), titles))


def _import(data: bytes, user: User) -> bool:
    """No good row may hide another, and once they are stored the same file changes nothing."""
    try:
        weigh(data)
        table = read_table(data)
        upload = Upload.objects.create(user=user, data=data, layout=layout_of(table, Choices()))
        reading = read_bookings(table, Choices())
    except FileError as error:
        Upload.objects.create(user=user, data=b"", message=str(error))
        return False
    numbers = [line.number for line in table.lines]
    assert numbers == sorted(set(numbers)), "Two rows have one number."
    assert all(refusal.remedy for refusal in reading.refusals)
    upload.sheet, upload.refused = table.sheet, refused_rows(table.titles, reading)
    upload.summary, upload.preview = summary_of(reading), preview_of(reading)
    upload.save()
    if reading.drafts:
        storing.quote(reading)
        storing.store(reading, user)
        again = storing.count(read_bookings(table, Choices()).outcome)
        assert again == (0, 0, len(reading.drafts), 0), again
    return bool(reading.drafts)


def _solve(data: bytes, _user: User) -> bool:
    """Each method's plan is valid, also once it has been written and read again."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "file.json")
        path.write_bytes(data)
        try:
            problem = files.read_problem(path)
        except files.FileError as error:
            str(error).encode()
            return False
        instance = Instance(problem)
        for method in METHODS:
            files.write(path, solve(problem, method))
            plan = files.read_plan(path)
            assert not (broken := validate(instance, plan)), f"{method}: {broken[0]}"
            summary(instance, plan).encode()
    return True


def _table(random: Random, rows: Rows, titles: list[str]) -> bytes:
    return random.choice([as_csv] * 4 + [as_xlsx])(random, mutated_rows(random, rows, titles))


def _posted(data: bytes) -> MultiValueDict[str, SimpleUploadedFile]:
    return MultiValueDict({"file": [SimpleUploadedFile("file", data)]})


def _distances(data: bytes, user: User) -> bool:
    form = DistanceTableForm({}, _posted(data))
    if taken := form.is_valid() and not form.distances.faults:
        assert replace_table("file", form.distances, user).rows
    return taken


@cache
def _trips() -> list[Rows]:
    rows = [list(map(str, row)) for row in example_rows(110)]
    timed = [[*row[:4], "2048-05-14 09:00", f"2048-05-14 09:{row[4][:2]}"] for row in rows[1:]]
    return [rows, [[*rows[0][:4], "start_time", "end_time"], *timed]]


def _trips_file(random: Random) -> bytes:
    titles = ["seconds", "metres", "miles", "km", "minutes", "start_time"]
    data = _table(random, random.choice(_trips()), titles)
    packed = gzip.compress(data, mtime=0)
    return random.choice([data] * 8 + [packed, damaged(random, packed)])


def _calibrate(data: bytes, user: User) -> bool:
    form = FileForm({}, _posted(data))
    if taken := form.is_valid():
        kept = keep("file", form.result, user)
        json.dumps(kept.figures, allow_nan=False)
        kept.refresh_from_db()
        assert charts_of(kept.result)
    return taken


READERS = {
    "csv": Reader(partial(_bookings, as_csv), _import),
    "xlsx": Reader(partial(_bookings, as_xlsx), _import),
    "problem": Reader(mutated_problem, _solve),
    "distances": Reader(partial(_table, rows=_rows(DISTANCES), titles=["km", "van"]), _distances),
    "trips": Reader(_trips_file, _calibrate),
}


def input_for(reader: str, seed: int, number: int) -> bytes:
    return READERS[reader].make(Random(f"{reader} {seed} {number}"))


def try_input(reader: str, data: bytes, user: User) -> bool:
    """It leaves nothing in the database."""
    with transaction.atomic():
        taken = READERS[reader].take(data, user)
        transaction.set_rollback(True)
    return taken
