"""The Schedule page's Filter, and its tables."""

from __future__ import annotations

import numpy as np
import streamlit as st

from railsched.analysis.explain import Journey
from railsched.analysis.summary import results_frame, trains_frame
from railsched.analysis.trains import trains_of
from railsched.charts.scene import used_tracks
from railsched.model.schedule import Schedule
from railsched.ui.session import state

_TRACKS_AT_FIRST = 16
_TIME_STOPS = 200


def filters(schedule: Schedule) -> tuple[list[int] | None, tuple[float, float] | None]:
    """The tracks and the stretch of time that the user chose, if they chose any."""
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
        everything = len(used) > _TRACKS_AT_FIRST and st.toggle(
            f"Show all {len(used)} tracks", key=state.scoped("all-tracks")
        )
        window = _time_filter(schedule)
    return [names[name] for name in chosen] or (used if everything else None), window


def leading_tracks(schedule: Schedule, journey: Journey, most: int = _TRACKS_AT_FIRST) -> list[int]:
    """All tracks if they are few; otherwise an order's route, and then the busiest."""
    used = used_tracks(schedule)
    if len(used) <= most:
        return used
    busiest = sorted(used, key=lambda index: -schedule.problem.ticks.loads[index])
    first = list(dict.fromkeys([*journey.route, *busiest]))[: max(most - 4, len(journey.route))]
    opposing = [t ^ 1 for t in first if schedule.problem.tracks[t].single and t ^ 1 in used]
    return list(dict.fromkeys([*first, *opposing]))


def _time_filter(schedule: Schedule) -> tuple[float, float] | None:
    """The choice is kept as times, so that it survives a change of k, α, δ or p."""
    ticks, show = schedule.problem.ticks, schedule.problem.time_form.show
    choice: dict[str, float] = state.kept(state.scoped("time"), dict)
    first, last = int(ticks.release.min()), int(schedule.arrival.max())
    step = max((last - first) // _TIME_STOPS, min(ticks.scale, (last - first) // 10), 1)
    step -= step % ticks.scale * (step > ticks.scale)
    moments = sorted(
        {*(t / ticks.scale for t in range(first + step, last, step)), *choice.values()}
    )
    stops = {show(moment): moment for moment in moments}

    def keep(labels: tuple[str, str]) -> None:
        choice.clear()
        choice.update(
            {
                side: stops[label]
                for side, label in zip(("from", "to"), labels, strict=True)
                if label in stops
            }
        )

    shown = tuple(
        show(choice[side]) if side in choice else end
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
    if not choice:
        return None
    start = choice.get("from", first / ticks.scale)
    return start, max(choice.get("to", last / ticks.scale), start + step / ticks.scale)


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
