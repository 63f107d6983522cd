"""When a track may be used."""

from __future__ import annotations

from railsched.model.problem import Problem, Track


def closed_departures(problem: Problem, track: Track) -> list[tuple[int, int]]:
    """The forbidden departure ticks, as closed ranges that neither touch nor overlap."""
    scale = problem.ticks.scale
    merged: list[tuple[int, int]] = []
    for start, end in sorted((c.start, c.end) for c in problem.closures if c.ends == track.ends):
        first, last = int((start - track.running_time) * scale) + 1, int(end * scale) - 1
        if merged and first <= merged[-1][1] + 1:
            first, last = merged[-1][0], max(last, merged.pop()[1])
        merged.append((first, last))
    return merged
