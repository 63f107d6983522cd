"""The train that the user picked in a chart: its load, and what can be done with it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st

from railsched.analysis.trains import trains_of
from railsched.charts.train_text import TrainText
from railsched.model.numbers import ratio
from railsched.model.schedule import Result, Schedule
from railsched.model.timetable import Ends
from railsched.ui import replan
from railsched.ui.schedule import toolbar
from railsched.ui.session import state
from railsched.ui.widgets.text import say


@dataclass
class _Pick:
    """A train is known by its track and name, both of which outlast a move."""

    train: tuple[Ends, str] | None = None
    answers: int = 0


def _pick() -> _Pick:
    return state.kept(state.scoped("picked-train"), _Pick)


def answers() -> int:
    """How many of the chart's events have been dealt with."""
    return _pick().answers


def index_in(schedule: Schedule) -> int | None:
    """The picked train's index in `trains_of(schedule)`, if it still runs."""
    if (train := _pick().train) is None:
        return None
    trains, (ends, name) = trains_of(schedule), train
    on_track = np.flatnonzero(trains.track == schedule.problem.track_index.get(ends, -1))
    return next((index for index in on_track.tolist() if trains.names[index] == name), None)


def tracks(schedule: Schedule) -> list[int]:
    """The picked train's track, if there is one."""
    index = index_in(schedule)
    return [] if index is None else [int(trains_of(schedule).track[index])]


def find(ends: Ends, name: str) -> None:
    """Pick a train from outside the chart, and bring a chart into view."""
    _pick().train = ends, name
    toolbar.turn_to_chart()


def react(result: Result, schedule: Schedule, event: dict[str, Any]) -> None:
    """A click on a train or beside one, or a train dropped at a new `departure`, in ticks."""
    own, tracks = _pick(), schedule.problem.tracks
    own.answers += 1
    own.train = None
    if event["train"] is None:
        return
    track, name, departure = event["train"]
    own.train = (tracks[track].ends, name) if track < len(tracks) else None
    index = index_in(schedule)
    if index is None or trains_of(schedule).departure[index] != departure:
        own.train = None
        state.session().complaints.append("The schedule changed meanwhile; pick the train again.")
    elif "departure" in event and schedule is result.schedule:
        replan.move(result, index, ratio(event["departure"], schedule.scale))


def panel(result: Result, schedule: Schedule) -> None:
    """Stays in sight at the foot of the window."""
    if (index := index_in(schedule)) is None:
        return
    title, times, load, *orders = TrainText(trains_of(schedule)).hover(index, index, None)
    with st.container(key="picked-train", border=True, gap="xsmall"):
        with st.container():
            replan.remark(result, index)
        with st.container(horizontal=True, vertical_alignment="bottom", key="picked-row"):
            with st.container(gap=None):
                say(title, "heading")
                say(f"{times} · {load}")
                say(("\n" if len(orders) <= 2 else "; ").join(orders), "quiet")
            replan.train_actions(result, index)
            st.button("Close", on_click=_drop, key="drop-train")


def _drop() -> None:
    _pick().train = None
