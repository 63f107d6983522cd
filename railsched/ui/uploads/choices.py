"""The choices that correct how an uploaded file is read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from railsched.io.reading import headers, units
from railsched.io.reading.columns import Columns
from railsched.io.reading.sheets import Book
from railsched.io.reading.table import Opened, Table
from railsched.io.source import TIME_FORMS, ReadOptions
from railsched.ui.session import state

_NONE, _AUTOMATIC = "(none)", "Work it out"
_ENCODINGS = "utf-8 cp1252 cp1250 cp1251 cp1257 cp1253 cp1254 cp932 gb18030"
_UNIT_WORDS = {"rank": "rank: 1 is most urgent"}


@dataclass
class Choices:
    """What the user chose for one file. It lives outside the widgets, which only report changes."""

    key: str
    schema: headers.Schema
    options: ReadOptions = field(default_factory=ReadOptions)
    needed: bool = False  # Once the choices were called for, they stay open.

    def set(self, name: str, value: Any) -> None:
        changes: dict[str, Any] = {name: None if value == _AUTOMATIC else value}
        if name in ("sheet", "encoding"):  # The headers are others now.
            changes |= {"columns": {}, "units": {}}
        self.options = replace(self.options, **changes)

    def choose_column(self, name: str, header: str) -> None:
        others = {own: h for own, h in self.options.columns.items() if h != header}
        self.set("columns", others | {name: "" if header == _NONE else header})

    def ask_speed(self) -> None:
        st.number_input(
            "Speed (km/h)",
            0.1,
            1000.0,
            step=10.0,
            format="%g",
            placeholder="such as 60",
            width=200,
            **state.bound(f"{self.key}-speed", self.options.speed, partial(self.set, "speed")),
        )

    def offer_tree(self) -> None:
        st.checkbox(
            "Keep a tree, and leave out these links",
            help="Of each cycle, the link with the longest running time goes.",
            **state.bound(
                f"{self.key}-tree", self.options.keep_tree, partial(self.set, "keep_tree")
            ),
        )

    def show(self, source: Opened | None, table: Table | None) -> None:
        with st.expander("Columns, units, dates and encoding", expanded=self.needed):
            with st.container(horizontal=True):
                self._about_the_file(source)
            if table:
                columns = Columns(self.schema, table, self.options.columns)
                with st.container(horizontal=True):
                    self._about_columns(columns)
                with st.container(horizontal=True):
                    self._about_units(columns)

    def _about_the_file(self, source: Opened | None) -> None:
        def pick(label: str, name: str, values: Sequence[str], **more: Any) -> None:
            present = getattr(self.options, name) or _AUTOMATIC
            values = list(dict.fromkeys([*values, present]))
            self._select(label, values, present, partial(self.set, name), **more)

        if isinstance(source, Book) and len(source.sheets) > 1:
            pick("Sheet", "sheet", [_AUTOMATIC, *source.sheets])
        if self.schema is not headers.NETWORK:
            pick(
                "Form of the times",
                "times",
                list(TIME_FORMS),
                format_func=TIME_FORMS.get,
                width=290,
            )
        pick("Decimal mark", "decimal", [_AUTOMATIC, "point", "comma"])
        if not isinstance(source, Book):
            pick("Encoding", "encoding", [_AUTOMATIC, *_ENCODINGS.split()], accept_new_options=True)

    def _about_columns(self, columns: Columns) -> None:
        for name, found in columns.found.items():
            present = None if len(found) > 1 else columns.names[found[0]] if found else _NONE
            needed = name in self.schema.required and not columns.lists_stations
            label = self._name_of(name) + " (needed)" * needed
            self._select(label, [_NONE, *columns.names], present, partial(self.choose_column, name))

    def _name_of(self, name: str) -> str:
        """As messages call the field, but for the network's symbols, which say too little."""
        is_plain = self.schema is not headers.NETWORK or name in self.schema.required
        return name.replace("_", " ") if is_plain else self.schema.fields[name].label

    def _about_units(self, columns: Columns) -> None:
        def choose(name: str, unit: str) -> None:
            chosen = {**self.options.units, name: unit}
            self.set("units", {own: u for own, u in chosen.items() if u != _AUTOMATIC})

        for name, own in self.schema.fields.items():
            if columns.found[name] and own.kind in units.TO_CHOOSE:
                self._select(
                    f"Unit of {name}",
                    [_AUTOMATIC, *units.TO_CHOOSE[own.kind]],
                    self.options.units.get(name, _AUTOMATIC),
                    partial(choose, name),
                    format_func=lambda unit: _UNIT_WORDS.get(unit, unit),
                    width=210 if own.kind == "weight" else 150,
                )

    def _select(
        self,
        label: str,
        values: list[str],
        present: str | None,
        choose: Callable[[str], None],
        width: int = 150,
        **more: Any,
    ) -> None:
        binding = state.binding(
            f"{self.key}-{label}", present, lambda value: choose(value) if value else None
        )
        index = None if present is None else values.index(present)
        st.selectbox(label, values, index, width=width, **binding, **more)
