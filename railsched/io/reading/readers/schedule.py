"""A schedule table, as a schedule to check or as an earlier plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import compress
from typing import Any

import numpy as np

from railsched.io.reading import headers
from railsched.io.reading.readers.orders import STATION, wagon_counts
from railsched.io.reading.readers.timetable import track_ends
from railsched.io.reading.rows import Reading, Rows, name_finder
from railsched.io.reading.table import Doubt, Table, listed
from railsched.io.reading.time_columns import Moments
from railsched.io.source import ReadOptions, Room, collector_paused
from railsched.model.errors import InputError, naming
from railsched.model.names import clean
from railsched.model.numbers import Number, common_scale, exact, scaled
from railsched.model.plan import Ride
from railsched.model.problem import Order, Problem, check_name
from railsched.model.scenario import Scenario
from railsched.model.schedule import Schedule
from railsched.model.timeform import TimeForm

_OWN_COLUMNS, _COLUMNS, _BYTES_BESIDE_NAMES = 7, 12, 150


def room_for_schedule(problem: Problem) -> Room:
    """Room for any schedule of the problem: at most a row for each wagon on each track."""
    longest_id = max(len(order.id.encode()) for order in problem.orders)
    longest_station = max(len(name.encode()) for name in problem.graph)
    details = max(
        (sum(len(text.encode()) for _, text in o.details), len(o.details)) for o in problem.orders
    )
    row_bytes = longest_id + 2 * longest_station + details[0] + _BYTES_BESIDE_NAMES
    return Room.usual().widened(sum(problem.ticks.loads), row_bytes, _COLUMNS + details[1])


@collector_paused()
def read_schedule(table: Table, options: ReadOptions, problem: Problem) -> Schedule:
    """A schedule as written, valid or not; only rows that make no sense at all are refused."""
    with naming(table.name):
        rows = Rows(_without_details(table, problem.orders), headers.SCHEDULE, options)
        trains, wagons, departures, arrivals = _rides(rows, problem.time_form, problem.ticks.scale)
    orders = rows.read("order", name_finder(problem.order_index, "order"), required=True)
    ends = track_ends(rows, problem.tracks)
    rows.reading([]).whole()
    if not len(rows):
        raise InputError(f"{table.name}: the schedule has no rows")
    track = [problem.track_index[pair] for pair in ends if pair]
    for i, arrival in enumerate(arrivals):
        if arrival is None:
            arrivals[i] = departures[i] + problem.tracks[track[i]].running_time
    scale = common_scale([Fraction(1, problem.ticks.scale), *set(departures), *set(arrivals)])
    return Schedule(
        problem,
        scale,
        np.array([problem.order_index[str(name)] for name in orders], np.int64),
        np.array(track, np.int64),
        np.array(trains, np.int64),
        scaled(departures, scale),
        scaled(arrivals, scale),
        np.array([count or 1 for count in wagons], np.int64),
    )


@collector_paused()
def read_plan(table: Table, options: ReadOptions, scenario: Scenario) -> Reading[Ride]:
    """An earlier plan. Its rows may name orders and tracks that are gone; a note says which do."""
    running = {track.ends: track.running_time for track in scenario.tracks}
    # Times are whole seconds, or sums of what the scenario holds.
    parts = {*running.values(), *(order.release for order in scenario.orders)}
    grid = math.lcm(60, common_scale(parts))
    with naming(table.name):
        rows = Rows(_without_details(table, scenario.orders), headers.SCHEDULE, options)
        trains, wagons, departures, arrivals = _rides(rows, scenario.time_form, grid)
    ids = {order.id for order in scenario.orders}
    orders = rows.read("order", _known_or_as_written(ids, "order"), required=True)
    station = _known_or_as_written(set(scenario.graph), STATION)
    origins, destinations = (rows.read(name, station, required=True) for name in ("from", "to"))
    pins, names = rows.switches("pinned"), rows.read("name", _known_or_as_written(set(), "train"))
    plan, stale = [], []
    for i, (order, a, b) in enumerate(zip(orders, origins, destinations, strict=True)):
        if order and a and b and rows.is_good(i):
            arrival = departures[i] + running.get((a, b), 1) if arrivals[i] is None else arrivals[i]
            times, extras = (departures[i], arrival), (bool(pins[i]), names[i] or "")
            plan.append(Ride(order, a, b, trains[i], *times, wagons[i] or 1, *extras))
            if order not in ids or (a, b) not in running:
                stale.append(rows.table.numbers[i])
    if stale:
        rows.note(Doubt(f"Orders or tracks that are not in the scenario are in {listed(stale)}."))
    return rows.reading(plan, scenario.time_form)


def _without_details(table: Table, orders: Sequence[Order]) -> Table:
    """An export ends with the orders' own columns. Dates among them are not the plan's."""
    details = {header for order in orders for header, _ in order.details}
    kept = [
        i < _OWN_COLUMNS
        or header in headers.SCHEDULE.fields.keys() - {"date", "arrival_date"}
        or header not in details
        for i, header in enumerate(table.header)
    ]
    if table.header[:2] != ["order", "from"] or all(kept):
        return table
    columns = list(compress(table.columns, kept))
    return replace(table, header=list(compress(table.header, kept)), columns=columns)


def _known_or_as_written(known: set[str], what: str) -> Callable[[str], str]:
    find = name_finder(known, what, suggest=False)

    def name(cell: str) -> str:
        try:
            return find(cell)
        except InputError:
            check_name(clean(cell), f"the {what}")
            return clean(cell)

    return name


def _rides(rows: Rows, form: TimeForm, grid: int) -> Sequence[list[Any]]:
    """Each row's train, wagons, departure and arrival. Times snap to multiples of 1 / `grid`."""
    moments = Moments(rows, "departure", "arrival", known=form)

    def moment(cell: str, unit: Number) -> Number:
        # Thirds of a unit, and parts of a second in serial dates, are written rounded.
        value = moments.times.read_finely(cell) * unit
        if type(value) is not int:
            nearest = Fraction(round(value * grid), grid)
            on_grid = abs(nearest - value) < Fraction(6, 10**7)
            value = nearest if on_grid else moments.times.read(cell, unit)
        return exact(value, "the time")

    leaving, arriving = moments.size("departure"), moments.size("arrival")
    return (
        rows.counts("train", moments.mark, "the train", 0, required=True),
        wagon_counts(rows, moments.mark),
        moments.read("departure", True, lambda cell: moment(cell, leaving)),
        moments.read("arrival", False, lambda cell: moment(cell, arriving)),
    )
