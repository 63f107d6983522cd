"""Above the chart: what changed against the adopted plan, or how an uploaded schedule fares."""

from __future__ import annotations

from itertools import islice

import pandas as pd
import streamlit as st

from railsched.analysis.appraisal import cost_words
from railsched.analysis.changes import Changes
from railsched.analysis.marks import Mark
from railsched.model import replanning
from railsched.model.schedule import Result, Schedule
from railsched.ui.replan.desk import Upload, desk
from railsched.ui.replan.plan_menu import adopt
from railsched.ui.session import state
from railsched.ui.widgets.downloads import csv_button
from railsched.ui.widgets.text import say

_MOST_MARKS = 2000
_TABLE_WIDTH = 680


def shown(result: Result) -> tuple[Schedule, tuple[Mark, ...]]:
    """The schedule to draw, which is an uploaded one while it is looked at, and its marks."""
    if upload := desk().upload_for(result.schedule.problem):
        return upload.appraisal.schedule, tuple(islice(upload.appraisal.marks(), _MOST_MARKS))
    changes = desk().changes(result.schedule)
    return result.schedule, tuple(islice(changes.marks(), _MOST_MARKS)) if changes else ()


def status(result: Result) -> None:
    """Draws nothing until replanning is used."""
    own, problem = desk(), result.schedule.problem
    if upload := own.upload_for(problem):
        _upload(upload, result)
        return
    if own.remark and own.remark.problem != problem:
        own.remark = None
    remark, cost = own.remark, ""
    if remark and remark.before:
        action = remark.words[0].upper() + remark.words[1:]
        cost = f"{action} {cost_words(remark.before, result)}. "
    elif remark:
        say(remark.words, "error")
    if changes := own.changes(result.schedule):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            _changes(changes, cost, result)


def _changes(changes: Changes, cost: str, result: Result) -> None:
    problem = changes.problem
    now = "" if problem.now is None else f"It is {problem.time_form.show(problem.now)}. "
    say((cost or now) + changes.sentence(), "warning" if changes.orders else "good")
    if not changes.trains:
        return
    with st.popover("What changed"):
        st.caption(
            f"{changes.kept:,} of the adopted plan's {changes.coming:,} coming trains keep their "
            "time and their wagons."
        )
        _table(changes.trains_frame(), "Changed trains (CSV)", "changed-trains.csv")
        if changes.orders:
            _table(changes.orders_frame(), "Late orders (CSV)", "late-orders.csv")
    st.button(
        "Adopt changes",
        help="Make this the adopted plan, and tell later changes against it.",
        on_click=state.action(adopt, result),
    )


def _upload(upload: Upload, result: Result) -> None:
    def close() -> None:
        desk().upload = None

    def replan() -> None:
        label = f"replanning from {upload.name}"
        if state.edit(label, lambda s: replanning.start_from(s, upload.rides)):
            close()

    faults = upload.appraisal.faults
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        verdict = upload.appraisal.sentence(upload.name, result)
        say(f"Drawn below: {verdict}", "error" if faults else "good")
        if faults:
            with st.popover("Faults"):
                rows = [(fault.rule, fault.message) for fault in faults]
                _table(pd.DataFrame(rows, columns=["rule", "fault"]), "Faults (CSV)", "faults.csv")
        st.button(
            "Replan from it",
            type="primary",
            help="Adopt it, and change only what a valid plan with the least lateness needs.",
            on_click=replan,
        )
        st.button("Close", help="Show the solver's schedule again.", on_click=close)


def _table(frame: pd.DataFrame, label: str, file_name: str) -> None:
    st.dataframe(frame, hide_index=True, width=_TABLE_WIDTH, height=min(38 + 35 * len(frame), 250))
    csv_button(label, file_name, lambda: frame)
