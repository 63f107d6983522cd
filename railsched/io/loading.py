"""From files to a problem, for scripts and the command line."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from railsched.io.reading import headers, readers
from railsched.io.reading.encodings import spellings_in
from railsched.io.reading.rows import Reading
from railsched.io.reading.table import Table, read_table
from railsched.io.source import File, ReadOptions, Source, collector_paused, fetch
from railsched.io.storage import scenario_file
from railsched.model import edits
from railsched.model.checker import Violation, violations
from railsched.model.errors import InputError, list_rows, naming
from railsched.model.layout import laid_out
from railsched.model.numbers import count_of
from railsched.model.problem import Order, Problem, TrainRule, forest, require_connected
from railsched.model.scenario import PARAMETERS, Scenario
from railsched.model.schedule import Schedule

_T = TypeVar("_T")
_log = logging.getLogger("railsched")


@collector_paused()
def load(
    network: Source,
    orders: Source | None = None,
    trains: TrainRule | None = None,
    spare: int | None = None,
    transfer: float | None = None,
    closures: Source | None = None,
    *,
    k: int | None = None,
    alpha: float | None = None,
    delta: float | None = None,
    p: float | None = None,
    columns: Mapping[str, str] | None = None,
    times: str = "auto",
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_bad_rows: bool = False,
) -> Problem:
    """Read a network and its orders (paths, open files or data frames), or one scenario file.

    `trains`, `spare` and `transfer` are "full", 0 and 0, or the scenario's, unless given.
    `k`, `alpha`, `delta` and `p` fill their column's empty cells; if it has none, they replace it.
    `columns` (field to header), `times`, `decimal`, `encoding` and `sheet` settle an ambiguous
    file. Whatever was assumed or left out is logged as a warning on the "railsched" logger.
    """
    return load_scenario(
        network,
        orders,
        closures,
        {"trains": trains, "spare": spare, "transfer": transfer},
        {"k": k, "alpha": alpha, "delta": delta, "p": p},
        ReadOptions(columns or {}, times, decimal, encoding, sheet),
        skip_bad_rows,
    ).problem


def load_scenario(
    network: Source,
    orders: Source | None = None,
    closures: Source | None = None,
    rules: Mapping[str, Any] | None = None,
    values: Mapping[str, Any] | None = None,
    options: ReadOptions | None = None,
    skip_bad_rows: bool = False,
) -> Scenario:
    options, first = options or ReadOptions(), fetch(network)
    values = {key: value for key, value in (values or {}).items() if value is not None}
    fields = {*headers.ORDERS.synonyms, *headers.NETWORK.synonyms, *headers.CLOSURES.synonyms}
    if unknown := options.columns.keys() - fields:
        raise InputError(
            f"there is no field called {', '.join(sorted(unknown))} to map a column to"
        )
    if orders is not None:
        scenario, filled = _from_tables(first, fetch(orders), values, options, skip_bad_rows)
    elif isinstance(first, File) and not first.name.lower().endswith((".csv", ".xlsx")):
        scenario, filled = scenario_file.from_file(first), set()
    else:
        raise InputError("give a network and its orders, or one scenario file")
    for key in values.keys() - filled:
        scenario = edits.set_value(scenario, PARAMETERS[key].field, values[key])
    if closures is not None:
        own = _options_for(headers.CLOSURES, options)
        table = read_table(closures, headers.CLOSURES, own, list(scenario.graph))
        reading = readers.read_closures(table, own, scenario.tracks, scenario.time_form)
        scenario = replace(scenario, closures=tuple(_logged(reading).whole()))
        first_release = min((order.release for order in scenario.orders), default=0)
        if any(closure.end <= first_release for closure in scenario.closures):
            _log.warning(
                "%s: A closure ends before the first release, so does nothing.", table.name
            )
    return replace(scenario, **{k: v for k, v in (rules or {}).items() if v is not None})


def check(problem: Problem, schedule: Schedule | Source) -> list[Violation]:
    """The rules that a schedule, or a file or data frame of one, breaks. Empty if it is valid."""
    return violations(load_schedule(problem, schedule, ReadOptions()))


def load_schedule(problem: Problem, source: Schedule | Source, options: ReadOptions) -> Schedule:
    source = source.to_frame() if isinstance(source, Schedule) else source
    own = replace(options, columns={}, sheet=None, times="auto")
    table = read_table(source, headers.SCHEDULE, own, list(problem.graph))
    return readers.read_schedule(table, own, problem)


def _from_tables(
    network: Source, orders: Source, values: Mapping[str, Any], options: ReadOptions, skip: bool
) -> tuple[Scenario, set[str]]:
    """The scenario, and the keys of the values that had empty cells to fill."""
    own = _options_for(headers.NETWORK, options)
    table = read_table(
        network, headers.NETWORK, own, spellings_in(orders) if isinstance(orders, File) else ()
    )
    tracks = tuple(_logged(readers.read_network(table, own, values)).whole())
    with naming(table.name):
        if not tracks:
            raise InputError("the file has no links")
        require_connected(forest(tracks))
    filled = {key for key in values if _has_gaps(table, own, key)}
    stations = laid_out(tracks)
    names = [station.name for station in stations]

    own = _options_for(headers.ORDERS, options)
    table = read_table(orders, headers.ORDERS, own, names)
    reading = _logged(readers.read_orders(table, own, names))
    name = Path(table.name).stem.strip()[:100] or "Untitled"
    kept = tuple(_usable(reading, skip))
    with naming(table.name):
        return Scenario(name, stations, tracks, kept, time_form=reading.form), filled


def _usable(reading: Reading[Order], skip: bool) -> list[Order]:
    if skip and reading.bad_rows and reading.items:
        left_out = f"{reading.name}: Left out {count_of(reading.left_out, 'row')}."
        _log.warning("%s", "\n".join([left_out, *list_rows(reading.bad_rows)]))
        return reading.items
    advice = ". Mend them, or go on with the rest (--skip-bad-rows)" if reading.items else ""
    if not reading.whole(advice):
        raise InputError(f"{reading.name}: the file has no orders")
    return reading.items


def _has_gaps(table: Table, options: ReadOptions, key: str) -> bool:
    column = headers.map_columns(headers.NETWORK, table.header, options.columns).get(key)
    return column is None or any(
        not "".join(row[column : column + 1]).strip() for row in table.rows
    )


def _options_for(schema: headers.Schema, options: ReadOptions) -> ReadOptions:
    """The choices that concern one file. A sheet's name is the orders'."""
    mapped = options.columns.items()
    if schema is headers.CLOSURES:
        mapped = {f: h for f, h in mapped if f not in headers.NETWORK.synonyms}.items()
    columns = {field: header for field, header in mapped if field in schema.synonyms}
    return replace(
        options, columns=columns, sheet=options.sheet if schema is headers.ORDERS else None
    )


def _logged(reading: Reading[_T]) -> Reading[_T]:
    for note in reading.notes:
        _log.warning("%s: %s", reading.name, note)
    return reading
