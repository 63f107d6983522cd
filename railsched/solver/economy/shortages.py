"""The fewest trains that relieve every known shortage: a hitting set, by branch and bound."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeAlias

import networkx as nx

# Tracks with numbers of trains that are proven too few: one of them must have more.
Shortage: TypeAlias = dict[int, int]
Counts: TypeAlias = dict[int, int]


class Shortages:
    """`counts` relieves them all, and after `settle` it has the least sum that does.

    Shortages that share no track are settled apart. It is exponential in the worst case, so
    `settle` yields as it goes, and `bound` holds at every moment.
    """

    def __init__(self, least: list[int]) -> None:
        self.least, self.counts, self.bound = least, list(least), sum(least)
        self._known: list[Shortage] = []

    def add(self, shortage: Shortage) -> None:
        self._known.append(shortage)

    def settle(self, liked: list[int]) -> Generator[int]:
        """Among equal sums it leans to the `liked` counts. Yields the shortages looked at."""
        linked: nx.Graph[int] = nx.Graph()
        for shortage in self._known:
            nx.add_path(linked, shortage)
        for tracks in nx.connected_components(linked):
            own = sorted((s for s in self._known if min(s) in tracks), key=len)
            if not any(_unrelieved(shortage, self.counts) for shortage in own):
                continue
            extra = sum(self.counts[track] - self.least[track] for track in tracks)
            counts = list(self.least)
            while not (yield from _relieve(own, counts, {}, extra, liked)):
                extra, self.bound = extra + 1, self.bound + 1
            for track in tracks:
                self.counts[track] = counts[track]


def _unrelieved(shortage: Shortage, counts: list[int]) -> bool:
    return all(counts[track] <= few for track, few in shortage.items())


def _relieve(
    shortages: list[Shortage], counts: list[int], most: Counts, extra: int, liked: list[int]
) -> Generator[int, None, bool]:
    """Raise `counts` by at most `extra` in all, and none above its `most`, to relieve them all."""
    yield len(shortages)
    if not shortages:
        return True
    cures = [
        [
            (track, few + 1 - counts[track])
            for track, few in shortage.items()
            if few < min(most.get(track, few + 1), counts[track] + extra)
        ]
        for shortage in shortages
    ]
    cures.sort(key=len)
    if not cures[0] or _needed(cures) > extra:
        return False
    most = dict(most)
    for track, more in sorted(cures[0], key=lambda c: counts[c[0]] + c[1] - liked[c[0]]):
        counts[track] += more
        left = [s for s in shortages if s.get(track, counts[track]) >= counts[track]]
        if (yield from _relieve(left, counts, most, extra - more, liked)):
            return True
        most[track] = counts[track] - 1
        counts[track] -= more
    return False


def _needed(cures: list[list[tuple[int, int]]]) -> int:
    """A bound: each shortage claims the same number of further trains on all of its tracks."""
    claimed: Counts = {}
    total = 0
    for cure in cures:
        claim = min([more - claimed.get(track, 0) for track, more in cure])
        if claim > 0:
            total += claim
            for track, _ in cure:
                claimed[track] = claimed.get(track, 0) + claim
    return total
