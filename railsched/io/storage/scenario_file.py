"""The scenario file: one JSON document with everything. See docs/files.md.

To change the format, raise VERSION, upgrade older documents in `from_document`, and add a fixture.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from railsched.io.source import File
from railsched.model.errors import InputError, naming
from railsched.model.numbers import Number, exact
from railsched.model.problem import Closure, Order, Track
from railsched.model.scenario import Scenario, Station
from railsched.model.timeform import TimeForm

FORMAT, VERSION = "railsched-scenario", 1
LONG_LISTS = ("orders",)

_FRACTION = re.compile(r"-?\d{1,20}/[1-9]\d{0,9}")
_DAMAGE = (TypeError, ValueError, LookupError, AttributeError, RecursionError, OverflowError)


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
    return ("{\n" + ",\n".join(parts) + "\n}\n").encode()


def from_file(file: File) -> Scenario:
    with naming(file.name):
        try:
            document = json.loads(file.content)
        except json.JSONDecodeError as error:
            raise InputError(
                f"this is not a scenario file (line {error.lineno}: {error.msg})"
            ) from None
        except _DAMAGE:
            raise InputError("this is not a scenario file") from None
        return from_document(document, {})


def to_document(scenario: Scenario, stand_ins: Mapping[str, str]) -> dict[str, Any]:
    form = scenario.time_form
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": scenario.name,
        "trains": scenario.trains,
        "spare": scenario.spare,
        "transfer": _out(scenario.transfer),
        "percents": dict(scenario.percents),
        "times": {
            "kind": form.kind,
            "pattern": form.pattern,
            "offsets": [[_out(moment), offset] for moment, offset in form.offsets],
        },
        "stations": [[s.name, s.x, s.y] for s in scenario.stations],
        "tracks": [
            [
                *t.ends,
                _out(t.running_time),
                _out(t.allowed_time),
                t.train_size,
                _out(t.headway),
                t.spare,
            ]
            for t in scenario.base_tracks
        ],
        "closures": [[*c.ends, _out(c.start), _out(c.end)] for c in scenario.closures],
        "orders": stand_ins.get("orders") or to_rows("orders", scenario.orders),
    }


def to_rows(name: str, orders: Iterable[Order]) -> list[list[Any]]:
    return [
        [o.id, o.origin, o.destination, _out(o.release), _out(o.weight), o.wagons, _out(o.due)]
        for o in orders
    ]


def from_rows(name: str, rows: Any) -> tuple[Order, ...]:
    return _each(rows, name, Order, 3)


def from_document(document: Any, lists: Mapping[str, Any]) -> Scenario:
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
    try:
        times = document["times"]
        offsets = tuple((exact(_in(moment)), int(offset)) for moment, offset in times["offsets"])
        return Scenario(
            name=document["name"],
            stations=_each(document["stations"], "stations", Station, 3),
            base_tracks=_each(document["tracks"], "tracks", Track, 2),
            orders=lists["orders"] if lists else from_rows("orders", document["orders"]),
            closures=_each(document["closures"], "closures", Closure, 2),
            trains=document["trains"],
            spare=document["spare"],
            transfer=_in(document["transfer"]),
            percents=tuple(sorted(document["percents"].items())),
            time_form=TimeForm(times["kind"], times["pattern"], offsets),
        )
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"the scenario is damaged: {error} is missing") from None
    except _DAMAGE:
        raise InputError("the scenario is damaged: a value is of the wrong kind") from None


def _each(rows: Any, part: str, kind: Any, numbers_from: int) -> tuple[Any, ...]:
    if not isinstance(rows, list):
        raise InputError(f'the scenario is damaged: "{part}" must be a list')
    items = []
    for row in rows:
        try:
            if not isinstance(row, list):
                raise TypeError
            items.append(kind(*row[:numbers_from], *map(_in, row[numbers_from:])))
        except _DAMAGE as error:
            cause = error if isinstance(error, InputError) else "it has the wrong shape"
            raise InputError(f'entry {len(items) + 1} of "{part}": {cause}') from None
    return tuple(items)


def _out(number: Number | None) -> int | str | None:
    """A fraction is written as "3/2", since JSON's decimals cannot hold a third."""
    return str(number) if isinstance(number, Fraction) else number


def _in(value: Any) -> Any:
    return Fraction(value) if isinstance(value, str) and _FRACTION.fullmatch(value) else value
