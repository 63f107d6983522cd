"""What an exercise can be asked to show, each with a problem of six orders that shows it."""

from __future__ import annotations

from typing import NamedTuple

from railsched.analysis.replay.exercises.drafts import Draft, Wagon

_ALONG_THE_LINE = "AB", "AC", "AC", "BC"  # Only the orders for AC can be bad, so they count twice.


class Topic(NamedTuple):
    """`must_show` is a kind of step, of the repair or of Algorithm 1."""

    name: str
    must_show: str
    pattern: Draft


def _wagons(releases: list[int], routes: str, weights: str = "1 1 1 1 1 1") -> tuple[Wagon, ...]:
    return tuple(map(Wagon, releases, routes.split(), map(int, weights.split())))


TOPICS = {
    "waits": Topic(
        "A train that waits",
        "hold",
        Draft(
            y=8,
            headway=5,
            running=(6,),
            slack=(1,),
            wagons=_wagons([0, 1, 2, 2, 2, 14], "AB AB AB AB AB AB", "1 1 4 4 5 1"),
            routes=("AB",),
            weights=(1, 2, 4, 5),  # These keep every t′ a short decimal.
        ),
    ),
    "method2": Topic(
        "Method 2",
        "method2",
        Draft(
            y=2,
            headway=5,
            running=(6, 4),
            slack=(3, 1),
            wagons=_wagons([0, 1, 8, 11, 15, 17], "AB AC AB AB AC AB"),
            routes=_ALONG_THE_LINE,
        ),
    ),
    "back": Topic(
        "Going back",
        "back",
        Draft(
            y=1,
            headway=4,
            running=(3, 6),
            slack=(1, 1),
            wagons=_wagons([0, 7, 8, 10, 12, 16], "AC AB AC AC AB AC"),
            routes=_ALONG_THE_LINE,
        ),
    ),
    "meet": Topic(
        "A meet on single track",
        "close2",
        Draft(
            y=6,
            headway=5,
            running=(4,),
            slack=(2,),
            wagons=_wagons([0, 4, 5, 7, 8, 12], "BA AB AB AB AB BA"),
            routes=("AB", "BA"),
        ),
    ),
}
