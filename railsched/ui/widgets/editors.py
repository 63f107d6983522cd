"""An editable table over a part of the scenario."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from railsched.io.reading.headers import Schema
from railsched.io.reading.table import Table, read_table
from railsched.io.source import ReadOptions
from railsched.model.edits import losses as all_losses
from railsched.model.errors import InputError
from railsched.model.scenario import Scenario
from railsched.ui.session import state
from railsched.ui.uploads.preview import as_text
from railsched.ui.widgets.text import say

_NO_EDITS: Mapping[str, Any] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


@dataclass
class _Draft:
    """`frame` stays as first shown, since feeding an editor its own output loses edits.

    `stands_for` is the part of the scenario that the frame, with the accepted edits, describes.
    """

    frame: pd.DataFrame
    stands_for: object
    number: int
    complaint: str = ""
    pending: pd.DataFrame | None = None  # The table with the edits that cannot be applied yet.


def table_editor(
    name: str,
    part: Callable[[Scenario], object],
    as_frame: Callable[[Scenario], pd.DataFrame],
    apply: Callable[[Scenario, pd.DataFrame], Scenario],
    columns: Mapping[str, Any],
    height: Any = "auto",
    losses: Callable[[Scenario, Scenario], str] | None = all_losses,
) -> None:
    """Each edit is applied at once if the whole table is then valid, and otherwise waits.

    `losses` names what else an edit deleted, so that the user is told.
    """
    scenario, drafts = state.scenario(), state.kept("drafts", dict[str, _Draft])
    draft = drafts.get(name)
    if (
        not draft
        or draft.stands_for != part(scenario)
        or f"{name}-{draft.number}" not in st.session_state
    ):
        number = draft.number + 1 if draft else 0
        unfinished = draft if draft and draft.stands_for == part(scenario) else None
        draft = drafts[name] = _Draft(as_text(as_frame(scenario)), part(scenario), number)
        if unfinished and unfinished.pending is not None:  # The user was on another page meanwhile.
            draft.frame = draft.pending = as_text(unfinished.pending).reset_index(drop=True)
            draft.complaint = unfinished.complaint
    key, shown = f"{name}-{draft.number}", draft

    def change(edits: Mapping[str, Any], latest: Scenario) -> Scenario:
        if part(latest) != shown.stands_for:
            raise InputError(
                f"the {name} were changed in another tab, "
                "so that edit was not made. This is the latest table"
            )
        shown.pending = _edited(shown.frame, edits)
        try:
            changed = apply(latest, shown.pending)
        except InputError as error:
            shown.complaint = str(error).removeprefix("the table: ")
            return latest
        shown.stands_for, shown.complaint, shown.pending = part(changed), "", None
        report(losses(latest, changed) if losses else "")
        return changed

    st.data_editor(
        draft.frame,
        key=key,
        num_rows="dynamic",
        hide_index=True,
        column_config=dict(columns),
        height=height,
        placeholder="",
        on_change=state.on_news(
            key,
            st.session_state.get(key, _NO_EDITS),
            lambda edits: state.edit(f"editing the {name}", partial(change, edits)),
        ),
    )
    if draft.complaint:
        say(f"Not applied yet: {draft.complaint}", "warning")


def report(lost: str) -> None:
    if lost:
        state.session().complaints.append(f"That also deleted {lost}. Undo takes it back.")


def _edited(frame: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    rows = frame.astype(object)
    for row, cells in edits["edited_rows"].items():
        for column, value in cells.items():
            rows.loc[int(row), column] = value
    added = pd.DataFrame(edits["added_rows"], columns=frame.columns, dtype=object)
    added.index += len(frame)
    return pd.concat([rows.drop(index=edits["deleted_rows"]), added])


def as_table(frame: pd.DataFrame, schema: Schema) -> Table:
    table = read_table(frame, schema, ReadOptions())
    table.delimiter = ","  # The cells were shown with decimal points.
    return table


def text_column(label: str, explanation: str | None = None) -> Any:
    return st.column_config.TextColumn(label, help=explanation)


def station_column(label: str, scenario: Scenario) -> Any:
    return st.column_config.SelectboxColumn(label, options=sorted(scenario.graph))
