"""What a chart of a schedule shows, before anything is drawn. Times are floats, text is plain.

The Plotly figure in gantt.py and the dashboard's charts in live/ both draw a `Scene`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from railsched.analysis.marks import Mark
from railsched.analysis.trains import Trains, trains_of
from railsched.charts.spans import Span, track_spans
from railsched.charts.style import shortened
from railsched.charts.train_text import TrainText
from railsched.model.numbers import Ints, Number
from railsched.model.problem import Problem
from railsched.model.schedule import Schedule

MOST_BARS = 2500
_LABELLED_BARS = 1000
_MOST_LANES = 8
_MOST_LINES = 5

# Of trains that share a bar, the last look here wins.
_LOOKS = "past", "plain", "late", "tightest", "critical"
_SIGNS = {"late": "▲ ", "tightest": "★ ", "critical": "★ "}
_LEGEND = {
    "plain": "Train: wagons / places",
    "late": "▲ Has a late order",
    "tightest": "★ Has the order with least to spare",
    "critical": "★ Has the critical order",
    "past": "Has left",
    "split": "Part of a split order",
    "pinned": "Pinned",
    "opposing": "Single track in use the other way",
    "closed": "Track closed",
    "slot": "Unused slot",
    "was": "Was planned",
    "cause": "Cause of the lateness",
    "fault": "Breaks a rule",
}


class Row(NamedTuple):
    """A one-way track. Trains that are under way together take different `lanes`."""

    track: int
    name: str
    ends: tuple[str, str]
    single: bool
    lanes: int
    striped: bool


class Bar(NamedTuple):
    """`count` trains in a row, from index `train` of `trains_of(schedule)`; nearly always one."""

    train: int
    count: int  # type: ignore[assignment]
    name: str
    track: int
    lane: int
    start: float
    end: float
    look: str
    split: bool
    pinned: bool
    followed: bool
    labels: list[list[str]]
    hover: list[str]


class Leg(NamedTuple):
    """The followed order's last train on a track, and since when the order stood ready for it."""

    track: int
    lane: int
    ready: float
    start: float
    end: float


@dataclass(frozen=True)
class Scene:
    """`legend` names each kind of thing that is there. `left_out` names those too many to draw."""

    start: float
    end: float
    now: float | None
    rows: list[Row]
    bars: list[Bar]
    spans: list[Span]
    journey: list[Leg]
    legend: dict[str, str]
    trains_per_bar: int
    left_out: list[str]


def used_tracks(schedule: Schedule) -> list[int]:
    """All tracks one way and then all the other way, so that journeys read down the chart."""
    loads = schedule.problem.ticks.loads
    used = sorted({*np.flatnonzero(loads).tolist(), *np.unique(schedule.track).tolist()})
    return [i for i in used if i % 2 == 0] + [i for i in reversed(used) if i % 2]


