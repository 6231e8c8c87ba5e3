"""The value types that the problem file and the plan file share."""

from datetime import UTC, datetime
from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, PlainValidator

FIRST, LAST = datetime(1900, 1, 1, tzinfo=UTC), datetime(2200, 12, 31, tzinfo=UTC)


class Record(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True
    )


def _moment(value: object) -> datetime:
    example = "such as 2027-03-10T07:00:00+01:00"
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError(f"must be an ISO 8601 time, {example}") from None
    if moment.utcoffset() is None:
        raise ValueError(f"needs a UTC offset, {example}")
    if not FIRST.year <= moment.year <= LAST.year:
        raise ValueError(f"must lie between the years {FIRST.year} and {LAST.year}")
    return moment


def _whole(value: object) -> object:
    """Data tools write 4 as 4.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


Moment = Annotated[datetime, PlainValidator(_moment), PlainSerializer(datetime.isoformat)]
Name = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, Field(strict=True)]
Amount = Annotated[float, Field(strict=True, ge=0, le=1_000_000)]
Minutes = Annotated[float, Field(strict=True, ge=0, le=100_000)]
Count = Annotated[int, Field(strict=True, ge=0, le=1_000_000), BeforeValidator(_whole)]
PositiveCount = Annotated[int, Field(strict=True, ge=1, le=1_000_000), BeforeValidator(_whole)]
Latitude = Annotated[float, Field(strict=True, ge=-90, le=90)]
Longitude = Annotated[float, Field(strict=True, ge=-180, le=180)]
Version = Annotated[int, Field(strict=True, ge=1, le=1), BeforeValidator(_whole)]
