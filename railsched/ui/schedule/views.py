"""The Schedule page's tables, and the tracks that a chart starts with."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from railsched.analysis.explain import Journey
from railsched.analysis.handouts.selection import Selection
from railsched.analysis.trains import trains_of
from railsched.charts.scene import used_tracks
from railsched.model.schedule import Schedule

TRACKS_AT_FIRST = 16


def leading_tracks(
    schedule: Schedule, journey: Journey, most: int = TRACKS_AT_FIRST, first: Sequence[int] = ()
) -> list[int]:
    """All tracks if they are few; otherwise an order's route, then `first`, then the busiest."""
    problem, used = schedule.problem, used_tracks(schedule)
    if len(used) <= most:
        return list(dict.fromkeys([*used, *first]))
    busiest = sorted(used, key=lambda index: -problem.ticks.loads[index])
    needed = list(dict.fromkeys([*journey.route, *first]))[: max(2 * most, len(journey.route))]
    leading = list(dict.fromkeys([*needed, *busiest]))[: max(most - 4, len(needed))]
    opposing = [t ^ 1 for t in leading if problem.tracks[t].single and t ^ 1 in used]
    return list(dict.fromkeys([*leading, *opposing]))


def table(schedule: Schedule, of_trains: bool, selection: Selection) -> None:
    """The trains that pass the filter, or the orders that ride them."""
    frame = (selection.trains_frame if of_trains else selection.results_frame)(schedule, True)
    with st.container(key="table"):
        st.dataframe(frame, hide_index=True, height="stretch")
    if len(frame) < (whole := len(trains_of(schedule) if of_trains else schedule.problem.orders)):
        st.caption(f"Filter leaves {len(frame):,} of the {whole:,} rows.")
