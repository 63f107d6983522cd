"""The Schedule page's choice of view, its order to follow, and its Filter.

What is chosen can be read before the controls are drawn, so that the chart need not wait for them.
"""

from __future__ import annotations

from typing import NamedTuple

import streamlit as st

from railsched.charts.scene import used_tracks
from railsched.model.numbers import plain
from railsched.model.schedule import Schedule
from railsched.ui.schedule.views import TRACKS_AT_FIRST
from railsched.ui.session import state
from railsched.ui.widgets import plots

_VIEWS = "Gantt chart", "Time–distance", "Trains", "Orders", "Hand-outs"
GANTT, TIME_DISTANCE, TRAINS, ORDERS, HANDOUTS = _VIEWS
_TIME_STOPS = 200


class Choice(NamedTuple):
    """`tracks` and `window` are None unless the Filter limits them."""

    view: str
    followed: int | None
    tracks: list[int] | None
    window: tuple[float, float] | None


def chosen(schedule: Schedule) -> Choice:
    held, names = st.session_state, _track_names(schedule)
    tracks = [names[name] for name in held.get(state.scoped("tracks"), ()) if name in names]
    everything = list(names.values()) if held.get(state.scoped("all-tracks")) else None
    window = None
    if times := _chosen_times():
        first, last, step = (ticks / schedule.scale for ticks in _time_stops(schedule))
        start = times.get("from", first)
        window = start, max(times.get("to", last), start + step)
    followed = plots.picked_order(schedule.problem)
    return Choice(held.get("view") or GANTT, followed, tracks or everything, window)


def turn_to_chart() -> None:
    if st.session_state.get("view") != TIME_DISTANCE:
        st.session_state["view"] = GANTT


def show(schedule: Schedule) -> None:
    st.session_state.setdefault("view", GANTT)
    st.segmented_control("View", _VIEWS, required=True, key="view", label_visibility="collapsed")
    plots.pick_order(schedule, "Follow an order", "stretch")
    names = _track_names(schedule)
    with st.popover("Filter", icon=":material/filter_alt:"):
        key = state.scoped("tracks")
        st.multiselect("Tracks", list(names), key=key, placeholder="Choose tracks", width=420)
        if len(names) > TRACKS_AT_FIRST:
            st.toggle(f"Show all {len(names)} tracks", key=state.scoped("all-tracks"))
        _time_filter(schedule)


def _track_names(schedule: Schedule) -> dict[str, int]:
    return {schedule.problem.tracks[index].name: index for index in used_tracks(schedule)}


def _chosen_times() -> dict[str, float]:
    """The choice is kept as times, so that it survives a change of k, α, δ or p."""
    return state.kept(state.scoped("time"), dict)


def _time_stops(schedule: Schedule) -> tuple[int, int, int]:
    """The first and last moment and the step between the slider's stops, in ticks."""
    ticks, scale = schedule.problem.ticks, schedule.scale
    first, last = int(ticks.release.min()) * (scale // ticks.scale), int(schedule.arrival.max())
    step = max((last - first) // _TIME_STOPS, min(scale, (last - first) // 10), 1)
    return first, last, step - step % scale * (step > scale)


def _time_filter(schedule: Schedule) -> None:
    times, show = _chosen_times(), schedule.problem.time_form.show
    first, last, step = _time_stops(schedule)
    moments = {plain(tick / schedule.scale) for tick in range(first + step, last, step)}
    stops = {show(moment): moment for moment in sorted({*moments, *times.values()})}

    def keep(labels: tuple[str, str]) -> None:
        times.clear()
        sides = zip(("from", "to"), labels, strict=True)
        times.update({side: stops[label] for side, label in sides if label in stops})

    shown = tuple(
        show(times[side]) if side in times else end
        for side, end in (("from", "the start"), ("to", "the end"))
    )
    options = ["the start", *stops, "the end"]
    key = state.scoped(f"time-{hash(tuple(options))}")
    st.select_slider(
        "Time",
        options,
        shown,
        key=key,
        width=420,
        on_change=state.on_news(key, st.session_state.get(key, shown), keep),
    )
