"""Tables as tracks, orders, closures and schedules."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np

from railsched.io.reading import dates, headers, quantities
from railsched.io.reading.rows import Reading, Rows, name_finder
from railsched.io.reading.table import Table
from railsched.io.reading.times import TimeReader
from railsched.io.source import ReadOptions, collector_paused
from railsched.model import limits
from railsched.model.errors import InputError, naming
from railsched.model.names import clean, loose
from railsched.model.numbers import (
    Number,
    common_scale,
    count_of,
    exact,
    not_negative,
    positive,
    scaled,
    whole,
)
from railsched.model.problem import Closure, Order, Problem, Track, check_name, cycle_message
from railsched.model.schedule import Schedule
from railsched.model.timeform import TimeForm

_STATION = "station in the network"


def read_network(table: Table, options: ReadOptions, defaults: Mapping[str, Any]) -> Reading[Track]:
    """`defaults` fill empty cells, by column name. Without one, k is 1, α is 0 and δ is p."""
    with naming(table.name):
        rows = Rows(table, headers.NETWORK, options)
        if "p" not in rows.columns and defaults.get("p") is None:
            raise InputError("no column was found for the running time; add one named p")
    mark = rows.decimal_mark("p", "delta", "alpha", "k")
    spellings: dict[str, str] = {}

    def durations(name: str, check: Any, what: str, required: bool = False) -> list[Any]:
        unit = rows.unit(name)
        return rows.read(name, lambda c: check(quantities.duration(c, mark, unit), what), required)

    def station(cell: str) -> str:
        check_name(clean(cell), "a station")
        return spellings.setdefault(loose(cell), clean(cell))

    origins, destinations = (rows.read(name, station, required=True) for name in ("from", "to"))
    if len(spellings) > limits.STATIONS:
        raise InputError(f"{table.name}: the network has more than {limits.STATIONS:,} stations")
    values: dict[str, list[Any]] = {
        "p": durations("p", positive, "the running time p", defaults.get("p") is None),
        "delta": durations("delta", not_negative, "the allowed time δ"),
        "k": rows.read("k", lambda c: whole(quantities.number(c, mark), "the train size k", 1)),
        "alpha": durations("alpha", not_negative, "the headway α"),
    }
    spares = rows.read("spare", lambda c: whole(quantities.number(c, mark), "spare trains", 0))
    for name, usual in (("p", None), ("delta", "p"), ("k", 1), ("alpha", 0)):
        if None in values[name] and not rows.bad_rows:
            fill = usual if defaults.get(name) is None else defaults[name]
            shown = fill if isinstance(fill, str) else f"{float(fill or 0):g}"
            rows.notes.append(f"Where {name} is not given, it is {shown}.")
            fills = values["p"] if isinstance(fill, str) else [fill] * len(spares)
            values[name] = [f if v is None else v for v, f in zip(values[name], fills, strict=True)]

    tracks: list[Track] = []
    links: nx.Graph[str] = nx.Graph()
    first_row: dict[tuple[str, str], int] = {}
    for i, (a, b) in enumerate(zip(origins, destinations, strict=True)):
        if a is None or b is None:
            continue
        if a == b:
            rows.reject(i, "to", "a link must join two different stations", b)
        elif first_row.setdefault((a, b), i) != i:
            earlier = table.numbers[first_row[a, b]]
            rows.reject(i, "to", f"the track {a} → {b} is in row {earlier} already", b)
        elif a in links and b in links and not links.has_edge(a, b) and nx.has_path(links, a, b):
            rows.reject(i, "to", cycle_message(nx.shortest_path(links, a, b)), b)
        else:
            links.add_edge(a, b)
            p, delta, k, alpha = (column[i] for column in values.values())
            if rows.is_good(i) and None not in (p, delta, k, alpha):
                tracks.append(Track(a, b, p, delta, k, alpha, spares[i]))
        if len(rows.bad_rows) > 2 * limits.STATIONS:
            break  # Each cycle costs a search, and this is plainly no tree.
    return rows.reading(tracks)


@collector_paused()
def read_orders(
    table: Table, options: ReadOptions, stations: Collection[str], known: TimeForm | None = None
) -> Reading[Order]:
    with naming(table.name):
        rows = Rows(table, headers.ORDERS, options)
        mark = rows.decimal_mark("release", "weight", "due", "wagons")
        release_cells, due_cells = _with_dates(rows), rows.cells("due")
        times = TimeReader(release_cells, due_cells, choice=options.times, mark=mark, known=known)
    given_dues = [cell.strip() for cell in due_cells if cell.strip()]
    if times.form.has_dates and given_dues and all(map(dates.is_bare_date, given_dues)):
        rows.notes.append("A due date with no time of day means the end of that day.")
        due_cells = [cell.strip() and f"{cell.strip()} 24:00" for cell in due_cells]
    find = name_finder(stations, _STATION)
    origins, destinations = (rows.read(n, find, required=True) for n in ("origin", "destination"))
    release_unit, due_unit = rows.unit("release"), rows.unit("due")
    releases = rows.read("release", lambda c: times.read(c, release_unit), True, release_cells)
    weights = rows.read("weight", lambda c: positive(quantities.number(c, mark), "the weight"))
    wagons = rows.read("wagons", lambda c: _wagons(c, mark))
    ids = rows.read("id", _order_id)

    orders, given = [], set(ids)
    first_row: dict[str, int] = {}
    for i, (origin, destination, release) in enumerate(
        zip(origins, destinations, releases, strict=True)
    ):
        due = None
        if release is not None and due_cells[i].strip():
            try:
                due = times.read(due_cells[i], due_unit, after=release)
            except InputError as error:
                rows.reject(i, "due", error.summary, due_cells[i])
        if origin is not None and origin == destination:
            cause = "the order goes nowhere: its origin and destination are the same"
            rows.reject(i, "destination", cause, origin)
        name = ids[i]
        if name is None:
            name = str(i + 1)
            while name in given:
                name += "a"
        elif first_row.setdefault(name, i) != i:
            rows.reject(i, "id", f"row {table.numbers[first_row[name]]} has the same id", name)
        if origin and destination and release is not None and rows.is_good(i):
            orders.append(
                Order(name, origin, destination, release, weights[i] or 1, wagons[i] or 1, due)
            )
    rows.notes += times.notes
    if overdue := [o.id for o in orders if o.due is not None and o.due < o.release]:
        rows.notes.append(
            f"Due before being released: {count_of(len(overdue), 'order')}, such as {overdue[0]}."
        )
    return rows.reading(orders, times.form)


def _with_dates(rows: Rows) -> list[str]:
    """The release cells, each clock time joined to the date in a column of its own."""
    cells = rows.cells("release")
    if "date" not in rows.columns:
        return cells
    if not any(":" in cell and dates.clock_time(quantities.normal(cell)) for cell in cells):
        rows.notes.append(f"The column {rows.names[rows.columns['date']]} was not used.")
        return cells
    return [
        f"{day.strip().removesuffix(' 00:00')} {cell.strip()}" if cell.strip() else cell
        for day, cell in zip(rows.cells("date"), cells, strict=True)
    ]


def _order_id(cell: str) -> str:
    name = clean(cell)
    check_name(name, "an order")
    return name


def _wagons(cell: str, mark: str | None) -> int:
    count = whole(quantities.number(cell, mark), "the number of wagons", 1)
    if count > limits.WAGONS:
        raise InputError(f"there can be at most {limits.WAGONS:,} wagons")
    return count


def _track_ends(rows: Rows, tracks: Collection[Track]) -> list[tuple[str, str] | None]:
    known = {track.ends for track in tracks} | {track.ends[::-1] for track in tracks}
    find = name_finder({origin for origin, _ in known}, _STATION)
    pairs = zip(rows.read("from", find, True), rows.read("to", find, True), strict=True)
    ends = [(a, b) if a and b else None for a, b in pairs]
    for i, pair in enumerate(ends):
        if pair and pair not in known:
            rows.reject(i, "to", f"no link joins {pair[0]} and {pair[1]} directly", pair[1])
    return ends


def read_closures(
    table: Table, options: ReadOptions, tracks: Collection[Track], form: TimeForm
) -> Reading[Closure]:
    """Closures whose times are of the same kind as the orders'."""
    with naming(table.name):
        rows = Rows(table, headers.CLOSURES, options)
        mark, end_cells = rows.decimal_mark("start", "end"), rows.cells("end")
        times = TimeReader(
            rows.cells("start"), end_cells, choice=options.times, mark=mark, known=form
        )
    ends, start_unit, end_unit = _track_ends(rows, tracks), rows.unit("start"), rows.unit("end")
    starts = rows.read("start", lambda cell: times.read(cell, start_unit), required=True)
    closures = []
    for i, (pair, start) in enumerate(zip(ends, starts, strict=True)):
        if pair and start is not None and rows.is_good(i):
            try:
                closures.append(
                    Closure(*pair, start, times.read(end_cells[i], end_unit, after=start))
                )
            except InputError as error:
                rows.reject(i, "end", error.summary, end_cells[i])
    return rows.reading(closures, form)


