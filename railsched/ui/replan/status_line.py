"""Above the chart: what changed against the adopted plan, or how an uploaded schedule fares."""

from __future__ import annotations

from itertools import islice

import pandas as pd
import streamlit as st

from railsched.analysis.changes import Changes
from railsched.analysis.marks import Mark
from railsched.model import replanning
from railsched.model.numbers import count_of
from railsched.model.schedule import Result, Schedule
from railsched.ui.replan.desk import Upload, desk
from railsched.ui.replan.plan_menu import adopt
from railsched.ui.session import modal, state
from railsched.ui.widgets.downloads import csv_button
from railsched.ui.widgets.text import say

_MOST_MARKS = 2000


def changes_in(schedule: Schedule) -> Changes | None:
    """Against the adopted plan, if there is one."""
    return desk().changes(schedule)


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
    elif changes := own.changes(result.schedule):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            _changes(changes, result)


def _changes(changes: Changes, result: Result) -> None:
    problem = changes.problem
    now = "" if problem.now is None else f"It is {problem.time_form.show(problem.now)}. "
    words = f"{now}{changes.sentence()} {changes.choice}".strip()
    say(words, "warning" if changes.orders else "good")
    if not changes.trains:
        return
    if st.button("What changed"):
        _list_changes(changes)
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
        if faults and st.button("List the faults"):
            _list_faults(upload)
        st.button(
            "Replan from it",
            type="primary",
            help="Adopt it, and change only what a valid plan with the least lateness needs.",
            on_click=replan,
        )
        st.button("Close", help="Show the solver's schedule again.", on_click=close)


@modal.dialog("What changed against the adopted plan")
def _list_changes(changes: Changes) -> None:
    say(
        f"With the same time and wagons: {changes.kept:,} of its "
        f"{count_of(changes.coming, 'coming train')}. A train is listed once for each track."
    )
    _table(changes.trains_frame(), "Changed trains (CSV)", "changed-trains.csv")
    if changes.orders:
        say("Orders that are late, and later than adopted", "heading")
        _table(changes.orders_frame(), "Late orders (CSV)", "late-orders.csv")


@modal.dialog("The uploaded schedule's faults")
def _list_faults(upload: Upload) -> None:
    rows = [(fault.rule, fault.message) for fault in upload.appraisal.faults]
    _table(pd.DataFrame(rows, columns=["rule", "fault"]), "Faults (CSV)", "faults.csv")


def _table(frame: pd.DataFrame, label: str, file_name: str) -> None:
    st.dataframe(frame, hide_index=True, height="content" if len(frame) < 10 else 340)
    csv_button(label, file_name, lambda: frame)