def scene_of(
    schedule: Schedule,
    tracks: Sequence[int] | None = None,
    window: tuple[float, float] | None = None,
    followed: int | None = None,
    marks: Iterable[Mark] = (),
    thin: bool = False,
) -> Scene:
    """`window` limits the time shown, and `followed` is an order to trace.

    Past MOST_BARS, runs of trains share a bar, so that the chart stays responsive. With `thin`,
    only the first train of each run is shown, and those of the followed order.
    """
    problem, trains = schedule.problem, trains_of(schedule)
    tracks = _single_links_together(problem, used_tracks(schedule) if tracks is None else tracks)
    start, end = window or _whole_time(schedule)
    shown = np.flatnonzero(trains.within(tracks, window))
    group = max(1, -(-len(shown) // MOST_BARS))
    if thin:
        shown = shown[(np.arange(len(shown)) % group == 0) | trains.carrying_order(followed)[shown]]
    bars = _bars(trains, shown, 1 if thin else group, followed)

    marked = _merged(mark for mark in marks if mark.track in tracks)
    bars, marked, lanes = _in_lanes(bars, marked, _MOST_LANES if group == 1 else 1)
    spans, left_out = track_spans(trains, tracks, start, end)
    spans = marked + spans  # A closure that is part of the cause lies on top, to be pointed at.

    journey = [] if followed is None else list(_journey(schedule, followed, bars))
    present = {bar.look for bar in bars} | {span.kind for span in spans}
    present |= {flag for flag in ("split", "pinned") if any(getattr(bar, flag) for bar in bars)}
    legend = {kind: text for kind, text in _LEGEND.items() if kind in present}
    if problem.now is not None:
        legend["now"] = f"Now: {problem.time_form.show(problem.now)}"
    if journey and followed is not None:
        legend["journey"] = f"Journey of order {shortened(problem.orders[followed].id, 24)}"
    rows = list(_rows(problem, tracks, lanes))
    return Scene(
        start, end, _float(problem.now), rows, bars, spans, journey, legend, group, left_out
    )


def _merged(marks: Iterable[Mark]) -> list[Span]:
    """Marks of one kind on one place become one span, with a line of text for each."""
    texts: dict[Mark, list[str]] = {}
    for mark in marks:
        texts.setdefault(mark._replace(text=""), []).append(mark.text)
    spans = []
    for (kind, _, track, start, end), lines in texts.items():
        more = [f"and {len(lines) - _MOST_LINES} more"] * (len(lines) > _MOST_LINES)
        text = "\n".join([*lines[:_MOST_LINES], *more])
        spans.append(Span(kind, text, track, _float(start), _float(end)))
    return spans


def _float(moment: Number | None) -> float | None:
    return None if moment is None else float(moment)


def _whole_time(schedule: Schedule) -> tuple[float, float]:
    problem = schedule.problem
    moments = [
        problem.ticks.release.min() / problem.ticks.scale,
        schedule.departure.min() / schedule.scale,
        schedule.arrival.max() / schedule.scale,
    ]
    return float(min(moments)), float(max(moments))


def _single_links_together(problem: Problem, tracks: Sequence[int]) -> list[int]:
    """A link's two tracks have indices that differ in the last bit."""
    pairs = ([t, t ^ 1] if problem.tracks[t].single and t ^ 1 in tracks else [t] for t in tracks)
    return list(dict.fromkeys(track for pair in pairs for track in pair))


def _rows(problem: Problem, tracks: Sequence[int], lanes: dict[int, int]) -> Iterator[Row]:
    striped, above = False, None
    for index in tracks:
        track = problem.tracks[index]
        striped ^= not (track.single and above == index ^ 1)
        yield Row(index, track.name, track.ends, track.single, lanes.get(index, 1), striped)
        above = index


def _bars(trains: Trains, shown: Ints, group: int, followed: int | None) -> list[Bar]:
    if not len(shown):
        return []
    schedule, text = trains.schedule, TrainText(trains)
    look = 1 + trains.carrying((schedule.lateness > 0) & schedule.counted)
    starred = "critical" if schedule.objective > 0 else "tightest"
    look[trains.carrying_order(schedule.critical)] = _LOOKS.index(starred)
    look[trains.having(schedule.history)] = _LOOKS.index("past")
    new_track = np.diff(trains.track[shown], prepend=-1) != 0
    heads = np.flatnonzero(new_track | (np.arange(len(shown)) % group == 0))
    firsts, lasts = shown[heads], shown[np.append(heads[1:], len(shown)) - 1]
    split = trains.having(trains.partial_rows) & (group == 1)
    flags = look, split, trains.having(schedule.pinned), trains.carrying_order(followed)
    columns = (
        firsts,
        lasts,
        trains.track[firsts],
        trains.departure[firsts] / schedule.scale,
        trains.arrival[lasts] / schedule.scale,
        *(np.maximum.reduceat(flag[shown], heads) for flag in flags),
    )
    labelled = len(shown) <= _LABELLED_BARS
    return [
        Bar(
            first,
            last - first + 1,
            trains.names[first],
            track,
            0,
            start,
            end,
            _LOOKS[look],
            is_split,
            pinned,
            rides,
            text.labels(first, _SIGNS.get(_LOOKS[look], "")) if labelled else [],
            text.hover(first, last),
        )
        for first, last, track, start, end, look, is_split, pinned, rides in zip(
            *(column.tolist() for column in columns), strict=True
        )
    ]


def _in_lanes(
    bars: list[Bar], marks: list[Span], most: int
) -> tuple[list[Bar], list[Span], dict[int, int]]:
    """Each bar in the first lane that is free, and the number of lanes of each track.

    A train's earlier place takes a lane after the trains. A fault takes that of its train, in whose
    hover it is told.
    """
    taken: dict[int, list[list[tuple[float, float]]]] = {}

    def lane_for(track: int, start: float, end: float, in_order: bool) -> int:
        lanes = taken.setdefault(track, [])
        for lane, times in enumerate(lanes):
            if times[-1][1] <= start if in_order else all(b <= start or end <= a for a, b in times):
                times.append((start, end))
                return lane
        if len(lanes) < most:
            lanes.append([])
        lane = min(range(len(lanes)), key=lambda lane: lanes[lane][-1:])
        lanes[lane].append((start, end))
        return lane

    bars = [bar._replace(lane=lane_for(bar.track, bar.start, bar.end, True)) for bar in bars]
    lane_at: dict[object, int] = {(bar.track, bar.start, bar.end): bar.lane for bar in bars}
    placed = []
    for mark in marks:
        lane = lane_at.get((mark.track, mark.start, mark.end)) if mark.kind == "fault" else None
        if mark.kind == "was" and mark.start is not None and mark.end is not None:
            lane = lane_for(mark.track, mark.start, mark.end, False)
        placed.append(mark._replace(lane=lane))
    faults = {(m.track, m.start, m.end): m.text.split("\n") for m in marks if m.kind == "fault"}
    for bar in bars if faults else ():
        bar.hover.extend(f"⚠ {line}" for line in faults.get((bar.track, bar.start, bar.end), ()))
    return bars, placed, {track: len(lanes) for track, lanes in taken.items()}


def _journey(schedule: Schedule, order: int, bars: list[Bar]) -> Iterator[Leg]:
    ticks = schedule.problem.ticks
    last_on = {bar.track: bar for bar in bars if bar.followed}
    ready: float | None = float(schedule.problem.orders[order].release)
    for track in ticks.routes[ticks.route[order]]:
        if bar := last_on.get(track):
            yield Leg(track, bar.lane, bar.start if ready is None else ready, bar.start, bar.end)
        ready = bar.end if bar else None
