"""Saved scenarios and the baseline."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from railsched.model.numbers import count_of
from railsched.model.scenario import Scenario
from railsched.model.workspace import Work
from railsched.ui.session import state
from railsched.ui.widgets.text import say, unmarked


def baseline_button() -> None:
    if baseline := state.work().baseline:
        explanation = (
            f"The figures show their change from {unmarked(baseline.name)}, as it was when pinned."
        )
        st.button(
            "Unpin baseline",
            icon=":material/keep_off:",
            help=explanation,
            on_click=state.action(_pin, None),
        )
    else:
        explanation = "Keep the scenario as it is now, and show every later change against it."
        st.button(
            "Pin as baseline",
            icon=":material/keep:",
            help=explanation,
            on_click=state.action(_pin, state.scenario()),
        )


def _pin(scenario: Scenario | None) -> None:
    state.edit_work(
        "pinning the baseline" if scenario else "unpinning the baseline",
        lambda w: replace(w, baseline=scenario),
    )


def show() -> None:
    work = state.work()
    with st.form("save", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input(
            "Save the current scenario as",
            work.current.name,
            key=state.scoped("save-name"),
            width=340,
            help="It replaces a saved scenario of that name.",
        )
        st.form_submit_button("Save", type="primary", on_click=_save)
    if not work.saved:
        st.caption("Nothing is saved yet. Saved scenarios can be reopened, pinned and compared.")
    for number, saved in enumerate(work.saved):
        _row(saved, number, work)


def _save() -> None:
    name = st.session_state[state.scoped("save-name")]
    state.edit_work(f"saving {name}", lambda work: work.save_as(name))


def _row(saved: Scenario, number: int, work: Work) -> None:
    name = saved.name
    with st.container(horizontal=True, vertical_alignment="center", key=f"saved-{number}"):
        st.text_input(
            "Name",
            label_visibility="collapsed",
            width=260,
            **state.bound(
                f"name-{number}",
                name,
                lambda new: state.edit_work(f"renaming {name}", lambda w: w.rename(name, new)),
            ),
        )
        pinned = ", the baseline" if saved == work.baseline else ""
        say(f"{count_of(len(saved.orders), 'order')}, {saved.trains} trains{pinned}", "quiet")
        actions = {
            "Open": state.action(state.open_scenario, f"opening {name}", lambda: saved),
            "Pin": state.action(_pin, saved),
            "Duplicate": state.action(
                state.edit_work, f"duplicating {name}", lambda w: w.duplicate(name)
            ),
            "Delete": state.action(state.edit_work, f"deleting {name}", lambda w: w.delete(name)),
        }
        for label, action in actions.items():
            st.button(label, key=f"{label}-{number}", on_click=action)
