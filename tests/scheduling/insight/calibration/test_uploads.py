import gzip
import io
from datetime import datetime

import openpyxl
import pytest

from bookings.importing import limits
from bookings.importing.errors import FileError
from scheduling.insight.calibration import uploads
from scheduling.insight.calibration.uploads import read_trips
from tests.scheduling.insight.calibration.made_up import ZONE

PLACES, ENDS = "from_lat,from_lon,to_lat,to_lon", "52.1,5.1,52.3,4.76"
PLAIN = f"{PLACES},minutes,km\n{ENDS},42.5,40.25\n"
DUTCH = "Van breedtegraad;Van lengtegraad;Naar lat;Naar lon"


def read(data):
    return read_trips(data.encode() if isinstance(data, str) else data, ZONE)


def workbook():
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["reference", "direction", "airport", "passengers", "luggage"])
    book.active.append(["A", "to", "AMS", 1, 4])
    sheet = book.create_sheet("Trips")
    sheet.append([*PLACES.split(","), "Start time", "End time", "km"])
    times = map(datetime.fromisoformat, ["2028-03-14 23:30", "2028-03-15 00:12:30"])
    sheet.append([52.1, 5.1, 52.3, 4.76, *times, 40.25])
    book.save(file)
    return file.getvalue()


def test_one_trip_written_in_many_ways():
    files = [
        PLAIN,
        gzip.compress(PLAIN.encode()),
        workbook(),
        f"{PLACES},minutes,km\n５２．1,5.1°,52.3,4.76,42.5 min,40.25km",
        f"Ritten;maart\n\n{DUTCH};Reistijd (min);Afstand (km)\n52,1;5,1;52,3;4,76;42,5;40,25",
        f"{DUTCH};Duur (s);Afstand in meters\n52,1;5,1;52,3;4,76;2.550;40.250,0".encode("utf-16"),
        f'lat1,lng1,lat2,lng2,seconds,miles,duration,distance\n{ENDS},"2,550",25.01019,1,1',
        # The clocks go forward in between.
        f"{PLACES},vertrektijd,aankomsttijd,km\n{ENDS},26-3-2028 1:30,26-3-2028 3:12:30,40.25",
        f"{PLACES},start (UTC),end (UTC),km\n{ENDS},2028-03-26 01:30,2028-03-26 02:12:30,40.25",
        f"{PLACES},start,end,km\n{ENDS},11:30 PM,00:12:30,40.25",
    ]
    for file in files:
        assert read(file).trips == [pytest.approx((52.1, 5.1, 52.3, 4.76, 42.5, 40.25, 0, 0))], file


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (PLAIN.replace("to_lon", "to_lno"), "no column for: to_lon. These .* “to_lno”"),
        (PLAIN.replace("minutes", "start_time"), "no column for: minutes"),
        (PLAIN.replace("minutes", "Duration"), "“Duration” has no unit"),
        (PLAIN.replace("km", "Afstand"), "“Afstand” has no unit"),
        (PLAIN.replace("km", "km,distance_km"), "“km”, “distance_km” all mean km"),
        (PLAIN.replace("km", "stop_minutes,passengers"), "no column for: luggage"),
        (PLAIN.splitlines()[0], "no rows"),
        (PLAIN.splitlines()[1], "No row of column names .* from_lat"),
        (gzip.compress(PLAIN.encode(), mtime=0)[:-9], "damaged or cut short"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(data, said):
    with pytest.raises(FileError, match=said):
        read(data)


def test_limits(monkeypatch):
    monkeypatch.setattr("bookings.importing.tables.MAX_ROWS", 2)
    with pytest.raises(FileError, match="more than 100,000 rows"):
        read(gzip.compress((PLAIN * 3).encode()))
    monkeypatch.setattr(uploads, "MAX_BYTES", 1000)
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    with pytest.raises(FileError, match="Unpacked, the file is larger"):
        read(gzip.compress(b"\n" * 1001))
    with pytest.raises(FileError, match="The file is larger"):
        read(b"\n" * 1001)


def test_bad_rows_are_counted_by_reason():
    bad = {
        "“minutes” is empty": f"{ENDS},,40",
        "“km” is not a plain number such as 47.5": f"{ENDS},42,nan",
        "“minutes” is not a plain number such as 47.5": f"{ENDS},42 s,40",
        "“from_lat” is out of range": "152.1,5.1,52.3,4.76,42,40",
        "More cells than the header has": f"{ENDS},42,5,40",
        "A place is at 0, 0, as without a GPS signal": "0,0,52.3,4.76,42,40",
        "Shorter than 1 km as the crow flies": "52.3,4.761,52.3,4.76,2,0.2",
        "Longer than 1000 km as the crow flies": "5.1,52.1,52.3,4.76,42,40",
        "It takes no time, or ends before it starts": f"{ENDS},-42,40",
        "The distance is less than as the crow flies": f"{ENDS},42,25",
        "The distance is over 5 times that as the crow flies": f"{ENDS},42,40000",
        "Faster than 150 km/h": f"{ENDS},0.7,40",
        "Slower than 3 km/h": f"{ENDS},2520,40",
    }
    trips, left_out = read(PLAIN + "\n".join([*bad.values()] * 6)).screened()
    assert trips.minutes.tolist() == [42.5]
    assert {one.reason: (one.count, one.examples) for one in left_out} == {
        reason: (6, [f"row {row + len(bad) * turn}" for turn in range(5)])
        for row, reason in enumerate(bad, 3)
    }
