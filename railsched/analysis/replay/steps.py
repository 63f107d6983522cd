"""What a recording is made of. The player, the CSV file and the worked answers all read these."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from railsched.model.numbers import Ints, Number
from railsched.solver.arrays.integers import NONE

Kind = Literal[
    "alone", "bad", "method1", "method2", "meet", "close1", "close2", "back", "done", "impossible"
]

# The rules, by the keys of a step's `values`.
TRACK_RULES = {
    "windows": "Give each wagon its window [r, t′)",
    "leave": "Send the next train as early as allowed (ii); r₍ᵢ₎ is when the i-th wagon is there",
    "take": "It takes the k with the least t′ (i)",
    "missed": "A missed wagon needs an earlier train (iii)",
    "hold": "The last train that can make room waits (iv)",
    "end": "All sent: done. No room: no schedule",
}
REPAIR_RULES = {
    "alone": "Schedule each track alone",
    "bad": "Take the first bad order",
    "method1": "Method 1: hold it for a later train",
    "method2": "If that fails, Method 2: send it earlier",
    "meet": "Beyond the paper: take the first meet",
    "close1": "Close one direction at that moment",
    "close2": "If that fails, close the other",
    "back": "If both fail, go back",
    "end": "Done, or nothing to undo: no schedule",
}
BAD_ORDER_RULES, MEET_RULES = ("bad", "method1", "method2"), ("meet", "close1", "close2")
ROUND_RULES = {
    "start": "Send every train as soon as possible",
    "lower": "Set y to the maximum w·L, and look for a schedule below y",
    "end": "There is none: the last schedule is optimal",
}


@dataclass
class Question:
    """Asked before a step. With `several`, all of `right` must be chosen; otherwise any one."""

    text: str
    options: list[str]
    right: list[int]
    why: str = ""  # If the step's own text does not say it.
    several: bool = False
    why_not: dict[str, str] = field(default_factory=dict)  # What is wrong with some wrong options.


class Table(NamedTuple):
    """Numbers to check by hand. `keys` has each row's wagons or order. `more` are left out."""

    title: str
    heads: list[str]
    rows: list[list[str]]
    keys: list[list[int]]
    more: int = 0


@dataclass
class TrackStep:
    """A step of Algorithm 1. Wagons count from 0 within the track; trains count from 0 too."""

    kind: Literal["windows", "send", "missed", "hold", "done", "impossible"]
    text: str
    values: dict[str, str]
    train: int = NONE
    time: int | None = None
    wagons: list[int] = field(default_factory=list)
    failed: bool = False
    questions: list[Question] = field(default_factory=list)


@dataclass
class TrackRun:
    """One run of Algorithm 1. It is `plain` if it follows from `TRACK_RULES` with no shortcut."""

    track: int
    orders: list[int]
    opens: list[int]
    ends: list[float]  # The paper's t′: the first moment that is too late.
    windows: list[str]
    steps: list[TrackStep]
    table: Table
    cut: bool
    plain: bool


@dataclass
class Step:
    """A step of the repair, and what changed since the step before.

    A fault is a bad order or a meet, and a try is one of the two ways to mend it. The tries form
    a tree: each names its `fault`, whose `node` is the try that it follows. The root is step 0.
    """

    kind: Kind
    text: str
    values: dict[str, str]
    failed: bool = False
    node: int = 0  # The step whose windows and closures are in force.
    fault: int = NONE  # The step that took up the fault in hand.
    legs: list[int] = field(default_factory=list)  # Into and out of the station; or that meet.
    track: int = NONE  # The track that was solved again, has no schedule, or is to be looked at.
    window: list[float] | None = None  # [leg, start and t′ before, start and t′ after]
    closed: int | None = None  # `track` is closed just before this moment.
    crowd: list[int] = field(default_factory=list)  # The legs that collide, if it failed.
    moved: list[list[int]] = field(default_factory=list)  # [leg, departure]
    now_bad: list[int] = field(default_factory=list)  # Legs whose wagons leave on too early.
    now_good: list[int] = field(default_factory=list)
    meeting: list[int] = field(default_factory=list)  # A leg of each train that is in a meet.
    questions: list[Question] = field(default_factory=list)


@dataclass
class Round:
    """One try at a target y, in ticks. `steps` is None if there was no room left to keep them."""

    y: Number
    outcome: Literal["met", "impossible", "cut"] = "cut"
    departures: Ints | None = field(default=None, compare=False)
    repairs: int = 0
    steps: list[Step] | None = field(default_factory=list)
    steps_cut: bool = False
