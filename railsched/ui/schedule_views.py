"""The Schedule page's charts with their filters."""

from __future__ import annotations

import numpy as np
import streamlit as st

from railsched.analysis.explain import Journey
from railsched.charts.gantt import gantt_chart, used_tracks
from railsched.charts.time_distance import time_distance_chart
from railsched.model.numbers import ratio
from railsched.model.schedule import Schedule
from railsched.ui import state
from railsched.ui.plots import plot

_TRACKS_AT_FIRST = 16
_TIME_STOPS = 200


def filters(schedule: Schedule, journey: Journey) -> tuple[list[int], tuple[float, float] | None]:
    """The tracks and the stretch of time to show."""
    problem, used = schedule.problem, used_tracks(schedule)
    names = {problem.tracks[index].name: index for index in used}
    with st.popover("Filter", icon=":material/filter_alt:"):
        chosen = st.multiselect(
            "Tracks",
            list(names),
            key=state.scoped("tracks"),
            placeholder="Choose tracks",
            width=420,
        )
        everything = len(used) <= _TRACKS_AT_FIRST or st.toggle(
            f"Show all {len(used)} tracks", key=state.scoped("all-tracks")
        )
        window = _time_filter(schedule)
    if chosen:
        return [names[name] for name in chosen], window
    return (used if everything else leading_tracks(schedule, journey)), window


def leading_tracks(schedule: Schedule, journey: Journey, most: int = _TRACKS_AT_FIRST) -> list[int]:
    """All tracks if they are few; otherwise an order's route, and then the busiest."""
    used = used_tracks(schedule)
    if len(used) <= most:
        return used
    busiest = sorted(used, key=lambda index: -schedule.problem.ticks.loads[index])
    return list(dict.fromkeys([*journey.route, *busiest]))[: max(most - 4, len(journey.route))]


def _time_filter(schedule: Schedule) -> tuple[float, float] | None:
    """Stops come from the releases, so that the choice survives a change of k, α, δ or p."""
    ticks, form = schedule.problem.ticks, schedule.problem.time_form
    first, last = int(ticks.release.min()), int(ticks.release.max())
    step = max((last - first) // _TIME_STOPS // ticks.scale, 1) * ticks.scale
    reach = 2 ** int(
        np.ceil(np.log2(max(1, (schedule.arrival.max() - first) / max(last - first, step))))
    )
    step *= 1 if (last - first) * reach <= 2 * _TIME_STOPS * step else reach
    moments = [
        ratio(t, ticks.scale) for t in range(first, int(schedule.arrival.max()) + step, step)
    ]
    stops = {form.show(moment): float(moment) for moment in moments[:-1]} | {
        "the end": float(schedule.end)
    }
    labels = list(stops)
    start, end = st.select_slider(
        "Time", labels, (labels[0], labels[-1]), key=state.scoped(f"time-{first}-{step}"), width=420
    )
    if (start, end) == (labels[0], labels[-1]):
        return None
    return stops[start], max(stops[end], stops[start] + step / ticks.scale)


def gantt(
    schedule: Schedule, tracks: list[int], window: tuple[float, float] | None, picked: int | None
) -> None:
    chart = gantt_chart(schedule, tracks, window, picked, room=450)
    plot(chart, "gantt", (window, tracks))
    notes = []
    if len(tracks) < (used := len(used_tracks(schedule))):
        notes.append(f"Showing {len(tracks)} of the {used} tracks in use; Filter has the rest.")
    if (group := chart.layout.meta["trains_per_bar"]) > 1:
        notes.append(
            f"Each bar stands for up to {group} trains; filter by track or time to see single ones."
        )
    st.caption(
        " ".join(
            [
                *notes,
                "Hover over a train for its orders. Drag to zoom, and double-click to zoom out.",
            ]
        )
    )


def time_distance(journey: Journey, window: tuple[float, float] | None) -> None:
    problem = journey.schedule.problem
    order, stations = problem.orders[journey.order], list(problem.graph)
    chart = st.container()
    with st.container(horizontal=True):
        origin, destination = (
            st.selectbox(
                label, stations, stations.index(end), key=state.scoped(f"{label}-{end}"), width=220
            )
            for label, end in (("Route from", order.origin), ("Route to", order.destination))
        )
    with chart:
        if origin == destination:
            st.info("Choose two different stations for the route.")
        else:
            plot(
                time_distance_chart(journey, origin, destination, window),
                "time-distance",
                (origin, destination, window),
            )
