"""From files to a problem, for scripts and the command line."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from railsched.io.reading import choosing, headers, readers
from railsched.io.reading.encodings import spellings_in
from railsched.io.reading.headers import Schema
from railsched.io.reading.rows import Reading
from railsched.io.reading.sheets import Book
from railsched.io.reading.table import Opened, opened, read_table, sheets_for
from railsched.io.source import File, ReadOptions, Room, Source, collector_paused
from railsched.io.storage import scenario_file
from railsched.model import edits
from railsched.model.checker import Violation, violations
from railsched.model.errors import InputError, list_rows, naming, quote
from railsched.model.layout import laid_out
from railsched.model.numbers import count_of
from railsched.model.plan import Ride
from railsched.model.problem import Order, Problem, forest, require_connected
from railsched.model.rules import TrainRule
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
    max_lateness: float | None = None,
    slots: Source | None = None,
    plan: Source | Schedule | None = None,
    now: object = None,
    k: int | None = None,
    alpha: float | None = None,
    delta: float | None = None,
    p: float | None = None,
    speed: float | None = None,
    keep_tree: bool = False,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    times: str = "auto",
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    network_sheet: str | None = None,
    skip_bad_rows: bool = False,
) -> Problem:
    """Read a network and its orders (paths, open files or data frames), or one file with both.

    That one file is a workbook or a scenario file. `trains`, `spare`, `transfer` and
    `max_lateness` are "full", 0, 0 and 0, or the scenario's, unless given. `now` is written as the
    orders' times are. `k`, `alpha`, `delta` and `p` fill their column's empty cells; if it has
    none, they replace it. `speed`, in km/h, turns distances into running times, and `keep_tree`
    drops the slowest link of each cycle. `columns` (field to header), `units` (field to unit),
    `times`, `decimal`, `encoding`, `sheet` and `network_sheet` settle an ambiguous file.
    Whatever was assumed or left out is logged as a warning on the "railsched" logger.
    """
    return load_scenario(
        network,
        orders,
        closures,
        {"trains": trains, "spare": spare, "transfer": transfer, "max_lateness": max_lateness},
        {"k": k, "alpha": alpha, "delta": delta, "p": p},
        ReadOptions(
            columns or {},
            times,
            decimal,
            encoding,
            sheet,
            units or {},
            speed,
            keep_tree,
            network_sheet,
        ),
        skip_bad_rows,
        slots=slots,
        plan=plan,
        now=now,
    ).problem


def load_scenario(
    network: Source,
    orders: Source | None = None,
    closures: Source | None = None,
    rules: Mapping[str, Any] | None = None,
    values: Mapping[str, Any] | None = None,
    options: ReadOptions | None = None,
    skip_bad_rows: bool = False,
    *,
    slots: Source | None = None,
    plan: Source | Schedule | None = None,
    now: object = None,
) -> Scenario:
    options, first = options or ReadOptions(), opened(network)
    values = {key: value for key, value in (values or {}).items() if value is not None}
    choosing.check_fields(options)

    def open_once(source: Source) -> Opened:
        is_path = isinstance(source, str | Path) and isinstance(network, str | Path)
        return first if source is network or (is_path and source == network) else opened(source)

    if orders is not None or isinstance(first, Book):
        second = first if orders is None else open_once(orders)
        scenario, filled = _from_tables(first, second, values, options, skip_bad_rows)
    elif isinstance(first, File) and not first.name.lower().endswith(".csv"):
        scenario, filled = scenario_file.from_file(first), set()
    else:
        raise InputError("give a network and its orders, a workbook with both, or a scenario file")
    for key in values.keys() - filled:
        scenario = edits.set_value(scenario, PARAMETERS[key].field, values[key])
    changes = {name: value for name, value in (rules or {}).items() if value is not None}
    for source, schema, read in (
        (closures, headers.CLOSURES, readers.read_closures),
        (slots, headers.SLOTS, readers.read_slots),
    ):
        if source is not None:
            changes[schema.name] = _timetable(open_once(source), schema, read, scenario, options)
        elif isinstance(first, Book):
            for name in sheets_for(first, schema):
                advice = f"To use it, give the workbook as the {schema.name} too (--{schema.name})."
                _log.warning("%s: The sheet %s was not read. %s", first.name, quote(name), advice)
    if plan is not None:
        changes["plan"] = _plan(plan, scenario, options)
    if now is not None:
        with naming("now"):
            changes["now"] = readers.read_moment(
                now, scenario.time_form, scenario.orders, options.times
            )
    return replace(scenario, **changes) if changes else scenario


def check(problem: Problem, schedule: Schedule | Source) -> list[Violation]:
    """The rules that a schedule, or a file or data frame of one, breaks. Empty if it is valid."""
    return violations(load_schedule(problem, schedule, ReadOptions()))


def load_schedule(problem: Problem, source: Schedule | Source, options: ReadOptions) -> Schedule:
    source = source.to_frame() if isinstance(source, Schedule) else source
    own, room = choosing.options_for(headers.SCHEDULE, options), readers.room_for_schedule(problem)
    with choosing.advising(headers.SCHEDULE):
        table = read_table(source, headers.SCHEDULE, own, list(problem.graph), room)
        return readers.read_schedule(table, own, problem)


def _plan(source: Source | Schedule, scenario: Scenario, options: ReadOptions) -> tuple[Ride, ...]:
    if isinstance(source, Schedule):
        if not edits.same_axis(source.problem.time_form, scenario.time_form):
            raise InputError("the plan's times are of another kind than the orders'")
        return tuple(source.rides())
    large = sum(order.wagons for order in scenario.orders) * len(scenario.tracks) > 100_000
    room = readers.room_for_schedule(scenario.problem) if large else Room.usual()
    own = choosing.options_for(headers.SCHEDULE, options)
    with choosing.advising(headers.SCHEDULE):
        table = read_table(source, headers.SCHEDULE, own, list(scenario.graph), room)
        reading = readers.read_plan(table, own, scenario)
    return tuple(_logged(reading, headers.SCHEDULE).whole())


def _timetable(
    source: Opened,
    schema: Schema,
    read: Callable[..., Reading[Any]],
    scenario: Scenario,
    options: ReadOptions,
) -> tuple[Any, ...]:
    """Closures or slots."""
    own = choosing.options_for(schema, options)
    with choosing.advising(schema):
        table = read_table(source, schema, own, list(scenario.graph))
        reading = read(table, own, scenario.tracks, scenario.time_form, scenario.orders)
    entries = tuple(_logged(reading, schema).whole())
    first_release = min((order.release for order in scenario.orders), default=0)
    if schema is headers.CLOSURES and any(c.end <= first_release and not c.every for c in entries):
        _log.warning("%s: A closure ends before the first release, so does nothing.", table.name)
    return entries


def _from_tables(
    network: Opened, orders: Opened, values: Mapping[str, Any], options: ReadOptions, skip: bool
) -> tuple[Scenario, set[str]]:
    """The scenario, and the keys of the values that had empty cells to fill."""
    own = choosing.options_for(headers.NETWORK, options)
    if orders is network and isinstance(orders, Book) and len(orders.sheets) == 1:
        raise InputError(
            f"{orders.name}: the workbook has one sheet, so it cannot hold both the network and "
            "the orders; give both files"
        )
    table = read_table(
        network, headers.NETWORK, own, spellings_in(orders) if isinstance(orders, File) else ()
    )
    links = readers.read_network(table, own, values)
    tracks = tuple(_logged(links, headers.NETWORK).whole())
    with naming(table.name):
        if not tracks:
            raise InputError("the file has no links")
        require_connected(forest(tracks))
    stations = laid_out(tracks)
    names = [station.name for station in stations]

    own = choosing.options_for(headers.ORDERS, options)
    if orders is network and isinstance(orders, Book):
        orders = orders.without(table.sheet)
    table = read_table(orders, headers.ORDERS, own, names)
    reading = _logged(readers.read_orders(table, own, names), headers.ORDERS)
    name = Path(table.name).stem.strip()[:100] or "Untitled"
    kept = tuple(_usable(reading, skip))
    with naming(table.name):
        return Scenario(
            name=name,
            stations=stations,
            base_tracks=tracks,
            orders=kept,
            time_form=reading.form,
            transfers=tuple(links.transfers.items()),
        ), links.gaps


def _usable(reading: Reading[Order], skip: bool) -> list[Order]:
    if skip and reading.bad_rows and reading.items:
        left_out = f"{reading.name}: Left out {count_of(reading.left_out, 'row')}."
        _log.warning("%s", "\n".join([left_out, *list_rows(reading.bad_rows)]))
        return reading.items
    advice = ". Mend them, or go on with the rest (--skip-bad-rows)" if reading.items else ""
    if not reading.whole(advice):
        raise InputError(f"{reading.name}: the file has no orders")
    return reading.items


def _logged(reading: Reading[_T], schema: Schema) -> Reading[_T]:
    for note in reading.notes:
        _log.warning("%s: %s", reading.name, choosing.advice_for(schema, note))
    return reading
