"""The lessons: small scenarios that each show one thing."""

from __future__ import annotations

from functools import cache

from railsched.io.examples import example
from railsched.model.layout import laid_out
from railsched.model.numbers import readable
from railsched.model.problem import Order, Track
from railsched.model.scenario import Scenario

LESSONS = (
    "Lesson 1: why a train waits",
    "Lesson 2: both methods",
    "Lesson 3: a repair that must go back",
    "Lesson 4: a branching tree",
    "Lesson 5: trains meet on single track",
)
_EXAMPLES = "two_stations", "three_stations", "going_back", "branching_tree"


@cache
def lesson(title: str) -> Scenario:
    if title != LESSONS[-1]:
        return example(_EXAMPLES[LESSONS.index(title)])
    tracks = (Track("A", "B", 5, 10, 2, 4, single=True),)
    journeys = zip("AABABABB", "BBABABAA", [0, 5, 9, 11, 16, 17, 18, 19], strict=True)
    orders = [Order(str(number), *journey) for number, journey in enumerate(journeys, 1)]
    return Scenario("Trains meet on single track", laid_out(tracks), tracks, tuple(orders))


def caption(scenario: Scenario) -> str:
    """The values of each link, for a scenario whose links all have the same k and α."""
    links = scenario.tracks[::2]
    own = "; ".join(
        f"{link.origin}–{link.destination}: p = {readable(link.running_time)}, "
        f"δ = {readable(link.allowed_time)}"
        for link in links
    )
    return f"k = {links[0].train_size}, α = {readable(links[0].headway)}. {own}."
