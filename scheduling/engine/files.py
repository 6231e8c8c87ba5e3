"""Reading and writing problem and plan files, with errors that name the cause."""

import json
import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from scheduling.engine.fields import Record
from scheduling.engine.instance import Instance
from scheduling.engine.plan import Plan
from scheduling.engine.problem import Problem
from scheduling.engine.validator import check_fixed_drives

MAX_BYTES = 100_000_000
MAX_ERRORS_SHOWN = 10

R = TypeVar("R", bound=Record)


class FileError(Exception):
    """A file that cannot be read or written. The message is for the user."""


def read_problem(path: Path) -> Problem:
    problem = _read(Problem, path)
    if problem.fixed_drives:
        try:
            check_fixed_drives(Instance(problem))
        except ValueError as error:
            raise FileError(f"{path} is not a valid problem file:\n  {error}") from error
    return problem


def read_plan(path: Path) -> Plan:
    return _read(Plan, path)


def check_writable(path: Path, keep: Iterable[Path] = ()) -> None:
    """Fail before the work is done if its result could not be written, or would replace `keep`."""
    if any(path.resolve() == other.resolve() for other in keep):
        raise FileError(f"{path} is named twice; the problem and the plan each need a file.")
    if path.is_dir():
        raise FileError(f"Cannot write {path}: it is a folder.")
    if not path.parent.is_dir():
        raise FileError(f"Cannot write {path}: there is no folder {path.parent}.")
    if not os.access(path if path.exists() else path.parent, os.W_OK):
        raise FileError(f"Cannot write {path}: permission denied.")


def write(path: Path, record: Problem | Plan) -> None:
    try:
        path.write_text(dumps(record), encoding="utf-8")
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror}.") from error


def dumps(record: Problem | Plan) -> str:
    """JSON with one booking or drive a line, so that files can be searched and compared."""

    def text(value: object) -> str:
        if isinstance(value, list) and value:
            return "[\n" + ",\n".join(f"  {json.dumps(item)}" for item in value) + "\n ]"
        return json.dumps(value)

    parts = [f' "{key}": {text(value)}' for key, value in as_json(record).items()]
    return "{\n" + ",\n".join(parts) + "\n}\n"


def as_json(record: Record) -> dict[str, Any]:
    # A problem leaves out optional keys that say nothing; a plan always has its lower bound.
    return record.model_dump(mode="json", exclude_defaults=not isinstance(record, Plan))


def _read(kind: type[R], path: Path) -> R:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise FileError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) > MAX_BYTES:
        raise FileError(f"{path} is larger than the limit of {MAX_BYTES // 10**6} MB.")
    try:
        data = json.loads(content, object_pairs_hook=_keys_once)
    except UnicodeDecodeError as error:
        raise FileError(f"{path} is not UTF-8 text (byte {error.start}).") from error
    except RecursionError as error:
        raise FileError(f"{path} is nested too deeply.") from error
    except ValueError as error:
        raise FileError(f"{path} is not valid JSON: {error}.") from error
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        lines = [f"  {_explain(detail, data)}" for detail in error.errors()[:MAX_ERRORS_SHOWN]]
        if error.error_count() > MAX_ERRORS_SHOWN:
            lines.append(f"  and {error.error_count() - MAX_ERRORS_SHOWN} more")
        heading = f"{path} is not a valid {kind.__name__.lower()} file:"
        raise FileError("\n".join([heading, *lines])) from error


def _keys_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise ValueError(f"the key {key!r} is given twice in one object")
    return found


def _explain(detail: ErrorDetails, data: Any) -> str:
    location = detail["loc"]
    where = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    where = where.removeprefix(".").encode(errors="backslashreplace").decode()
    if len(location) > 2 and location[0] == "bookings":
        reference = data["bookings"][location[1]].get("reference")
        where += f" (booking {reference!r})" if isinstance(reference, str) else ""
    what = {
        "extra_forbidden": "unknown key",
        "missing": "missing",
        "model_type": "must be an object",
        "tuple_type": "must be a list",
    }.get(detail["type"])
    if location == ("version",) and what is None:
        what = f"this release reads version 1, not {detail['input']!r:.40}"
    if detail["type"] in ("too_long", "too_short"):
        limits = detail["ctx"]
        most, least = limits.get("max_length"), limits.get("min_length")
        limit = f"at least {least}" if most is None else f"at most {most}"
        what = f"has {limits['actual_length']} items; give {limit}"
    if what is None:
        what = detail["msg"].removeprefix("Value error, ").replace("Input should", "must")
        if not isinstance(detail["input"], dict | list):
            what += f"; found {detail['input']!r:.60}"
    return f"{where}: {what}" if where else what
