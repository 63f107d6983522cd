"""Records Algorithm 1 on one track, from the log that the algorithm itself keeps."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from railsched.analysis.replay.questions import MOST_OPTIONS, all_of, one_of, shortlist
from railsched.analysis.replay.steps import Question, TrackRun, TrackStep
from railsched.analysis.replay.tables import window_end, windows_table
from railsched.analysis.replay.wording import Words, capital, indexed, listed, ordinal
from railsched.model.numbers import count_of, plain
from railsched.solver.arrays.integers import NEVER, NONE, stable_order
from railsched.solver.arrays.legs import BACKWARD, FORWARD, first_open, line_of
from railsched.solver.paper import algorithm1, algorithm1_log
from railsched.solver.paper.algorithm1_state import Wagons
from railsched.solver.paper.exact_board import ExactBoard

MOST_EVENTS = 20_000
_MOST_TO_TICK = 6
_TOO_LATE, _NO_TRAIN = "None: it misses a window", "None can help"


class Event(NamedTuple):
    """A row of the log, with the wagons of the rows that belong to it. Times are in ticks."""

    kind: int
    train: int
    time: int
    wagons: list[int]
    counted_for: int = 0  # The train that was too late, if this one is held by counting.


class Bound(NamedTuple):
    """One of the times that a train must wait for."""

    time: int
    symbol: str
    value: str
    reason: str


def record_track(words: Words, board: ExactBoard, track: int) -> TrackRun:
    """Algorithm 1 on the track, with the board's windows and closures."""
    run, span = _Run(words, board, track), words.instance.span(track)
    steps = run.steps()
    return TrackRun(
        track,
        words.instance.order[span].tolist(),
        run.opens,
        [plain(end) for end in run.ends],
        [words.window(*pair) for pair in zip(run.opens, run.ends, strict=True)],
        steps,
        windows_table(words, board, track),
        run.cut,
        run.plain,
    )


def collision(words: Words, board: ExactBoard, track: int) -> tuple[list[int], str]:
    """On a track that has no schedule: the legs that collide, and a sentence that says how."""
    run = _Run(words, board, track)
    if run.cut:
        return [], "its orders do not fit into their windows."
    return run.legs(run.events[-1].wagons), run.collision(run.events[-1])


