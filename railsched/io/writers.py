"""Inputs and tables as CSV and Excel files. Users' text never becomes a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import pandas as pd

from railsched.io.excel_cells import typed_cells
from railsched.model.numbers import Number, decimal_text, plain
from railsched.model.plan import Ride
from railsched.model.problem import Order, Track
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Closure, Slot

_FORMULA = re.compile(r"'*[=+\-@]")
_SHEET_ROWS = 1_000_000


def to_csv(frame: pd.DataFrame, semicolons: bool = False) -> bytes:
    """With `semicolons`, numbers get decimal commas, as Excel expects in much of Europe."""

    def text(value: Any) -> str:
        if isinstance(value, str):
            return f"'{value}" if _FORMULA.match(value) else value
        if pd.isna(value):
            return ""
        if isinstance(value, float):
            # A serial date needs ten places to keep its seconds; no other number has over six.
            digits = f"{value:.15g}" if 1e-4 <= abs(value) < 1e15 else decimal_text(value, 12)
            return digits.replace(".", ",") if semicolons else digits
        return str(value)

    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=";" if semicolons else ",")
    writer.writerow(map(text, frame.columns))
    columns = (map(text, frame.iloc[:, i].tolist()) for i in range(frame.shape[1]))
    writer.writerows(zip(*columns, strict=True))
    # Excel needs the byte-order mark to read UTF-8, and other programs are better off without.
    return buffer.getvalue().encode("utf-8" if buffer.getvalue().isascii() else "utf-8-sig")


def to_workbook(frames: Mapping[str, pd.DataFrame], form: TimeForm | None = None) -> bytes:
    """One sheet a frame. Times that were written in `form` become Excel's own dates and times."""
    import xlsxwriter  # noqa: PLC0415 (slow to import, and seldom needed)

    buffer = io.BytesIO()
    as_text = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with xlsxwriter.Workbook(buffer, as_text) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        style = cache(lambda code: book.add_format({"num_format": code}))
        for name, whole in frames.items():
            for part, start in enumerate(range(0, max(len(whole), 1), _SHEET_ROWS)):
                frame = whole.iloc[start : start + _SHEET_ROWS]
                sheet = book.add_worksheet(f"{name} {part + 1}" if part else name)
                sheet.freeze_panes(1, 0)
                for column, header in enumerate(frame.columns):
                    values = frame.iloc[:, column].tolist()
                    width = max(len(str(value)) for value in [header, *values[:200]])
                    typed = typed_cells(str(header), values, form)
                    # A number too wide for its column shows as ####.
                    width = max([width, *(len(code) for _, code in typed.values())])
                    sheet.set_column(column, column, min(width + 2, 90))
                    sheet.write_string(0, column, str(header), bold)
                    for row, value in enumerate(values, 1):
                        if value in typed:
                            sheet.write_number(row, column, typed[value][0], style(typed[value][1]))
                        elif isinstance(value, str):
                            sheet.write_string(row, column, value)
                        elif not pd.isna(value):
                            sheet.write(row, column, value)
    return buffer.getvalue()


def moment_cell(form: TimeForm, moment: Number | None) -> str | int | float | None:
    if moment is None:
        return None
    if form.kind == "number":
        return plain(moment)
    return float(form.write(moment)) if form.kind == "serial" else form.write(moment)


def duration_cell(duration: Number) -> str | int | float:
    """A number where decimals are exact; otherwise, as with 20 seconds, H:MM:SS."""
    if (Fraction(duration) * 10**6).denominator == 1:
        return plain(duration)
    return TimeForm("clock").write(duration)


def network_frame(
    tracks: Sequence[Track],
    every_direction: bool = False,
    transfers: Iterable[tuple[str, Number]] = (),
) -> pd.DataFrame:
    """One row a link, and a second where its directions differ.

    A station's own transfer time stands once, in the first row that names the station.
    """
    unwritten = {station: duration_cell(time) for station, time in dict(transfers).items()}
    listed: dict[tuple[str, str], Track] = {}
    for track in tracks:
        if every_direction or listed.get(track.ends[::-1]) != track.reversed():
            listed[track.ends] = track
    rows = [
        (
            *t.ends,
            *map(duration_cell, (t.running_time, t.allowed_time)),
            t.train_size,
            duration_cell(t.headway),
            t.spare,
            "yes" if t.single else None,
            *(unwritten.pop(station, None) for station in t.ends),
        )
        for t in listed.values()
    ]
    return _frame(rows, "from to p delta k alpha", "spare single from_transfer to_transfer")


def orders_frame(orders: Sequence[Order], form: TimeForm) -> pd.DataFrame:
    rows = [
        (
            o.id,
            o.origin,
            o.destination,
            moment_cell(form, o.release),
            plain(o.weight),
            o.wagons,
            moment_cell(form, o.due),
        )
        for o in orders
    ]
    frame = _frame(rows, "id origin destination release weight wagons due")
    details = pd.DataFrame(detail_columns(orders, list(frame.columns)), frame.index, dtype=object)
    return pd.concat([frame, details], axis="columns")


def detail_columns(orders: Sequence[Order], taken: Collection[str] = ()) -> dict[str, list[str]]:
    """The orders' details as columns. One whose header is `taken` is called "… in file"."""
    columns: dict[str, list[str]] = {}
    for index, order in enumerate(orders):
        for header, text in order.details:
            if header not in columns:
                columns[header] = [""] * len(orders)
            columns[header][index] = text
    used, renamed = {name.casefold() for name in taken}, {}
    for header, texts in columns.items():
        while header.casefold() in used or header in renamed:
            header += " in file"
        renamed[header] = texts
    return renamed


def closures_frame(closures: Iterable[Closure], form: TimeForm) -> pd.DataFrame:
    rows = [
        (
            *c.ends,
            moment_cell(form, c.start),
            moment_cell(form, c.end),
            *_repeat_cells(c, form),
            "yes" if c.both else None,
        )
        for c in closures
    ]
    return _frame(rows, "from to start end", "every until both")


def slots_frame(slots: Iterable[Slot], form: TimeForm) -> pd.DataFrame:
    rows = [(*s.ends, moment_cell(form, s.departure), *_repeat_cells(s, form)) for s in slots]
    return _frame(rows, "from to departure", "every until")


def plan_frame(plan: Iterable[Ride], form: TimeForm) -> pd.DataFrame:
    rows = [
        (
            ride.order,
            *ride.ends,
            ride.train,
            moment_cell(form, ride.departure),
            moment_cell(form, ride.arrival),
            ride.wagons,
            "yes" if ride.pinned else None,
            ride.name or None,
        )
        for ride in plan
    ]
    return _frame(rows, "order from to train departure arrival wagons", "pinned name")


def _repeat_cells(entry: Closure | Slot, form: TimeForm) -> tuple[Any, Any]:
    every = None if entry.every is None else duration_cell(entry.every)
    return every, moment_cell(form, entry.until)


def _frame(rows: Sequence[Sequence[Any]], columns: str, if_used: str = "") -> pd.DataFrame:
    frame = pd.DataFrame(rows, columns=[*columns.split(), *if_used.split()], dtype=object)
    return frame.drop(columns=[name for name in if_used.split() if frame[name].isna().all()])
