"""The buttons above the player: a target of one's own, exports, the model and exercises."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from railsched.analysis.replay.export import steps_frame
from railsched.charts.player import offline_page
from railsched.charts.player.data import Place
from railsched.model.errors import InputError
from railsched.model.numbers import exact
from railsched.ui.session import modal, state
from railsched.ui.walkthrough import exercises, source
from railsched.ui.walkthrough.replay import Viewing
from railsched.ui.widgets import downloads
from railsched.ui.widgets.text import file_stem

_FOLDER = Path(__file__).parent


def bar() -> DeltaGenerator:
    st.html(_FOLDER / "page.css")
    return st.container(horizontal=True, gap="xsmall", key="replay-bar")


def group(name: str) -> DeltaGenerator:
    return st.container(horizontal=True, gap="xsmall", width="content", key=f"replay-{name}")


def aids() -> None:
    """These need no recording, so they are there even if the scenario cannot be replayed."""
    if st.button("The model", icon=":material/menu_book:"):
        _model_dialog()
    if st.button("Exercises", icon=":material/assignment:"):
        exercises.dialog(source.open_exercise)


def tools(own: Viewing) -> None:
    walk = own.walk
    with (
        st.popover("Try your own y", key="own-y", on_change="rerun"),
        st.form("target", border=False),
    ):
        best = walk.instance.objective(walk.best) / walk.words.unit
        st.number_input(
            f"Can every order's {walk.words.lateness} be below y?",
            value=best + 1,
            step=1.0,
            format="%g",
            key=f"y-{own.scenario}",
        )
        st.form_submit_button("Try it", on_click=partial(_try_target, own))
    with st.popover("Export", icon=":material/download:"):
        stem = file_stem(walk.scenario.name)
        downloads.csv_button("Steps (CSV)", f"{stem}-steps.csv", partial(steps_frame, walk))
        downloads.semicolon_switch("steps-semicolons")
        downloads.file_button(
            "Replay for slides (HTML)",
            f"{stem}-replay.html",
            lambda: offline_page(walk, own.place),
        )


def _try_target(own: Viewing) -> None:
    st.session_state["own-y"] = False
    try:
        own.walk.try_target(exact(st.session_state[f"y-{own.scenario}"], "the target y"))
    except InputError as error:
        state.session().complaints.append(str(error))
        return
    own.place = Place("repair", len(own.walk.rounds) - 1, own.place.track, step=-1)
    own.targets, own.visit = own.targets + 1, own.visit + 1


@modal.dialog("The model", width="large")
def _model_dialog() -> None:
    st.image(
        str(_FOLDER / "model.svg"),
        width=820,
        alt="Two trains on a track, with p, α, k, r, δ and L marked",
    )
    st.markdown((_FOLDER / "model.md").read_text("utf-8"))