def read_schedule(table: Table, options: ReadOptions, problem: Problem) -> Schedule:
    """A schedule as written, valid or not; only rows that make no sense at all are refused."""
    with naming(table.name):
        rows = Rows(table, headers.SCHEDULE, options)
        mark = rows.decimal_mark("departure", "arrival")
        times = TimeReader(
            rows.cells("departure"), choice=options.times, mark=mark, known=problem.time_form
        )
    grid = problem.ticks.scale

    def moment(cell: str) -> Number:
        # Thirds of a unit, and parts of a second in serial dates, are written rounded.
        value = times.read_finely(cell)
        nearest = Fraction(round(value * grid), grid)
        on_grid = abs(nearest - value) < Fraction(6, 10**7)
        return exact(nearest, "the time") if on_grid else times.read(cell)

    orders = rows.read("order", name_finder(problem.order_index, "order"), required=True)
    ends = _track_ends(rows, problem.tracks)
    trains = rows.read("train", lambda c: whole(quantities.number(c, mark), "the train", 0), True)
    wagons = rows.read("wagons", lambda cell: _wagons(cell, mark))
    departures: list[Any] = rows.read("departure", moment, required=True)
    arrivals: list[Any] = rows.read("arrival", moment)
    rows.reading([]).whole()
    if not table.rows:
        raise InputError(f"{table.name}: the schedule has no rows")
    track = [problem.track_index[pair] for pair in ends if pair]
    for i, arrival in enumerate(arrivals):
        if arrival is None:
            arrivals[i] = departures[i] + problem.tracks[track[i]].running_time
    scale = common_scale([Fraction(1, grid), *set(departures), *set(arrivals)])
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
