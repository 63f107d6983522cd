"""What was understood of an uploaded file, with the choices that correct it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from railsched.io.reading import headers
from railsched.io.reading.readers import NetworkReading
from railsched.io.reading.rows import Reading, Understood
from railsched.io.reading.table import Doubt, Offer, Opened, Table, opened, read_table
from railsched.io.source import File, ReadOptions
from railsched.io.writers import network_frame
from railsched.model.errors import BadRow, InputError
from railsched.model.numbers import count_of
from railsched.ui.session import state
from railsched.ui.uploads.choices import Choices
from railsched.ui.widgets.text import say

_R = TypeVar("_R", bound=Reading[Any])
_PREVIEW_ROWS = 50
_FLAGS = re.compile(r' \(--(?:"[^"]*"|[^)])*\)')
_STYLE = Path(__file__).parent / "preview.css"
_HEADINGS = ("column", "taken for", "unit", "first value", "understood as")
_OWN_CONTROLS = ("--speed", "--keep-tree")


@st.cache_resource(max_entries=2, ttl=300, show_spinner=False)
def opened_once(name: str, content: bytes) -> Opened:
    """Every choice reads the file again, and parsing a workbook is most of that."""
    return opened(File(name, content))


def preview(
    file: File,
    schema: headers.Schema,
    noun: str,
    known_names: Collection[str],
    read: Callable[[Table, ReadOptions], _R],
    as_frame: Callable[[_R], pd.DataFrame],
) -> _R | None:
    """Show the file as it is read. None if it cannot be read at all."""
    key = state.scoped(f"{noun}-{hash(file)}")
    held = state.kept("upload-choices", dict[str, Choices])
    if noun not in held or held[noun].key != key:
        held[noun] = Choices(key, schema)
    choices, source, table, reading = held[noun], None, None, None
    with st.container():
        try:
            source = opened_once(*file)
            table = read_table(source, schema, choices.options, known_names)
            reading = read(table, choices.options)
        except InputError as error:
            messages = [str(error)]
            say(_without_flags(str(error)).removesuffix(".") + ".", "error")
        else:
            doubts = [note for note in reading.notes if type(note) is Doubt]
            messages = [*doubts, *{bad.cause for bad in reading.bad_rows}]
            _verdict(reading, noun, choices)
    with st.container():
        if choices.options.speed or any("--speed" in message for message in messages):
            choices.ask_speed()
    with st.container():
        if isinstance(reading, NetworkReading) and reading.cut:
            choices.offer_tree()
            _table(as_text(network_frame(reading.cut).iloc[:, :3]))
    flags = (flag for message in messages for flag in _FLAGS.findall(message))
    choices.needed |= any(not flag[2:].startswith(_OWN_CONTROLS) for flag in flags)
    choices.show(source, table)
    if reading:
        columns, rows = st.tabs(["How each column was read", f"First {noun}s"])
        with columns:
            _show_columns(reading.columns)
        with rows:
            _table(as_text(as_frame(replace(reading, items=reading.items[:_PREVIEW_ROWS]))), most=6)
    return reading


def _verdict(reading: Reading[Any], noun: str, choices: Choices) -> None:
    understood = f"{reading.name}: {count_of(len(reading.items), noun)} understood"
    if reading.bad_rows:
        say(f"{understood}, but {count_of(reading.left_out, 'row')} cannot be used.", "error")
        _show_bad_rows(reading.bad_rows)
    elif reading.items:
        say(f"{understood}.", "good")
    else:
        say(f"{reading.name} has no rows.", "error")
    for note in reading.notes:
        if isinstance(note, Offer):
            _offer(note, choices)
        elif isinstance(note, Doubt):
            say(_without_flags(note), "warning")
    if plain := [note for note in reading.notes if not isinstance(note, Doubt)]:
        say(_without_flags(" ".join(plain)), "quiet")


def _offer(offer: Offer, choices: Choices) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        say(_FLAGS.sub("", offer), "warning")
        st.button(
            "Use this column",
            key=f"{choices.key}-{offer.field}-{offer.header}",
            on_click=state.action(choices.choose_column, offer.field, offer.header),
        )


def _show_columns(columns: Sequence[Understood]) -> None:
    """As HTML, since a grid would cut its cells short when two files stand side by side."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(cell[:60])}</{tag}>" for cell in cells) + "</tr>"

    rows = row("th", _HEADINGS) + "".join(row("td", column) for column in columns)
    st.html(_STYLE)
    st.html(f'<div class="columns-read" tabindex="0"><table>{rows}</table></div>')


def _show_bad_rows(bad_rows: Sequence[BadRow]) -> None:
    if len(bad_rows) <= 3:  # A table would cut a long cause short.
        say(_without_flags("\n".join(f"R{str(bad)[1:]}" for bad in bad_rows)))
        return
    rows = [(bad.row, bad.column, bad.value[:200], _without_flags(bad.cause)) for bad in bad_rows]
    wide = {"cause": st.column_config.TextColumn(width=760)}
    _table(pd.DataFrame(rows, columns=["row", "column", "value", "cause"]), column_config=wide)


def _table(frame: pd.DataFrame, most: int = 4, **more: Any) -> None:
    height = 38 + 26 * min(len(frame), most)
    st.dataframe(frame, hide_index=True, height=height, row_height=26, **more)


def as_text(frame: pd.DataFrame) -> pd.DataFrame:
    """Columns that mix numbers and text cannot be sent to the browser as they are."""
    return frame.astype(object).where(frame.notna(), "").astype(str)


def _without_flags(message: str) -> str:
    """Messages point to the command line's flags; here the same choices stand below them."""
    return _FLAGS.sub(" below", message)
