"""Columns that were passed over, but would change the plan if they are what they seem."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from railsched.io.reading import dates, headers, quantities, units, words
from railsched.io.reading.columns import Columns
from railsched.io.reading.table import Offer


def offers(columns: Columns, chosen: Mapping[str, str]) -> Iterator[Offer]:
    if columns.schema is headers.ORDERS:
        yield from _order_values(columns, chosen)
        yield from _times_of_day(columns, chosen)
    elif columns.schema is headers.NETWORK and not (columns.found["single"] or "single" in chosen):
        yield from _track_counts(columns)


def _order_values(columns: Columns, chosen: Mapping[str, str]) -> Iterator[Offer]:
    for column in columns.unused():
        header, sample = columns.names[column], columns.sample(column)
        wanted = {name for name in ("wagons", "due") if sample and not columns.found[name]}
        hinted = {name for name in wanted - chosen.keys() if words.hints_at(name, header)}
        counts = all(cell.isdecimal() and 0 < int(cell) < 1000 for cell in sample)
        measures = {unit.measure for unit in units.named(headers.remark_in(header))}
        is_weight = [m.field for m in columns.schema.meanings(header)] == ["weight"]
        if is_weight and "weight" not in chosen and columns.holds_numbers(column):
            yield columns.offer("weight", column, "the priority")
        elif "wagons" in hinted and counts and measures <= {"count"}:
            yield columns.offer("wagons", column, "the number of wagons")
        elif "due" in hinted and all(
            dates.is_time(cell) and not quantities.is_number(cell) for cell in sample
        ):
            yield columns.offer("due", column, "the due time")


def _times_of_day(columns: Columns, chosen: Mapping[str, str]) -> Iterator[Offer]:
    for name in ("release", "due"):
        for column in () if name in chosen else columns.found[name]:
            is_free = column + 1 in columns.unused() and columns.holds_clock_times(column + 1)
            if is_free and columns.holds_dates(column):
                yield columns.offer(
                    name, column + 1, f"the time of day for {columns.names[column]}"
                )


def _track_counts(columns: Columns) -> Iterator[Offer]:
    for column in columns.unused():
        cells = {words.fold(cell).strip() for cell in columns.table.columns[column]}
        singles, doubles = {"1", *words.all_for("single")}, {"2", *words.all_for("double")}
        is_count = cells & singles and cells <= {"", *singles, *doubles}
        if is_count and words.hints_at("single", columns.names[column]):
            yield columns.offer("single", column, "what marks the single-track links")
