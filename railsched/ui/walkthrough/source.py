"""What the Walkthrough page replays: the user's scenario, a lesson or an exercise."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import streamlit as st

from railsched.analysis.replay.exercises import Exercise
from railsched.analysis.replay.lessons import LESSONS, lesson
from railsched.model.scenario import Scenario
from railsched.ui.session import state

OWN = "Your scenario"


class Source(NamedTuple):
    """`y` is an exercise's target."""

    title: str
    scenario: Scenario
    y: int | None = None


def pick() -> Source:
    """A lesson is named in the address, as `?lesson=2`, so that a teacher can pass it on."""
    numbered = {str(number): title for number, title in enumerate(LESSONS, 1)}
    if "replay" not in st.session_state:
        choose(numbered.get(st.query_params.get("lesson", ""), OWN))
    exercise: Exercise | None = st.session_state.get("exercise")
    title = st.selectbox(
        "Replay",
        [OWN, *LESSONS, *([exercise.scenario.name] if exercise else [])],
        key="replay",
        persist_state="session",
        filter_mode=None,
        label_visibility="collapsed",
        width=300,
    )
    if title in LESSONS:
        st.query_params["lesson"] = str(LESSONS.index(title) + 1)
        return Source(title, lesson(title))
    st.query_params.pop("lesson", None)
    if exercise and title != OWN:
        return Source(title, exercise.scenario, exercise.y)
    return Source(OWN, state.scenario())


def choose(title: str) -> None:
    st.session_state["replay"] = title


def open_exercise(exercise: Exercise) -> None:
    st.session_state["exercise"] = exercise
    choose(exercise.scenario.name)


def offer_lesson() -> None:
    st.button("Open a lesson with bad orders", type="primary", on_click=partial(choose, LESSONS[1]))
