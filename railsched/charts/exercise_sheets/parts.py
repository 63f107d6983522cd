"""What a sheet and its answer share: the solved exercise, the page, tables and the time grid."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

import numpy as np

from railsched.analysis.replay.exercises import Exercise
from railsched.analysis.replay.steps import TrackRun
from railsched.analysis.replay.walkthrough import RunKey, Walkthrough

_WIDTH, _MARGIN, _LANE, _AXIS = 720, 56, 22, 18


class Solved:
    """An exercise, with the steps that lead to a schedule for its target."""

    def __init__(self, exercise: Exercise) -> None:
        self.exercise, self._walk = exercise, Walkthrough(exercise.scenario)
        round_ = self._walk.try_target(exercise.y)
        assert round_.steps is not None
        assert round_.departures is not None
        self.steps, self.departures = round_.steps, round_.departures
        self.words, instance = self._walk.words, self._walk.instance
        self.tracks = [self.words.track(index) for index in range(instance.track_count)]
        self.objective = self.words.value(instance.objective(self.departures))
        self.makespan = instance.makespan(self.departures)

    def run(self, track: int, node: int = 0) -> TrackRun:
        """Algorithm 1 on the track: alone, or after the try at step `node`."""
        return self._walk.run(RunKey(len(self._walk.rounds) - 1, node, track))

    def trains(self, track: int) -> list[tuple[int, str]]:
        """Each train's departure, and its orders."""
        span = self.words.instance.span(track)
        times = self.departures[span]
        return [
            (time, ", ".join(self.words.names(span.start + np.flatnonzero(times == time))))
            for time in np.unique(times).tolist()
        ]


def page(title: str, sections: Iterable[str]) -> bytes:
    """Each section is printed from the top of a new page."""
    style = Path(__file__).with_name("print.css").read_text("utf-8")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{style}</style>"
        f"{''.join(f'<section>{one}</section>' for one in sections)}</html>"
    ).encode()


def table(heads: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    head = "".join(f"<th>{escape(text)}</th>" for text in heads)
    lines = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return f'<table class="{kind}">{f"<thead><tr>{head}</tr></thead>" * bool(head)}{body}</table>'


def grid(solved: Solved, end: int, with_trains: bool) -> str:
    """A row for each track, over the times from 0 to `end`."""
    unit, marks = (_WIDTH - _MARGIN - 10) / end, []
    at_once = max(-(-track.running_time // track.headway) for track in solved.tracks)
    lanes = max(at_once, 2) if with_trains else 2  # A sheet must stay on one page.
    row = lanes * _LANE + 8
    height = _AXIS + row * len(solved.tracks)
    for time in range(end + 1):
        x, kind = _MARGIN + time * unit, "minor" if time % 5 else "major"
        marks.append(f'<path class="{kind}" d="M{x:.1f},{_AXIS}V{height}"/>')
        if kind == "major":
            marks.append(f'<text x="{x:.1f}" y="12">{time}</text>')
    for index, track in enumerate(solved.tracks):
        top, width = _AXIS + index * row, float(track.running_time) * unit
        marks.append(f'<path class="major" d="M0,{top + row - 0.5}H{_WIDTH - 10}"/>')
        marks.append(f'<text x="24" y="{top + row / 2 + 4}">{track.name}</text>')
        for number, (time, orders) in enumerate(solved.trains(index) if with_trains else ()):
            x, y = _MARGIN + time * unit, top + 5 + number % lanes * _LANE
            marks.append(
                f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{_LANE - 3}" rx="3"/>'
                f'<text x="{x + width / 2:.1f}" y="{y + 14}">{orders}</text>'
            )
    opening = f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="Schedule">'
    return f"{opening}{''.join(marks)}</svg>"
