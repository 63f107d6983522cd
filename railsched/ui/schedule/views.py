"""The Schedule page's tables, and the tracks that a chart starts with."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import streamlit as st

from railsched.analysis.explain import Journey
from railsched.analysis.summary import results_frame, trains_frame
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


def table(
    schedule: Schedule,
    of_trains: bool,
    tracks: list[int] | None,
    window: tuple[float, float] | None,
) -> None:
    """The trains that pass the filter, or the orders that ride them."""
    trains = trains_of(schedule)
    passes = trains.within(used_tracks(schedule) if tracks is None else tracks, window)
    whole = (trains_frame if of_trains else results_frame)(schedule, for_screen=True)
    if not of_trains:
        riding = schedule.order[trains.rows[np.repeat(passes, np.diff(trains.edges))]]
        passes = (
            whole["order"]
            .isin({schedule.problem.orders[i].id for i in set(riding.tolist())})
            .to_numpy()
        )
    st.dataframe(whole[passes], hide_index=True)
    if not passes.all():
        st.caption(f"Filter leaves {passes.sum():,} of the {len(whole):,} rows.")