class _Run:
    """Runs the algorithm, and follows its log to put each event into words."""

    def __init__(self, words: Words, board: ExactBoard, track: int) -> None:
        self.words, self.board, self.track = words, board, track
        self.span, self.line = words.instance.span(track), line_of(board.fine_legs, track, FORWARD)
        self.size, self.headway = int(self.line.size), int(self.line.headway) // board.parts
        self.opens: list[int] = board.windows.time[FORWARD, self.span].tolist()
        self.ends = [window_end(board, leg) for leg in range(self.span.start, self.span.stop)]
        self.by_release = sorted(range(len(self.opens)), key=self.opens.__getitem__)
        self.releases = sorted(self.opens)
        self.sent: list[Event] = []
        self.gone = np.zeros(len(self.opens), np.bool_)
        self.held: dict[int, int] = {}
        self.plain = True

        time, log = board.fine_windows()[:, self.span], np.empty((MOST_EVENTS + 1, 4), np.int64)
        opens, closes, log[0] = time[FORWARD], -time[BACKWARD], 0
        self.by_urgency = stable_order(closes)
        wagons = Wagons(opens, closes, stable_order(opens), self.by_urgency)
        times, stop = np.full(self.line.limit, -NEVER), board.legs.stop
        self.trains = algorithm1.schedule_track(
            self.line, wagons, times, False, np.empty_like(opens), log, stop
        )
        self.cut = bool(log[0, 0] > MOST_EVENTS or stop[0])
        self.events: list[Event] = []
        for kind, train, a, b in log[1 : log[0, 0] + 1].tolist():
            if kind == algorithm1_log.SENT:
                self.events.append(Event(kind, train, a // board.parts, []))
            elif kind == algorithm1_log.MISSED:
                self.events.append(Event(kind, train, b // board.parts, [a]))
            elif kind == algorithm1_log.HELD:
                self.events.append(Event(kind, train, a // board.parts, self.events[-1].wagons, b))
            else:
                self.events[-1].wagons.append(a)

    def legs(self, wagons: list[int]) -> list[int]:
        return [self.span.start + wagon for wagon in wagons]

    def named(self, wagons: list[int]) -> str:
        return self.words.orders(self.legs(wagons))

    def counted(self, wagons: list[int]) -> str:
        """As `named`, for a sentence in which the number of wagons matters."""
        several = len(self.words.names(self.legs(wagons))) < len(wagons)
        return f"{len(wagons)} wagons of " * several + self.named(wagons)

    def name(self, wagon: int) -> str:
        return self.words.order(self.span.start + wagon).id

    def steps(self) -> list[TrackStep]:
        words, track = self.words, self.words.track(self.track)
        y = words.value(self.board.y)
        text = (
            f"Each bar is a window for leaving {track.origin}: from the moment the wagon can be "
            f"there until t′, when its {words.lateness} would reach y = {y}."
        )
        steps = [TrackStep("windows", text, {"windows": f"y = {y}"})]
        missed = Event(NONE, NONE, 0, [])
        for event in self.events[: -1 if self.cut else None]:  # The last may be incomplete.
            if event.kind == algorithm1_log.SENT:
                steps.append(self._send(event))
            elif event.kind == algorithm1_log.MISSED:
                steps.append(self._miss(missed := event))
            else:
                steps.append(self._hold(event, missed))
        if self.cut:
            return steps
        if self.trains == algorithm1.NO_SCHEDULE:
            text = f"{capital(self.collision(missed))} So there is no schedule for these windows."
            values = {"end": f"no room for {self.named(missed.wagons)}"}
            end = TrackStep("impossible", text, values, missed.train, missed.time, missed.wagons)
            end.failed = True
            end.questions = self._which_waits(missed, _NO_TRAIN)
            return [*steps, end]
        trains, last = count_of(self.trains, "train"), words.at(self.sent[-1].time)
        text = f"Every wagon leaves within its window, on {trains}. None could leave any earlier."
        return [*steps, TrackStep("done", text, {"end": f"{trains}, the last at {last}"})]

    def _send(self, event: Event) -> TrackStep:
        m, load, at = event.train, event.wagons, self.words.at
        formula, reason, when = self._departure(event)
        waiting = self._waiting(event.time)
        left = waiting[len(load) :]
        takes, ties = f"It takes all that wait: {self.named(load)}.", ""
        values = self._urgencies(load)
        if left:
            last, next_ = load[-1], left[0]
            tie = self.ends[last] == self.ends[next_] and self.name(last) != self.name(next_)
            takes = f"It takes the most urgent: {self.named(load)}."
            ties = " In a tie, the order listed first goes." * tie
            values += f"; not {self._urgencies(left[:2])}"
        text = f"Train {m + 1} leaves at {at(event.time)}, {reason}. {takes}{ties}"
        which = self._which_go(event, waiting, load, f"It takes {values}.{ties}")
        self.sent.append(event)
        self.gone[load] = True
        step = TrackStep("send", text, {"leave": formula, "take": values}, m, event.time, load)
        step.questions = [*when, *which]
        return step

    def _miss(self, event: Event) -> TrackStep:
        m, wagon, at = event.train, event.wagons[0], self.words.at
        formula, _, when = self._departure(event)
        text = (
            f"Train {m + 1} cannot leave before {at(event.time)}, too late for "
            f"{self.named([wagon])}, whose window ends at {at(self.ends[wagon])}. "
        )
        text += (
            f"It must ride by train {m}, so it joins {indexed('S', m)}."
            if m
            else "There is no earlier train."
        )
        compared = f"{self._urgencies([wagon])}, and t′ ≤ {at(event.time)}"
        step = TrackStep("missed", text, {"leave": formula, "missed": compared}, m, event.time)
        step.wagons = [wagon]
        step.questions = [*when, *self._which_go(event, self._waiting(event.time), [], "")]
        return step

    def _hold(self, event: Event, missed: Event) -> TrackStep:
        s, crowd, until = event.train, event.wagons, self.words.at(event.time)
        urgent = indexed("S", missed.train)
        if event.counted_for:
            self.plain = False
            crowd = [wagon for wagon in self.by_release if self.ends[wagon] <= missed.time]
            places = count_of((missed.train - 1 - s) * self.size, "wagon")
            text = (
                f"All of {self.counted(crowd)} must leave before train {missed.train + 1}, so they "
                f"are in {urgent}. The trains after train {s + 1} take at best the last {places} "
                f"of them. So train {s + 1} must wait too, until the others are there at {until}."
            )
        else:
            room = "has a free place"
            if len(self.sent[s].wagons) == self.size:
                room = f"carries the less urgent {self.named(self.sent[s].wagons[-1:])}"
            text = f"Train {s + 1} {room}, so it is called back to wait until {until}. "
            text += (
                f"{capital(self.counted(crowd))} are all in {urgent} and are one wagon too many for "
                "the trains after it, so it waits for the first of them."
                if len(crowd) > 1
                else f"That is when {self.named(crowd)} can be there."
            )
        self.held[s] = max(self.held.get(s, -NEVER), event.time)
        while len(self.sent) > s:
            self.gone[self.sent.pop().wagons] = False
        step = TrackStep("hold", text, {"hold": f"{indexed('t', s + 1)} ≥ {until}"}, s, event.time)
        step.wagons = crowd
        step.questions = [] if event.counted_for else self._which_waits(missed, f"Train {s + 1}")
        return step

    def collision(self, missed: Event) -> str:
        crowd, m, at = missed.wagons, missed.train, self.words.at
        wagon, trains = crowd[0], -(-len(crowd) // self.size)
        named, end = self.counted(crowd), at(self.ends[wagon])
        first = min(self.opens[one] for one in crowd)
        if self.opens[wagon] >= self.ends[wagon]:
            return (
                f"{self.named([wagon])} cannot be there before {at(self.opens[wagon])}, "
                f"but must leave before {end}."
            )
        if trains > m:
            wait = f"train {m + 1} cannot leave before {at(missed.time)}{self._late_for(missed)}"
            if not m:
                return f"{named} must leave before {end}, but {wait}."
            return f"{named} must all leave before {end}, which takes {trains} trains, but {wait}."
        if trains == 1:
            window = self.words.window(first, self.ends[wagon])
            why = ""
            if (
                first_open(self.line, first * self.board.parts)
                < self.ends[wagon] * self.board.parts
            ):
                self.plain, why = False, ", or it would crowd out other urgent wagons"
            return f"no train may leave within the window {window} of {named}{why}."
        last, how = first + (trains - 1) * self.headway, "too few can leave in that time"
        if last >= self.ends[wagon]:
            gaps = f"{trains - 1}·" * (trains > 2) + self.words.span(self.headway)
            how = f"the last cannot leave before {at(first)} + {gaps} = {at(last)}"
        else:
            self.plain = False
        return f"{named} need {trains} trains from {at(first)} on and before {end}, but {how}."

    def _late_for(self, missed: Event) -> str:
        m, sent = missed.train, algorithm1_log.SENT
        filler = self.by_release[self._needed(m) - 1]
        if self._needed(m) and self.opens[filler] == missed.time:
            return f", when {self.named([filler])} comes to fill it"
        before = [event.time for event in self.events if event[:2] == (sent, m - 1)]
        if before and before[-1] + self.headway == missed.time:
            return f", one headway after train {m}"
        return f", {self._obstacle(missed.time - 1, missed.time)}"

    def _needed(self, m: int) -> int:
        """How many wagons must have left with train m, for the later trains to hold the rest."""
        return max(0, len(self.opens) - (int(self.line.limit) - 1 - m) * self.size)

    def _bounds(self, m: int) -> list[Bound]:
        """Property 1 (ii). Of equal bounds, the first is given as the reason."""
        at, gone = self.words.at, int(self.gone.sum())
        count = max(self._needed(m), gone + 1)
        release = self.releases[count - 1]
        reason = "as soon as a wagon is there"
        if count > gone + 1:
            reason = f"when the {ordinal(count)} wagon is there, as later trains can hold no more"
        bounds = [Bound(release, indexed("r", f"({count})"), at(release), reason)]
        if m:
            before, reason = self.sent[-1].time, f"one headway after train {m}"
            value = f"{at(before)} + {self.words.span(self.headway)}"
            bounds.append(Bound(before + self.headway, f"{indexed('t', m)} + α", value, reason))
        if (held := self.held.get(m)) is not None:
            bounds.append(Bound(held, "held", at(held), "having waited for an urgent wagon"))
        return bounds

    def _departure(self, event: Event) -> tuple[str, str, list[Question]]:
        """Why the train leaves no earlier: as a formula, in words, and as a question."""
        m, at, bounds = event.train, self.words.at, self._bounds(event.train)
        symbols = ", ".join(bound.symbol for bound in bounds)
        values = ", ".join(bound.value for bound in bounds)
        earliest, *_, reason = max(bounds, key=lambda bound: bound.time)
        formula = f"{symbols} = {values}"
        if len(bounds) > 1:
            formula = f"max({symbols}) = max({values}) = {at(earliest)}"
        if event.time == earliest:
            formula = f"{indexed('t', m + 1)} = {formula}"
        else:
            reason = self._obstacle(earliest, event.time)
            formula = f"{indexed('t', m + 1)} ≥ {formula}, then put off to {at(event.time)}"
        place = bisect_right(self.releases, event.time)
        near = sorted(
            self.releases[max(place - 9, 0) : place + 9], key=lambda t: abs(t - event.time)
        )
        times = shortlist([event.time], [*(bound.time for bound in bounds), *near], 5)
        why = f"It can leave {reason}: {formula}."
        question = one_of(f"When can train {m + 1} leave?", map(at, times), [at(event.time)], why)
        return formula, reason, [question] * (len(times) > 1)

    def _obstacle(self, earliest: int, leaves: int) -> str:
        if first_open(self.line, earliest * self.board.parts) < leaves * self.board.parts:
            self.plain = False
            return "as an earlier miss showed that leaving sooner would crowd out urgent wagons"
        if (self.track, leaves) in self.board.closings:
            return "when the closure for a meet is over"
        if self.words.problem.slots_on(self.words.track(self.track).ends):
            return "in the next slot that it can use"
        return "as soon as the closure ends"

    def _waiting(self, time: int) -> list[int]:
        """The most urgent first: a trainload, and as many more as a question has room for."""
        waits = (self.board.windows.time[FORWARD, self.span] <= time) & ~self.gone
        return [*map(int, self.by_urgency[waits[self.by_urgency]][: self.size + MOST_OPTIONS])]

    def _urgencies(self, wagons: list[int]) -> str:
        pairs = dict.fromkeys((self.name(wagon), self.ends[wagon]) for wagon in wagons)
        return listed([f"{name} (t′ {self.words.equals(end)})" for name, end in pairs], 4)

    def _which_go(
        self, event: Event, waiting: list[int], load: list[int], why: str
    ) -> list[Question]:
        right = self.words.names(self.legs(load))
        if len(right) > _MOST_TO_TICK:
            return []
        to_come = self.by_release[bisect_right(self.releases, event.time) :]
        options = [*map(self.name, shortlist(load, [*waiting, *to_come[:2]])), _TOO_LATE]
        text = f"Which orders does train {event.train + 1} take at {self.words.at(event.time)}?"
        return [all_of(text, options, right or [_TOO_LATE], why)]

    def _which_waits(self, missed: Event, answer: str) -> list[Question]:
        m, trains = missed.train, -(-len(missed.wagons) // self.size)
        options = [f"Train {s + 1}" for s in shortlist([max(m - trains, 0)], range(m)[::-1], 5)]
        text = f"Which train must wait, so that {self.named(missed.wagons[:1])} gets a place?"
        return [one_of(text, [*options, _NO_TRAIN], [answer])] * bool(m)
