"""Records Algorithm 1 on one track, from the log that the algorithm itself keeps."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from railsched.analysis.replay.wording import Words
from railsched.model.numbers import count_of
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER, stable_order
from railsched.solver.arrays.legs import BACKWARD, FORWARD, line_of
from railsched.solver.paper import algorithm1, algorithm1_log
from railsched.solver.paper.algorithm1_state import Wagons

MOST_EVENTS = 20_000

_REASONS = {
    algorithm1_log.FOR_WAGON: "as soon as a wagon is there",
    algorithm1_log.FOR_HEADWAY: ("having waited for the headway (Property 1 (ii))"),
    algorithm1_log.FOR_FILLING: "having waited for enough wagons, since the later trains must hold "
    "all the rest (Property 1 (ii))",
    algorithm1_log.FOR_URGENT: "having waited for an urgent wagon (Property 1 (ii))",
    algorithm1_log.FOR_CLOSURE: "as soon as the closure ends",
}


@dataclass
class TrackStep:
    """Wagons count from 0 within the track; trains count from 0 too."""

    kind: Literal["windows", "send", "missed", "hold", "done", "impossible"]
    text: str
    train: int = -1
    time: int | None = None
    wagons: list[int] = field(default_factory=list)
    failed: bool = False


@dataclass
class TrackReplay:
    track: int
    orders: list[int]
    opens: list[int]
    ends: list[int]  # The paper's t': the first moment that is too late.
    steps: list[TrackStep]
    cut: bool


def record_track(instance: Instance, track: int, y: int, y_text: str) -> TrackReplay:
    span, words = instance.span(track), Words(instance)
    time = instance.windows(instance.deadlines(y - 1)).time[:, span]
    opens, closes = time[FORWARD], -time[BACKWARD]
    line, log = line_of(instance.legs, track, FORWARD), np.zeros((MOST_EVENTS + 1, 4), np.int64)
    wagons = Wagons(opens, closes, stable_order(opens), stable_order(closes))
    times, never_stop = np.full(line.limit, -NEVER), np.zeros(1, np.int64)
    trains = algorithm1.schedule_track(
        line, wagons, times, False, np.empty_like(opens), log, never_stop
    )

    def named(some: list[int]) -> str:
        return words.orders([span.start + wagon for wagon in some])

    text = (
        f"Each bar is a window [r, t′) for leaving {words.track(track).origin}: "
        "from the moment the "
        f"wagon can be there, until its {words.lateness} would reach y = {y_text}."
    )
    steps, crowd, missed_by = [TrackStep("windows", text)], [], 0
    for event, train, a, b in log[1 : log[0, 0] + 1].tolist():
        if event == algorithm1_log.SENT:
            text = f"Train {train + 1} leaves at {words.at(a)}, {_REASONS[b]}."
            steps.append(TrackStep("send", text, train, a))
        elif event == algorithm1_log.LOADED:
            steps[-1].wagons.append(a)
        elif event == algorithm1_log.MISSED:
            crowd, missed_by = [a], train
            text = (
                f"Train {train + 1} could not "
                f"leave before {words.at(b)}, "
                f"too late for {named([a])}. "
                + (
                    f"It must ride by train {train}, so it joins S_{train} (Property 1 (iii))."
                    if train
                    else "There is no earlier train."
                )
            )
            steps.append(TrackStep("missed", text, train, b, [a]))
        elif event == algorithm1_log.CROWDED:
            crowd.append(a)
        elif b:
            text = (
                f"Train {train + 1} must wait too, until {words.at(a)}, or the trains after it "
                f"could not take the rest of S_{b} (Property 1 (iv))."
            )
            steps.append(TrackStep("hold", text, train, a, crowd))
        else:
            why = (
                f"The urgent {named(crowd)} are all in S_{missed_by}, "
                "and do not fit on the trains after it"
            )
            text = (
                f"Train {train + 1} is called back, to wait until {words.at(a)} (Property 1 (iv)). "
                + (f"{why}." if len(crowd) > 1 else f"That is when {named(crowd)} can be there.")
            )
            steps.append(TrackStep("hold", text, train, a, crowd))
    for step in steps:
        if step.kind == "send" and step.wagons:
            step.text += f" It takes the most urgent: {named(step.wagons)}."
    cut = bool(log[0, 0] > MOST_EVENTS)
    if cut:
        steps.pop()  # Its load may be incomplete.
    elif trains == algorithm1.NO_SCHEDULE:
        fault = "cannot all fit on the trains that can leave within their windows"
        if len(crowd) == 1:
            fault = "has no train that can leave within its window"
        text = f"No schedule exists for y = {y_text}: {named(crowd)} {fault}."
        steps.append(TrackStep("impossible", text, wagons=crowd, failed=True))
    else:
        text = f"Every wagon leaves within its window, on {count_of(trains, 'train')}."
        steps.append(TrackStep("done", text + " No train could leave any earlier."))
    return TrackReplay(
        track, instance.order[span].tolist(), opens.tolist(), (closes + 1).tolist(), steps, cut
    )
