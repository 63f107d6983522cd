"""One set of choices for several tables, as scripts and the command line give it.

A field that several tables have means the first one's. `slots.from` names another's.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from railsched.io.reading import dates, headers
from railsched.io.reading.headers import Schema
from railsched.io.source import ReadOptions
from railsched.model.errors import InputError

_SCHEMAS = headers.NETWORK, headers.ORDERS, headers.CLOSURES, headers.SLOTS, headers.SCHEDULE
_SHARED = {"every", "until"}  # These go to closures and slots alike.


def check_fields(options: ReadOptions) -> None:
    known = {key for schema in _SCHEMAS for key in _keys(schema)}
    if unknown := {*options.columns, *options.units} - known:
        raise InputError(f"there is no field called {', '.join(sorted(unknown))} to choose for")


def options_for(schema: Schema, options: ReadOptions) -> ReadOptions:
    """The choices that concern one table."""
    keys = _keys(schema)

    def own(chosen: Mapping[str, str]) -> dict[str, str]:
        return {keys[key]: value for key, value in chosen.items() if key in keys}

    # A schedule's times are written as `solve` writes them, whatever the orders' file did.
    keeps_times = schema is not headers.SCHEDULE or options.times in dates.DATE_ORDERS
    return replace(
        options,
        columns=own(options.columns),
        units=own(options.units),
        times=options.times if keeps_times else "auto",
        sheet={"orders": options.sheet, "network": options.network_sheet}.get(schema.name),
    )


def advice_for(schema: Schema, message: str) -> str:
    """The message, with the flags that it advises naming this table's own fields."""
    keys = _keys(schema)
    return re.sub(
        r"(?<=\(--)(column|unit) (\w+)=",
        lambda flag: flag[0] if flag[2] in keys else f"{flag[1]} {schema.name}.{flag[2]}=",
        message,
    )


@contextlib.contextmanager
def advising(schema: Schema) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(advice_for(schema, error.summary), error.bad_rows) from None


def _keys(schema: Schema) -> dict[str, str]:
    """The field that each name of a choice stands for."""
    earlier = {name for other in _SCHEMAS[: _SCHEMAS.index(schema)] for name in other.fields}
    plain = {name: name for name in schema.fields if name not in earlier - _SHARED}
    return plain | {f"{schema.name}.{name}": name for name in schema.fields}
