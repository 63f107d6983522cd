"""The Gantt chart and the time–distance diagram on the page, and what comes back from them."""

from __future__ import annotations

import json
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from railsched.analysis.explain import Journey
from railsched.analysis.marks import Mark
from railsched.charts import live
from railsched.charts.scene import Scene, scene_of, used_tracks
from railsched.model.schedule import Result, Schedule
from railsched.ui.schedule import picked_train
from railsched.ui.session import state

_Note = tuple[str, str]  # What a chart leaves out, and how the Filter brings it back.


class Subject(NamedTuple):
    """What to draw. `schedule` is the result's own, unless an uploaded one is being looked at."""

    result: Result
    schedule: Schedule
    window: tuple[float, float] | None
    marks: Sequence[Mark]


def gantt(subject: Subject, tracks: list[int], followed: int | None) -> None:
    schedule = subject.schedule
    scene = scene_of(schedule, tracks, subject.window, followed, subject.marks)
    _draw(subject, scene, live.gantt_data(schedule, scene), _gantt_notes(schedule, scene))


def gantt_to_look_at(
    schedule: Schedule,
    tracks: Sequence[int] | None,
    key: str,
    window: tuple[float, float] | None = None,
    height: int | None = None,
    marks: Sequence[Mark] = (),
    below: int = 0,
) -> None:
    """For other pages: no train can be picked.

    It aims at `height`, or else fills the window but for `below` pixels.
    """
    scene = scene_of(schedule, tracks, window, marks=marks)
    notes = [*_gantt_notes(schedule, scene), *_left_out(scene)]
    data = live.gantt_data(schedule, scene) | {
        "notes": [f"{note}." for note, _ in notes],
        "view": f"{state.session().epoch}-{key}-{window}",
        "picked": None,
        "height": height,
        "below": below,
    }
    _mount(key, data)


def _gantt_notes(schedule: Schedule, scene: Scene) -> list[_Note]:
    notes = []
    if (shown := len(scene.rows)) < (used := len(used_tracks(schedule))):
        notes.append((f"Showing {shown} of the {used} tracks in use", "Filter has the rest"))
    if scene.trains_per_bar > 1:
        shared = f"Each bar stands for up to {scene.trains_per_bar} trains"
        notes.append((shared, "filter by track or time to see single ones"))
    return notes


def _left_out(scene: Scene) -> list[_Note]:
    many = f"There are too many {' and '.join(scene.left_out)} to draw"
    return [(many, "filter by time")] if scene.left_out else []


def route_choice(journey: Journey, followed: int | None) -> tuple[str, str]:
    """The ends of the time–distance diagram, which start as a followed order's or its line's."""
    problem = journey.schedule.problem
    order, stations = problem.orders[journey.order], list(problem.graph)
    # A choice holds while the critical order changes, but gives way to a followed one.
    chosen: dict[str, str] = state.kept(state.scoped(f"route-{followed}"), dict)
    ends, usuals = [], (order.origin, order.destination)
    if followed is None:
        usuals = live.line_through(problem, *usuals)
    with st.container(horizontal=True, key="route"):
        for label, usual in zip(("Route from", "Route to"), usuals, strict=True):
            ends.append(chosen[label] if chosen.get(label) in stations else usual)
            binding = state.binding(label, ends[-1], partial(chosen.__setitem__, label))
            st.selectbox(label, stations, stations.index(ends[-1]), width=300, **binding)
    return ends[0], ends[1]


def time_distance(subject: Subject, ends: tuple[str, str], followed: int | None) -> None:
    if ends[0] == ends[1]:
        st.info("Choose two different stations for the route.")
        return
    schedule = subject.schedule
    scene = live.route_scene(schedule, *ends, subject.window, followed, subject.marks)
    data = live.time_distance_data(schedule, scene, *ends)
    thinned = f"One train in {scene.trains_per_bar} is drawn", "filter by time to see them all"
    _draw(subject, scene, data, [thinned] * (scene.trains_per_bar > 1))


def _draw(subject: Subject, scene: Scene, data: dict[str, Any], notes: list[_Note]) -> None:
    def react() -> None:
        if event := st.session_state["chart"].get("event"):
            picked_train.react(subject.result, subject.schedule, event)
            st.rerun()  # The whole page, and not just the chart's fragment.

    told = [f"{note}; {advice}." for note, advice in (*notes, *_left_out(scene))]
    data |= {
        "notes": told + ["Filter limits the time shown."] * bool(subject.window),
        "pickable": True,
        "view": f"{state.session().epoch}-{subject.window}",
        "picked": picked_train.index_in(subject.schedule),
        "movable": subject.schedule is subject.result.schedule,
        # A refused move changes nothing else, and the chart must put the train back.
        "answers": picked_train.answers(),
    }
    _mount("chart", data, on_event_change=react)


def _mount(key: str, data: dict[str, Any], **callbacks: Any) -> None:
    chart = st.components.v2.component("railsched_chart", js=live.script(), css=live.stylesheet())
    # Streamlit would write a dictionary twice over.
    chart(key=key, data=json.dumps(data, separators=(",", ":")), **callbacks)
