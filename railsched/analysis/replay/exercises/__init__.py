"""Seeded exercises that are small enough for paper and sure to show what was asked for.

Only one random problem in a thousand makes the repair go back. So an exercise begins as a pattern
that shows its topic (`topics`), and takes a random walk of small changes (`drafts`). A change is
kept if the real algorithm still shows the topic (`trial`).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from railsched.analysis.replay.exercises.drafts import Dice, Draft, changed, grown
from railsched.analysis.replay.exercises.topics import TOPICS, Topic
from railsched.analysis.replay.exercises.trial import shows
from railsched.model.errors import InputError
from railsched.model.layout import laid_out
from railsched.model.scenario import Scenario

__all__ = ["SIZES", "TOPICS", "Exercise", "make_exercise"]

SIZES = 6, 8, 10, 12
_CHANGES = 90  # Tried at full size, which leaves little of the pattern's numbers.


@dataclass(frozen=True)
class Exercise:
    """Find a schedule for `scenario` with every w·L below `y`. There is one."""

    topic: str
    seed: int
    sheet: int
    scenario: Scenario
    y: int


@lru_cache(maxsize=512)
def make_exercise(topic: str, orders: int, seed: int, sheet: int = 1) -> Exercise:
    """The same arguments always give the same exercise. Takes a few hundred small solves."""
    if topic not in TOPICS or orders not in SIZES:
        raise InputError(f"an exercise needs one of {', '.join(TOPICS)}, and 6, 8, 10 or 12 orders")
    draft = _walk(TOPICS[topic], orders, Dice(f"{topic} {orders} {seed} {sheet}"))
    # The name is seen in class, so it leaves out the seed.
    problem, name = draft.problem(), f"Exercise {sheet}: {TOPICS[topic].name}"
    scenario = Scenario(name, laid_out(problem.tracks), problem.tracks, problem.orders)
    return Exercise(topic, seed, sheet, scenario, draft.y)


def _walk(topic: Topic, orders: int, dice: Dice) -> Draft:
    draft, changes = topic.pattern, 0
    while True:
        growing = len(draft.wagons) < orders
        step = (grown if growing and dice.pick((0, 1)) else changed)(draft, dice)
        if step == draft or not step.is_usual():
            continue
        changes += not growing
        # Looking closely is slow, so it is left to the end unless the topic needs it.
        if shows(step, topic, closely=topic.must_show == "hold"):
            draft = step
            if changes >= _CHANGES and shows(draft, topic, closely=True):
                return draft
