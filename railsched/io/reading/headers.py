"""Which column holds which field."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

from railsched.model.errors import InputError, quote
from railsched.model.names import loose
from railsched.model.numbers import Number

MINUTES_IN: dict[str, Number] = {
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 1),
    **dict.fromkeys(["h", "hr", "hrs", "hour", "hours"], 60),
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], Fraction(1, 60)),
    **dict.fromkeys(["d", "day", "days"], 1440),
}
_MASS = {"t", "kg", "ton", "tons", "tonne", "tonnes", "lb", "lbs"}
_FILLERS = {"station", "name", "code", "of", "the", "at", "in", "j"}


@dataclass(frozen=True)
class Schema:
    """A kind of file. `synonyms` lists each field's other names, separated by commas."""

    required: tuple[str, ...]
    synonyms: Mapping[str, str]

    @cached_property
    def _fields(self) -> dict[str, str]:
        return {
            split_unit(name)[0]: field
            for field, names in self.synonyms.items()
            for name in [field, *names.split(",")]
        }

    def field_of(self, header: str) -> str | None:
        name, unit = split_unit(header)
        field = self._fields.get(name)
        # A weight in tonnes is a mass, not a priority.
        return None if field == "weight" and unit in _MASS else field

    def score(self, row: Sequence[str], chosen: Mapping[str, str]) -> int:
        """How many fields the row would name as a header, the required ones counting double."""
        named = {loose(header): field for field, header in chosen.items() if header}
        fields = {named.get(loose(cell)) or self.field_of(cell) for cell in row if cell}
        return sum(1 + (field in self.required) for field in fields if field)


_FROM = "from,origin,source,departure station,start station,von,från,de"
_TO = "to,destination,dest,target,arrival station,end station,nach,till"
ORDERS = Schema(
    ("origin", "destination", "release"),
    {
        "id": "order,order id,order no,order nr,order number,no,nr,#,number,job,job id,booking,"
        "booking id,booking no,reference,ref,shipment,shipment id,train id",
        "origin": _FROM,
        "destination": _TO,
        "release": "r,release time,released,ready,ready time,available,available from,time,"
        "departure,departure time,earliest departure,release datetime,release date time",
        "date": "release date,ready date,departure date,day",
        "weight": "w,priority,prio,importance,priority weight",
        "wagons": "wagon count,number of wagons,no of wagons,num wagons,n wagons,cars,railcars,"
        "waggons,quantity,qty,count",
        "due": "d,due time,due date,due by,deadline,latest arrival,deliver by,due datetime",
    },
)
NETWORK = Schema(
    ("from", "to"),
    {
        "from": _FROM + ",station a,station 1",
        "to": _TO + ",station b,station 2",
        "p": "running time,run time,running,travel time,transit time,duration,time",
        "delta": "δ,allowed time,allowed,allowance,time allowed",
        "k": "train size,size,capacity,train capacity,wagons,wagons per train,max wagons",
        "alpha": "α,headway,min headway,minimum headway,interval",
        "spare": "spare trains,spares",
    },
)
CLOSURES = Schema(
    ("from", "to", "start", "end"),
    {
        "from": "origin,source",
        "to": "destination,dest",
        "start": "start time,begin,begins,starts,closed from",
        "end": "end time,ends,until,finish,closed until",
    },
)
SCHEDULE = Schema(
    ("order", "from", "to", "train", "departure"),
    {
        "order": "id,order id,order no",
        "from": "origin",
        "to": "destination",
        "train": "train no,train number",
        "departure": "departure time,departs,dep,leaves",
        "arrival": "arrival time,arrives,arr",
        "wagons": "number of wagons,cars",
    },
)
_SYMBOLS = {"p", "k", "α", "δ", "alpha", "delta", "r", "w", "d"}


@lru_cache(maxsize=4096)
def split_unit(header: str) -> tuple[str, str]:
    """A header's bare name and its unit: "Running time p (h)" gives "runningtime" and "h"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", header[:100]))
    text = text.casefold()
    bracketed = re.findall(r"\w+", " ".join(re.findall(r"[(\[](.*?)[)\]]", text)))
    words = re.findall(r"[^\W_]+|#", re.sub(r"[(\[].*?[)\]]", " ", text))
    unit = next((word for word in bracketed if word in MINUTES_IN or word in _MASS), "")
    if bracketed == ["d"] and words[:1] == ["due"]:
        unit = ""  # The paper's symbol, not days.
    if len(words) > 1 and words[-1] != "d" and (words[-1] in MINUTES_IN or words[-1] in _MASS):
        unit = words.pop()
    keeps_station = words[:1] in (["departure"], ["arrival"], ["start"], ["end"], ["station"])
    if not keeps_station:
        words = [word for word in words if word not in _FILLERS] or words
    if len(words) > 1 and (words[-1] in _SYMBOLS or words[-1] == "#"):
        words.pop()
    return "".join(words), unit


def distinct(header: Sequence[str]) -> list[str]:
    """Names to pick columns by: a repeated or empty one gets its column number."""
    return [
        name if name and header.index(name) == i else f"{name or 'column'} #{i + 1}"
        for i, name in enumerate(header)
    ]


def candidates(
    schema: Schema, header: Sequence[str], chosen: Mapping[str, str]
) -> dict[str, list[int]]:
    """The columns that could hold each field, given the user's choices."""
    names = [loose(name) for name in distinct(header)]
    found: dict[str, list[int]] = {}
    for field, name in chosen.items():
        if field not in schema.synonyms:
            raise InputError(f"there is no field {quote(field)}; use {', '.join(schema.synonyms)}")
        if name and loose(name) not in names:
            raise InputError(f"there is no column {quote(name)} to use as {field}")
        found[field] = [names.index(loose(name))] if name else []
    taken = {column for columns in found.values() for column in columns}
    for field in schema.synonyms:
        if field not in chosen:
            fits = [i for i, name in enumerate(header) if schema.field_of(name) == field]
            fits = [i for i in fits if i not in taken]
            found[field] = [i for i in fits if split_unit(header[i])[0] == field] or fits
    if "date" in found and not found["release"] and "release" not in chosen:
        found["release"], found["date"] = found["date"], []
    return found


def map_columns(schema: Schema, header: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    found, names = candidates(schema, header, chosen), distinct(header)
    for field, columns in found.items():
        if len(columns) > 1:
            rivals = " and ".join(quote(names[column]) for column in columns)
            raise InputError(
                f"the columns {rivals} could each be {field}; choose one (--column {field}=HEADER)"
            )
    if missing := [field for field in schema.required if not found[field]]:
        raise InputError(
            f"no column was found for {', '.join(missing)}. The headers are "
            f"{', '.join(map(quote, names[:30]))}. Rename them, or say which is which "
            f"(--column {missing[0]}=HEADER)"
        )
    return {field: columns[0] for field, columns in found.items() if columns}
