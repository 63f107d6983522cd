"""Orders, from a table."""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Collection, Iterable, Sequence
from dataclasses import fields
from itertools import compress
from operator import eq
from statistics import median_low
from typing import Any

from railsched.io.reading import headers, quantities, units, words
from railsched.io.reading.rows import Reading, Rows, name_finder
from railsched.io.reading.table import Doubt, Table
from railsched.io.reading.time_columns import Moments
from railsched.io.source import ReadOptions, collector_paused
from railsched.model import limits
from railsched.model.errors import naming, quote
from railsched.model.names import clean
from railsched.model.numbers import Number, count_of, decimal_text, positive, readable
from railsched.model.problem import Order, check_name
from railsched.model.timeform import TimeForm

STATION = "station in the network"
_MOST_USUAL_WEIGHT, _MOST_USUAL_QUANTITY, _MOST_USUAL_WAGONS = 10, 20, 100


@collector_paused()
def read_orders(
    table: Table, options: ReadOptions, stations: Collection[str], known: TimeForm | None = None
) -> Reading[Order]:
    """One order a row, in linear time. Columns with no field become the orders' details."""
    with naming(table.name):
        rows = Rows(table, headers.ORDERS, options)
        moments = Moments(rows, "release", "due", known=known)
    find = name_finder(stations, STATION)
    origins, destinations = (rows.read(n, find, required=True) for n in ("origin", "destination"))
    releases = moments.read("release", required=True)
    dues = moments.read_after("due", releases, moments.times.read_deadline)
    _note_bare_dues(rows, moments)
    weights, wagons = _weights(rows, moments.mark), wagon_counts(rows, moments.mark)
    _doubt_wagons(rows, _median(wagons))
    for i in compress(range(len(rows)), map(eq, origins, destinations)):
        if origin := origins[i]:
            cause = "the order goes nowhere: its origin and destination are the same"
            rows.reject(i, "destination", cause, origin)
    weights, wagons = [weight or 1 for weight in weights], [count or 1 for count in wagons]
    columns = _ids(rows), origins, destinations, releases, weights, wagons, dues, _details(rows)
    orders = _as_orders([list(rows.of_good_rows(column)) for column in columns])
    if overdue := [o.id for o in orders if o.due is not None and o.due < o.release]:
        rows.note(
            Doubt(
                f"Due before being released: {count_of(len(overdue), 'order')}, "
                f"such as {overdue[0]}."
            )
        )
    return rows.reading(orders, moments.form, keeps_rest=True)


def _as_orders(columns: Sequence[Sequence[object]]) -> list[Order]:
    """Every cell has been checked, and the constructor would take a third of the time over that."""
    orders = [object.__new__(Order) for _ in columns[0]]
    for field, values in zip(fields(Order), columns, strict=True):
        deque(map(getattr(Order, field.name).__set__, orders, values), maxlen=0)
    return orders


def _note_bare_dues(rows: Rows, moments: Moments) -> None:
    cells = {cell for cell in moments.cells["due"] if ":" not in cell} - {""}
    if any(map(moments.times.is_day, cells)):
        rows.note("A due date with no time of day means the end of that day.")
    serials = [cell for cell in cells if len(cell) == 5 and cell.isdigit()]
    if serials and moments.form.has_dates:
        rows.note(
            Doubt(
                f"A due time such as {min(serials)} was read as the midnight that starts that day. "
                "If the whole day is meant, format the cell as a date."
            )
        )


def _doubt_wagons(rows: Rows, usual: Number) -> None:
    header = rows.header("wagons")
    is_vague = words.fold(header) in words.all_for("quantity")
    if usual > (_MOST_USUAL_QUANTITY if is_vague else _MOST_USUAL_WAGONS) and header != "wagons":
        _doubt_mass(rows, "wagons", "a number of wagons", usual)
    elif is_vague:
        rows.note(f"{header} was read as a number of wagons.")


def wagon_counts(rows: Rows, mark: str | None) -> list[int | None]:
    counts = rows.counts("wagons", mark, "the number of wagons", 1)
    for i, count in enumerate(counts):
        if count and count > limits.WAGONS:
            cause = f"there can be at most {limits.WAGONS:,} wagons"
            rows.reject(i, "wagons", cause, rows.cells("wagons")[i])
    return counts


