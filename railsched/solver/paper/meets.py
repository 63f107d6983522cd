"""Opposing trains that are on a single-track link at once."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.paper.board import Board


class Meet(NamedTuple):
    """Two opposing trains, by a leg of each. Both are on the link until `ahead` arrives."""

    until: int
    behind: int
    ahead: int

    @property
    def legs(self) -> Ints:
        return np.array([self.behind, self.ahead])


def meets_on(board: Board) -> list[Meet]:
    """The first meet of each train that has one, in time order. Takes O(n log n) for n legs."""
    instance, tracks, found = board.instance, board.legs.tracks, set()
    for link in instance.single_links:
        for track, other in (link, tracks["opposite"][link]), (tracks["opposite"][link], link):
            (own, own_leg), (opposing, opposing_leg) = (
                np.unique(board.departures[instance.span(one)], return_index=True)
                for one in (track, other)
            )
            ends, opposing_ends = (
                own + tracks["running"][track],
                opposing + tracks["running"][other],
            )
            first = np.searchsorted(opposing_ends, own, "right")
            for i in np.flatnonzero(first < np.searchsorted(opposing, ends)).tolist():
                j = first[i]
                # Of two that arrive together, the one that left first is ahead.
                (until, _, ahead), (_, _, behind) = sorted(
                    [
                        (ends[i], own[i], tracks["first_leg"][track] + own_leg[i]),
                        (
                            opposing_ends[j],
                            opposing[j],
                            tracks["first_leg"][other] + opposing_leg[j],
                        ),
                    ]
                )
                found.add(Meet(int(until), int(behind), int(ahead)))
    return sorted(found)
