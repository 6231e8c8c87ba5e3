"""Which column of a file of trips is which. A unit is never guessed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from django.utils.translation import gettext as _

from bookings.importing.columns import HOW, key
from bookings.importing.errors import FileError, shorten

FROM = "from,origin,start,pickup,pu,departure,begin,van,vanaf,vertrek,herkomst,ophaal,instap"
TO = "to,destination,dest,end,dropoff,do,arrival,naar,aankomst,bestemming,eind,afzet,uitstap"
LAT = "lat,latitude,breedte,breedtegraad"
LON = "lon,lng,long,longitude,lengte,lengtegraad"
WHEN = "time,datetime,timestamp,at,tijd,tijdstip,datumtijd"
DURATION = "duration,trip duration,trip time,travel time,time,duur,ritduur,reistijd,rijtijd,tijd"
DISTANCE = "distance,trip distance,road distance,dist,afstand,ritafstand"
STOP = "stop,stop time,handling,handling time,stoptijd,laadtijd"
MINUTES = "minutes,minute,min,mins,minuten"
SECONDS = "seconds,sec,secs,seconden"
KM = "km,kms,kilometres,kilometers,kilometer"
METRES = "metres,meters,meter"
MILES = "miles,mi,mijl,mijlen"


def _joined(firsts: str, seconds: str) -> set[str]:
    return {
        key(text)
        for first in firsts.split(",")
        for second in seconds.split(",")
        for text in (first + second, second + first, f"{first} in {second}")
    }


def _measure(what: str, units: str, letter: str = "") -> set[str]:
    alone = _joined(",trip,road,rit,gereden", units) | _joined(what, units)
    return alone | (_joined(what, letter) if letter else set())


SPELLINGS = {
    "from_lat": _joined(f"{FROM},1", LAT),
    "from_lon": _joined(f"{FROM},1", LON),
    "to_lat": _joined(f"{TO},2", LAT),
    "to_lon": _joined(f"{TO},2", LON),
    "minutes": _measure(DURATION, MINUTES),
    "seconds": _measure(DURATION, SECONDS, "s"),
    "start_time": _joined(f"{FROM},started,tpep pickup,lpep pickup", WHEN)
    | {"start", "begin", "vertrek", "departure", "pickedup"},
    "end_time": _joined(f"{TO},ended,tpep dropoff,lpep dropoff", WHEN)
    | {"end", "eind", "einde", "aankomst", "arrival", "droppedoff"},
    "km": _measure(DISTANCE, KM),
    "metres": _measure(DISTANCE, METRES, "m"),
    "miles": _measure(DISTANCE, MILES),
    "passengers": _joined("passengers,passenger,pax,passagiers,personen", ",count,aantal"),
    "luggage": _joined("luggage,bagage", ",lu,units") | {"lu"},
    "stop_minutes": _joined(STOP, MINUTES),
    # These lack their unit.
    "duration": _joined(DURATION, ",m") - {"time", "tijd"},
    "distance": _joined(DISTANCE, ""),
}
NAMES = {spelling: name for name, spellings in SPELLINGS.items() for spelling in spellings}
PLACES = ("from_lat", "from_lon", "to_lat", "to_lon")
# Of each, the first that the file has is read.
TIMES = (("minutes",), ("seconds",), ("start_time", "end_time"))
DISTANCES = (("km",), ("metres",), ("miles",))
STOPS = ("stop_minutes", "passengers", "luggage")


def name_of(title: str) -> str:
    return NAMES.get(key(title)) or NAMES.get(key(HOW.sub("", title)), "")


def count_known(titles: Iterable[str]) -> int:
    return len(set(map(name_of, titles)) - {""})


def wanted() -> str:
    return _("Start the file with a row such as: from_lat, from_lon, to_lat, to_lon, minutes, km.")


def quoted(titles: Iterable[str]) -> str:
    return ", ".join(f"“{shorten(title, 40)}”" for title in titles)


def find_columns(titles: Sequence[str]) -> dict[str, int]:
    """The position of each column to read."""
    found = defaultdict(list)
    for position, title in enumerate(titles):
        found[name_of(title)].append(position)

    def titled(name: str) -> str:
        return quoted(titles[position] for position in found.get(name, []))

    def first(*choices: tuple[str, ...]) -> tuple[str, ...]:
        return next((names for names in choices if all(name in found for name in names)), ())

    time, distance = first(*TIMES), first(*DISTANCES)
    if "duration" in found and not time:
        message = _("The column %s has no unit. Call it minutes or seconds.")
        raise FileError(message % titled("duration"))
    if "distance" in found and not distance:
        message = _("The column %s has no unit. Call it km, metres or miles.")
        raise FileError(message % titled("distance"))
    missing = [name for name in PLACES if name not in found]
    if not time:
        missing.append(_("minutes (or seconds, or start_time and end_time)"))
    if "stop_minutes" in found:
        missing += [_("%s (to go with stop minutes)") % name for name in STOPS if name not in found]
    if missing:
        message = _("The file has no column for: %s.") % ", ".join(missing)
        unknown = titled("") and _("These were not recognised: %s.") % titled("")
        raise FileError(" ".join(filter(None, [message, unknown, wanted()])))
    chosen = [*PLACES, *time, *distance, *first(STOPS)]
    for name in chosen:
        if len(found[name]) > 1:
            message = _("The columns %(titles)s all mean %(name)s. Keep one.")
            raise FileError(message % {"titles": titled(name), "name": name})
    return {name: found[name][0] for name in chosen}
