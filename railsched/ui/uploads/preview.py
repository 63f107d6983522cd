"""What was understood of an uploaded file, with the choices that correct it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from typing import TypeVar

import pandas as pd
import streamlit as st

from railsched.io.reading import headers
from railsched.io.reading.rows import Reading
from railsched.io.reading.table import Table, read_table
from railsched.io.source import TIME_FORMS, File, ReadOptions
from railsched.model.errors import BadRow, InputError
from railsched.model.numbers import count_of
from railsched.ui.session import state
from railsched.ui.widgets.text import say

_T = TypeVar("_T")
_NONE, _AUTOMATIC = "(none)", "Work it out"
_ENCODINGS = [
    "utf-8",
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1257",
    "cp1253",
    "cp1254",
    "cp932",
    "gb18030",
]
_PREVIEW_ROWS = 50
_FLAGS = re.compile(r" \(--[^)]*\)")


def preview(
    file: File,
    schema: headers.Schema,
    noun: str,
    known_names: Collection[str],
    read: Callable[[Table, ReadOptions], Reading[_T]],
    as_frame: Callable[[Reading[_T]], pd.DataFrame],
) -> Reading[_T] | None:
    """Show the file as it is read. None if it cannot be read at all."""
    key = f"{noun}-{file.name}-{len(file.content)}"

    def needs_help() -> bool:
        try:
            read(read_table(file, schema, ReadOptions(), known_names), ReadOptions())
        except InputError as error:
            return _FLAGS.search(str(error)) is not None
        return False

    verdict = st.container()
    choices = st.expander("Columns, dates and encoding", expanded=state.kept(key, needs_help))
    try:
        with choices:
            pickers = st.container(horizontal=True)
            options = _file_choices(key, schema)
        table = read_table(file, schema, options, known_names)
        with pickers:
            options = replace(options, columns=_column_choices(key, schema, table))
        reading = read(table, options)
    except InputError as error:
        with verdict:
            say(_without_flags(str(error)), "error")
        return None
    with verdict:
        understood = f"{file.name}: {count_of(len(reading.items), noun)} understood"
        if reading.bad_rows:
            say(f"{understood}, but {count_of(reading.left_out, 'row')} cannot be used.", "error")
            show_bad_rows(reading.bad_rows)
        else:
            say(
                f"{understood}." if reading.items else f"{file.name} has no rows.",
                "good" if reading.items else "error",
            )
        for note in reading.notes:
            say(_without_flags(note), "quiet")
        if reading.items:
            sample = as_frame(replace(reading, items=reading.items[:_PREVIEW_ROWS]))
            st.dataframe(
                as_text(sample), hide_index=True, height=_height(len(sample)), row_height=26
            )
    return reading


def show_bad_rows(bad_rows: Sequence[BadRow]) -> None:
    rows = [(bad.row, bad.column, bad.value[:200], _without_flags(bad.cause)) for bad in bad_rows]
    frame = pd.DataFrame(rows, columns=["row", "column", "value", "cause"])
    wide = {"cause": st.column_config.TextColumn(width="large")}
    st.dataframe(
        frame, hide_index=True, height=_height(len(rows)), row_height=26, column_config=wide
    )


def as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """Columns that mix numbers and text cannot be sent to the browser as they are."""
    return frame.astype(object).where(frame.notna(), "").astype(str)


def _height(rows: int) -> int:
    return 38 + 26 * min(rows, 4)


def _without_flags(message: str) -> str:
    """Messages point to the command line's flags; here the same choices stand below them."""
    return _FLAGS.sub(" below", message)


def _file_choices(key: str, schema: headers.Schema) -> ReadOptions:
    with st.container(horizontal=True):
        times = "auto"
        if schema is not headers.NETWORK:
            times = st.selectbox(
                "Form of the times",
                list(TIME_FORMS),
                format_func=TIME_FORMS.__getitem__,
                key=f"{key}-times",
                width=290,
            )
        decimal = st.selectbox(
            "Decimal mark", [_AUTOMATIC, "point", "comma"], key=f"{key}-decimal", width=140
        )
        encoding = st.selectbox(
            "Encoding",
            [_AUTOMATIC, *_ENCODINGS],
            accept_new_options=True,
            key=f"{key}-encoding",
            width=140,
        )
        sheet = st.text_input("Sheet", placeholder=_AUTOMATIC, key=f"{key}-sheet", width=140)
    decimal_mark, code_page = (
        None if choice == _AUTOMATIC else choice for choice in (decimal, encoding)
    )
    return ReadOptions({}, times, decimal_mark, code_page, sheet or None)


def _column_choices(key: str, schema: headers.Schema, table: Table) -> dict[str, str]:
    """The user's own picks; a field that they left alone is not among them."""
    names, found, chosen = (
        headers.distinct(table.header),
        headers.candidates(schema, table.header, {}),
        {},
    )
    for field, columns in found.items():
        guess = None if len(columns) > 1 else names[columns[0]] if columns else _NONE
        options = [_NONE, *names]
        label = f"{field} (needed)" if field in schema.required else field
        index = None if guess is None else options.index(guess)
        pick = st.selectbox(
            label, options, index, key=f"{key}-{field}-{hash(tuple(names))}", width=170
        )
        if pick is not None and pick != guess:
            chosen[field] = "" if pick == _NONE else pick
    return chosen
