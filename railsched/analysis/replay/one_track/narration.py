"""Each event of a run of Algorithm 1 as a step: a sentence, the rules' values, and questions."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from railsched.analysis.replay.one_track.collisions import why_it_failed
from railsched.analysis.replay.one_track.departures import Departure, departure
from railsched.analysis.replay.one_track.log import Event, TrackLog
from railsched.analysis.replay.questions import MOST_OPTIONS, all_of, one_of, shortlist
from railsched.analysis.replay.steps import Question, TrackRun, TrackStep
from railsched.analysis.replay.tables import windows_table
from railsched.analysis.replay.wording import Words, capital, indexed, listed
from railsched.model.numbers import count_of, plain
from railsched.solver.paper.algorithm1_log import MISSED, SENT
from railsched.solver.paper.exact_board import ExactBoard

_MOST_TO_TICK = 6
_TOO_LATE, _NO_TRAIN = "None: it misses a window", "None can help"


def record_track(words: Words, board: ExactBoard, track: int) -> TrackRun:
    """Algorithm 1 on the track, with the board's windows and closures."""
    log = TrackLog(words, board, track)
    narrator = _Narrator(log)
    return TrackRun(
        track=track,
        orders=words.instance.order[log.span].tolist(),
        opens=log.opens,
        ends=[plain(end) for end in log.ends],
        windows=[words.window(*pair) for pair in zip(log.opens, log.ends, strict=True)],
        steps=narrator.steps(),
        table=windows_table(words, board, track),
        cut=log.cut,
        plain=narrator.plain,
    )


