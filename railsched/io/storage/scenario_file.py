"""The scenario file: one JSON document with everything. See docs/saved-work.md.

To change the format, raise VERSION, extend `_upgraded`, and add a fixture.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from operator import attrgetter
from typing import Any, NamedTuple

from railsched.io.source import File
from railsched.model.errors import InputError, naming
from railsched.model.numbers import exact
from railsched.model.plan import Ride
from railsched.model.problem import Order, Track
from railsched.model.scenario import Scenario, Station
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Closure, Slot

FORMAT, VERSION = "railsched-scenario", 2
LONG_LISTS = ("orders", "slots", "plan", "adopted")  # The store keeps these apart.

_FRACTION = re.compile(r"-?\d{1,20}/[1-9]\d{0,9}")
_DAMAGE = (TypeError, ValueError, LookupError, AttributeError, RecursionError, OverflowError)


class _List(NamedTuple):
    """A row holds its item's `columns`, of which those in the slice `numbers` may be fractions."""

    kind: type
    columns: str
    numbers: slice


_RIDES = _List(
    Ride, "order origin destination train departure arrival wagons pinned name", slice(4, 6)
)
_LISTS = {
    "stations": _List(Station, "name x y", slice(0)),
    "tracks": _List(
        Track,
        "origin destination running_time allowed_time train_size headway spare single",
        slice(2, 6),
    ),
    "closures": _List(Closure, "origin destination start end every until both", slice(2, 6)),
    "slots": _List(Slot, "origin destination departure every until", slice(2, 5)),
    "orders": _List(Order, "id origin destination release weight wagons due details", slice(3, 7)),
    "plan": _RIDES,
    "adopted": _RIDES,
}


def to_bytes(scenario: Scenario) -> bytes:
    document = to_document(scenario, {})
    parts = []
    for key, value in document.items():
        text = json.dumps(value, ensure_ascii=False)
        if isinstance(value, list) and value:
            text = (
                "[\n" + ",\n".join(f"  {json.dumps(v, ensure_ascii=False)}" for v in value) + "\n ]"
            )
        parts.append(f' "{key}": {text}')
    return ("{\n" + ",\n".join(parts) + "\n}\n").encode(errors="backslashreplace")


def from_file(file: File) -> Scenario:
    with naming(file.name):
        try:
            document = json.loads(file.content)
        except json.JSONDecodeError as error:
            raise InputError(
                f"this is not a scenario file (line {error.lineno}: {error.msg})"
            ) from None
        except UnicodeDecodeError:
            raise InputError("this is not a scenario file, which is text in UTF-8") from None
        except _DAMAGE:
            raise InputError("this is not a scenario file") from None
        return from_document(document, {})


def to_document(scenario: Scenario, stand_ins: Mapping[str, str]) -> dict[str, Any]:
    """`stand_ins` has what to write in the place of some of the long lists."""
    form = scenario.time_form
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": scenario.name,
        "trains": scenario.trains,
        "spare": scenario.spare,
        "max_lateness": _out(scenario.max_lateness),
        "transfer": _out(scenario.transfer),
        "transfers": {station: _out(time) for station, time in scenario.transfers},
        "now": _out(scenario.now),
        "percents": dict(scenario.percents),
        "following": [list(ends) for ends in scenario.following],
        "times": {
            "kind": form.kind,
            "pattern": form.pattern,
            "offsets": [[_out(moment), offset] for moment, offset in form.offsets],
        },
        "stations": to_rows("stations", scenario.stations),
        "tracks": to_rows("tracks", scenario.base_tracks),
        "closures": to_rows("closures", scenario.closures),
    } | {name: stand_ins.get(name) or to_rows(name, getattr(scenario, name)) for name in LONG_LISTS}


def from_document(document: Any, lists: Mapping[str, Any]) -> Scenario:
    """`lists` has those long lists that are read already."""
    document = _upgraded(document)
    try:
        times = document["times"]
        offsets = tuple((exact(_in(moment)), int(offset)) for moment, offset in times["offsets"])
        read = {
            name: lists[name] if name in lists else from_rows(name, document[name])
            for name in _LISTS
        }
        return Scenario(
            name=document["name"],
            base_tracks=read.pop("tracks"),
            trains=document["trains"],
            spare=document["spare"],
            max_lateness=_in(document["max_lateness"]),
            transfer=_in(document["transfer"]),
            transfers=tuple((name, _in(time)) for name, time in document["transfers"].items()),
            now=_in(document["now"]),
            percents=tuple(sorted(document["percents"].items())),
            following=tuple((a, b) for a, b in document["following"]),
            time_form=TimeForm(times["kind"], times["pattern"], offsets),
            **read,
        )
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"the scenario is damaged: {error} is missing") from None
    except _DAMAGE:
        raise InputError("the scenario is damaged: a value is of the wrong kind") from None


def to_rows(name: str, items: Iterable[Any]) -> list[list[Any]]:
    columns = attrgetter(*_LISTS[name].columns.split())
    return [list(map(_out, columns(item))) for item in items]


def from_rows(name: str, rows: Any) -> tuple[Any, ...]:
    """Columns that a row lacks at its end, as those of version 1 do, take their defaults."""
    if not isinstance(rows, list):
        raise InputError(f'the scenario is damaged: "{name}" must be a list')
    kind, _, numbers = _LISTS[name]
    items: list[Any] = []
    for row in rows:
        try:
            values = row.copy()
            values[numbers] = map(_in, row[numbers])
            items.append(kind(*values))
        except _DAMAGE as error:
            cause = error if isinstance(error, InputError) else "it has the wrong shape"
            raise InputError(f'entry {len(items) + 1} of "{name}": {cause}') from None
    return tuple(items)


def _upgraded(document: Any) -> dict[str, Any]:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("this is not a scenario file")
    version = document.get("version")
    if type(version) is not int or version < 1:
        raise InputError("the scenario has no valid version number")
    if version > VERSION:
        raise InputError(
            f"the scenario was saved by a newer railsched (format {version}; this one reads up to "
            f"{VERSION}). Upgrade railsched to open it"
        )
    if version == 1:
        lists: dict[str, Any] = {name: [] for name in ("slots", "plan", "adopted", "following")}
        return document | lists | {"max_lateness": 0, "transfers": {}, "now": None}
    return document


def _out(value: Any) -> Any:
    """A fraction is written as "3/2", since JSON's decimals cannot hold a third."""
    return str(value) if type(value) is Fraction else value


def _in(value: Any) -> Any:
    return Fraction(value) if isinstance(value, str) and _FRACTION.fullmatch(value) else value