def _weights(rows: Rows, mark: str | None) -> list[Number | None]:
    def weight(cell: str) -> Number:
        return positive(rows.rounded("weight", quantities.raw_number(cell, mark)), "the weight")

    weights = rows.read("weight", weight, unit="larger is more urgent", show=decimal_text)
    header, given = rows.header("weight"), set(filter(None, weights))
    if given and rows.unit("weight") == units.RANK:
        mirror = max(given) + min(given)
        weights = [mirror - rank if rank else min(given) for rank in weights]
        rows.explain("weight", weights, "rank: 1 is most urgent", lambda w: f"weight {readable(w)}")
        rows.note(f"{header} is a rank, so its smallest number became the largest weight.")
        return weights
    says_weight = "weight" in words.fold(header)
    most = _MOST_USUAL_WEIGHT if says_weight else _MOST_USUAL_WEIGHT**3
    if (usual := _median(weights)) > most:
        _doubt_mass(rows, "weight", "a weight on lateness", usual)
    elif len(given) > 1 and not says_weight and header != "w":
        rows.note(
            f"A larger {header} is more urgent. If 1 is the most urgent, "
            "choose the unit rank (--unit weight=rank)."
        )
    return weights


def _median(values: Iterable[Number | None]) -> Number:
    return median_low(set(filter(None, values)) or {0})


def _doubt_mass(rows: Rows, name: str, role: str, usual: Number) -> None:
    rows.note(
        Doubt(
            f"{rows.header(name)} was read as {role}, but values such as {readable(usual)} look "
            f"like masses. If they are, choose no column for {name} (--column {name}=)."
        )
    )


def _ids(rows: Rows) -> list[str]:
    """Unique ids: the row's position where there is none, and "K7 (2)" for a second line of K7."""

    def order_id(cell: str) -> str:
        name = clean(cell)
        if not (name and name.isprintable()) or len(name) > limits.NAME_LENGTH:
            check_name(name, "an order")
        return name

    cells = rows.cells("id")
    is_tidy = _are_tidy(cells) and max(map(len, cells), default=0) <= limits.NAME_LENGTH
    given = rows.read("id", order_id, ready=[cell or None for cell in cells] if is_tidy else None)
    taken = set(given)
    if len(taken) == len(given) and None not in taken:
        return given  # type: ignore[return-value]
    lines, names = Counter[str](), []
    for position, own in enumerate(given, 1):
        name = own or str(position)
        if own is None:
            while name in taken:
                name += "a"
        else:
            lines[own] += 1
            while lines[own] > 1 and (name := _line_of(own, lines[own])) in taken:
                lines[own] += 1
        taken.add(name)
        names.append(name)
    if repeated := [name for name, count in lines.items() if count > 1]:
        rows.note(
            f"Several lines have one id, such as {quote(repeated[0])}. All are carried, "
            f"the second as {quote(_line_of(repeated[0], 2))}."
        )
        if copies := len(rows) - len(set(zip(*rows.table.columns, strict=True))):
            rows.note(
                Doubt(f"Exact copies of another line are carried too: {count_of(copies, 'line')}.")
            )
    return names


def _line_of(booking: str, line: int) -> str:
    return f"{booking[: limits.NAME_LENGTH - 10]} ({line})"


def _details(rows: Rows) -> Iterable[tuple[tuple[str, str], ...]]:
    """Each row's cells in the unused columns, with their headers. Equal cells share one pair."""
    columns = []
    for column in rows.unused():
        header, cells = _printable(rows.names[column]), rows.table.columns[column]
        if _are_tidy(cells):
            pairs = {cell: (header, cell) for cell in dict.fromkeys(cells) if cell}
        else:
            pairs = {cell: (header, text) for cell in set(cells) if (text := _printable(cell))}
        columns += [list(map(pairs.get, cells))] if pairs else []
    by_row: Iterable[Any] = zip(*columns, strict=True) if columns else [()] * len(rows)
    return by_row if all(map(all, columns)) else (tuple(filter(None, own)) for own in by_row)


def _are_tidy(cells: list[str]) -> bool:
    """Whether cleaning would change none of them, which is quick to tell for all at once."""
    text = f"|{'|'.join(cells)}|"
    spaced = " |" in text or "| " in text or "  " in text
    return not spaced and text.isprintable() and (text.isascii() or clean(text) == text)


def _printable(cell: str) -> str:
    text = clean(cell)
    return text if text.isprintable() else "".join(filter(str.isprintable, text))