class _Narrator:
    """Follows the log once, and keeps what a student would: the trains sent, and those held."""

    def __init__(self, log: TrackLog) -> None:
        self.log, self.words = log, log.words
        self.plain = True  # Until a step takes a shortcut.
        self._sent: list[Event] = []
        self._held: dict[int, int] = {}
        self._opens, self._gone = np.array(log.opens), np.zeros(len(log.opens), np.bool_)
        self._missed: Event

    def steps(self) -> list[TrackStep]:
        steps = [self._windows()]
        for event in self.log.events:
            steps.append({SENT: self._send, MISSED: self._miss}.get(event.kind, self._hold)(event))
        if not self.log.cut:
            steps.append(self._impossible() if self.log.failed else self._done())
        return steps

    def _windows(self) -> TrackStep:
        words, y = self.words, self.words.value(self.log.board.y)
        text = (
            f"Each bar is a window for leaving {words.track(self.log.track).origin}: from the "
            f"moment the wagon can be there until t′, when its {words.lateness} would reach "
            f"y = {y}."
        )
        return TrackStep("windows", text, {"windows": f"y = {y}"})

    def _send(self, event: Event) -> TrackStep:
        log, m, load = self.log, event.train, event.wagons
        formula, reason, ask_when = self._departure(event)
        waiting = self._waiting(event.time)
        takes, ties, values = "all that wait", "", self._urgencies(load)
        if left := waiting[len(load) :]:
            takes = "the most urgent"
            values += f"; not {self._urgencies(left[:2])}"
            last, next_ = load[-1], left[0]
            if log.ends[last] == log.ends[next_] and log.order_id(last) != log.order_id(next_):
                ties = " In a tie, the order listed first goes."
        text = (
            f"Train {m + 1} leaves at {self.words.at(event.time)}, {reason.text}. "
            f"It takes {takes}: {log.named(load)}.{ties}"
        )
        step = TrackStep("send", text, {"leave": formula, "take": values}, m, event.time, load)
        why = f"It takes {values}.{ties}"
        step.questions = ask_when + self._ask_which_go(event, waiting, load, why)
        self._sent.append(event)
        self._gone[load] = True
        return step

    def _miss(self, event: Event) -> TrackStep:
        m, wagon, at = event.train, event.wagons[0], self.words.at
        formula, _, ask_when = self._departure(event)
        then = f"It must ride by train {m}, so it joins {indexed('S', m)}."
        text = (
            f"Train {m + 1} cannot leave before {at(event.time)}, too late for "
            f"{self.log.named([wagon])}, whose window ends at {at(self.log.ends[wagon])}. "
            f"{then if m else 'There is no earlier train.'}"
        )
        end = self.words.equals(self.log.ends[wagon])
        compared = f"{self.log.order_id(wagon)} (t′ {end} ≤ {indexed('t', m + 1)})"
        values = {"leave": formula, "missed": compared}
        step = TrackStep("missed", text, values, m, event.time, [wagon])
        step.questions = ask_when + self._ask_which_go(event, self._waiting(event.time), [], "")
        self._missed = event
        return step

    def _hold(self, event: Event) -> TrackStep:
        s = event.train
        crowd, text = (self._held_by_counting if event.by_counting else self._called_back)(event)
        values = {"hold": f"{indexed('t', s + 1)} ≥ {self.words.at(event.time)}"}
        step = TrackStep("hold", text, values, s, event.time, crowd)
        step.questions = [] if event.by_counting else self._ask_which_waits(f"Train {s + 1}")
        self._held[s] = max(self._held.get(s, event.time), event.time)
        while len(self._sent) > s:
            self._gone[self._sent.pop().wagons] = False
        return step

    def _called_back(self, event: Event) -> tuple[list[int], str]:
        """Property 1 (iv): the wagons that the train waits for, and a sentence."""
        log, crowd, load = self.log, event.wagons, self._sent[event.train].wagons
        room = "has a free place"
        if len(load) == log.size:
            room = f"carries the less urgent {log.named(load[-1:])}"
        why = f"That is when {log.named(crowd)} can be there."
        if len(crowd) > 1:
            why = (
                f"{capital(log.counted(crowd))} are all in {indexed('S', self._missed.train)} and "
                "are one wagon too many for the trains after it, so it waits for the first of them."
            )
        wait = f"so it is called back to wait until {self.words.at(event.time)}"
        return crowd, f"Train {event.train + 1} {room}, {wait}. {why}"

    def _held_by_counting(self, event: Event) -> tuple[list[int], str]:
        """The same for a still earlier train, which Algorithm 1 holds without a miss of its own."""
        log, missed, s = self.log, self._missed, event.train
        self.plain = False
        crowd = [wagon for wagon in log.by_release if log.ends[wagon] <= missed.time]
        places = count_of((missed.train - 1 - s) * log.size, "wagon")
        return crowd, (
            f"All of {log.counted(crowd)} must leave before train {missed.train + 1}, so they are "
            f"in {indexed('S', missed.train)}. The trains after train {s + 1} take at best the "
            f"last {places} of them. So train {s + 1} must wait too, until the others are there "
            f"at {self.words.at(event.time)}."
        )

    def _impossible(self) -> TrackStep:
        missed, reason = self._missed, why_it_failed(self.log)
        self.plain &= reason.plain
        text = f"{capital(reason.text)} So there is no schedule for these windows."
        values = {"end": f"no room for {self.log.named(missed.wagons)}"}
        if 0 < (places := missed.train * self.log.size) < len(missed.wagons):  # The paper's test.
            urgent = indexed("S", missed.train)
            values["end"] = f"|{urgent}| ≥ {len(missed.wagons)} > k·{missed.train} = {places}"
        step = TrackStep("impossible", text, values, missed.train, missed.time, missed.wagons)
        step.failed, step.questions = True, self._ask_which_waits(_NO_TRAIN)
        return step

    def _done(self) -> TrackStep:
        trains, last = count_of(len(self._sent), "train"), self.words.at(self._sent[-1].time)
        text = f"Every wagon leaves within its window, on {trains}."
        # Theorem 1. With a train to spare, one that waited for more wagons might end sooner.
        if self.log.needed(0):
            text += " No schedule for these windows ends sooner."
        return TrackStep("done", text, {"end": f"{trains}, the last at {last}"})

    def _departure(self, event: Event) -> Departure:
        found = departure(self.log, event, self._sent, self._held.get(event.train))
        self.plain &= found.reason.plain
        return found

    def _waiting(self, time: int) -> list[int]:
        """The most urgent first: a trainload, and as many more as a question has room for."""
        waits, by_urgency = (self._opens <= time) & ~self._gone, self.log.by_urgency
        return [*map(int, by_urgency[waits[by_urgency]][: self.log.size + MOST_OPTIONS])]

    def _urgencies(self, wagons: list[int]) -> str:
        """Such as "3 (t′ = 8) and 5 (t′ = 10.8)"."""
        pairs = dict.fromkeys((self.log.order_id(wagon), self.log.ends[wagon]) for wagon in wagons)
        return listed([f"{name} (t′ {self.words.equals(end)})" for name, end in pairs], 4)

    def _ask_which_go(
        self, event: Event, waiting: list[int], load: list[int], why: str
    ) -> list[Question]:
        """The wrong answers are less urgent orders, and two that are not there yet."""
        log, right = self.log, self.words.names(self.log.legs(load))
        if len(right) > _MOST_TO_TICK:
            return []
        to_come = log.by_release[bisect_right(log.releases, event.time) :][:2]
        options = [*map(log.order_id, shortlist(load, waiting + to_come)), _TOO_LATE]
        text = f"Which orders does train {event.train + 1} take at {self.words.at(event.time)}?"
        question = all_of(text, options, right or [_TOO_LATE], why)
        for wagon in to_come:
            if (name := log.order_id(wagon)) not in map(log.order_id, waiting):
                opens = self.words.at(log.opens[wagon])
                question.why_not[name] = f"Order {name} cannot be there before {opens}."
        return [question]

    def _ask_which_waits(self, answer: str) -> list[Question]:
        m, crowd = self._missed.train, self._missed.wagons
        if not m:
            return []
        with_room = max(m - self.log.trains_for(crowd), 0)
        options = [f"Train {s + 1}" for s in shortlist([with_room], reversed(range(m)), 5)]
        text = f"Which train must wait, so that {self.log.named(crowd[:1])} gets a place?"
        return [one_of(text, [*options, _NO_TRAIN], [answer])]
