"""Puts each step of one round's repair into words, values and a question."""

from __future__ import annotations

import numpy as np

from railsched.analysis.replay.one_track import collision
from railsched.analysis.replay.questions import all_of, one_of, shortlist, yes_or_no
from railsched.analysis.replay.steps import Kind, Question, Step
from railsched.analysis.replay.tables import window_end
from railsched.analysis.replay.wording import Words, capital
from railsched.model.numbers import Number, plain
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.paper.exact_board import ExactBoard
from railsched.solver.paper.meets import Meet, meets_on

_NONE_BAD = "None is bad"
_MOST_TO_EXPLAIN = 400  # Wagons on a track. Beyond that, a failure is explained when it is opened.
_MOST_TO_CLEAR = (
    40  # Changes of train. Up to here, a wrong guess is told why that order is not bad.
)


class Narrator:
    """Has a method for each kind of step, which reads the board as that step leaves it.

    `steps` are those so far. The caller adds to them each step that a method returns.
    """

    def __init__(self, board: ExactBoard, steps: list[Step]) -> None:
        self.board, self.steps, self.words = board, steps, Words(board.instance)
        self.y = self.words.value(board.y)
        self._open_faults: list[int] = []
        self._departures = board.departures.copy()
        self._windows: list[tuple[int, Number]] = []  # Of the fault's legs, before any try.

    def alone(self, solved: bool) -> Step:
        words, board, values = self.words, self.board, {"alone": f"y = {self.y}"}
        if not solved:
            track = board.failed_track
            crowd, why = self._collision(track)
            text = (
                f"Even alone, {words.track(track).name} fails: {why} So no schedule has a maximum "
                f"{words.lateness} below y = {self.y}."
            )
            values["end"] = f"{words.track(track).name} fails"
            return Step("impossible", text, values, True, track=track, crowd=crowd)
        text = f"Algorithm 1 schedules each track alone, for a {words.lateness} below y = {self.y}."
        if (board.legs.onward[FORWARD] >= 0).any():
            text += " The tracks know nothing of each other, so connections may be missed."
        elif board.instance.has_meets:
            text += " The two directions know nothing of each other, so trains may meet."
        return Step("alone", text, values)

    def bad_order(self, leg: int) -> Step:
        words, board, at = self.words, self.board, self.words.at
        onward = int(board.legs.onward[FORWARD, leg])
        row = board.legs.tracks[board.legs.track[leg]]
        ready, leaves = at(board.departures[leg] + row["crossing"]), at(board.departures[onward])
        transfer = row["crossing"] - row["running"]
        text = f"{self._connection(leg, 'but')} That makes it a bad order."
        terms = [
            at(board.departures[leg]),
            *map(words.span, filter(None, [row["running"], transfer])),
        ]
        values = {"bad": f"{words.wagon(leg)}: {' + '.join(terms)} = {ready} > {leaves}"}
        step = self._fault("bad", text, values, [leg, onward], int(board.legs.track[onward]))
        step.questions = self._which_is_bad(leg, text)
        return step

    def meet(self, meet: Meet) -> Step:
        words, until = self.words, self.words.at(meet.until)
        ahead, behind = self._train(meet.ahead), self._train(meet.behind)
        link = words.track_of(min(meet.ahead, meet.behind))
        text = (
            f"The trains from {ahead} and from {behind} are both on the single track until "
            f"{until}. That is a meet. Its repair goes beyond the paper."
        )
        values = {"meet": f"{link.origin} – {link.destination}, both under way until {until}"}
        track = int(self.board.legs.track[meet.behind])
        step = self._fault("meet", text, values, [meet.behind, meet.ahead], track)
        step.questions = self._which_meet(meet)
        return step

    def method(self, method: int, worked: bool) -> Step:
        words, at = self.words, self.words.at
        leg, before = self.steps[self._in_hand].legs[2 - method], self._windows[2 - method]
        after, name, track = self._window(leg), words.wagon(leg), words.track_of(leg)
        action = f"hold {name} at {track.origin} until {at(after[0])}"
        if method == 2:
            action = f"{name} must leave {track.origin} before {at(after[1])}"
        step = self._try(
            "method1" if method == 1 else "method2",
            f"Method {method}: {action}.",
            f"Does Method {method} hold?",
            f"{words.window(*before)} becomes {words.window(*after)}",
            int(self.board.legs.track[leg]),
            worked,
        )
        step.window = [leg, *map(plain, (*before, *after))]
        return step

    def closing(self, way: int, track: int, moment: int, worked: bool) -> Step:
        words, own = self.words, self.words.track(track)
        barred = words.barred(track, moment)
        step = self._try(
            "close1" if way == 1 else "close2",
            f"Close {own.name} just before {words.at(moment)}{' instead' * (way == 2)}: "
            f"no train may leave {own.origin} in {barred}.",
            "Does that hold?",
            f"{own.name}: none leaves in {barred}",
            track,
            worked,
        )
        step.closed = moment
        return step

    def back(self) -> Step:
        self.board.solve_tracks()
        index = self._open_faults.pop()
        fault, words = self.steps[index], self.words
        self._note(fault.legs)
        if fault.kind == "bad":
            leg = fault.legs[0]
            place = f"{words.wagon(leg)} at {words.track_of(leg).destination}"
            then = "undo its Method 1, and try Method 2"
        else:
            place = f"the meet with the train from {self._train(fault.legs[0])}"
            then = "open its direction again, and close the other"
        text = f"Both ways failed, so an earlier choice was wrong. Go back to {place}, {then}."
        track = int(self.board.legs.track[fault.legs[fault.kind == "meet"]])
        values = fault.values | {"back": f"to step {index + 1}"}
        return Step("back", text, values, False, fault.node, index, fault.legs, track)

    def done(self) -> Step:
        words, instance = self.words, self.board.instance
        value = words.value(instance.objective(self.board.departures))
        text = (
            f"No bad order{' and no meet' * instance.has_meets} is left, so the tracks' schedules "
            f"fit together. The maximum {words.lateness} is {value}, below y = {self.y}."
        )
        step = Step("done", text, {"end": f"{value} < {self.y}"}, node=self.steps[-1].node)
        step.questions = self._which_is_bad(None, text)
        return step

    def exhausted(self) -> Step:
        text = (
            "Both ways have failed, and no earlier repair has a method left. So no schedule keeps "
            f"every order's {self.words.lateness} below y = {self.y}."
        )
        values = {"end": f"no schedule below {self.y}"}
        return Step("impossible", text, values, True, self.steps[self._in_hand].node)

    @property
    def _in_hand(self) -> int:
        """The step that took up the fault that is being repaired."""
        return self.steps[-1].fault

    def _fault(
        self, kind: Kind, text: str, values: dict[str, str], legs: list[int], track: int
    ) -> Step:
        self._note(legs)
        return Step(kind, text, values, False, self.steps[-1].node, len(self.steps), legs, track)

    def _note(self, legs: list[int]) -> None:
        """Keep the times and these legs' windows, to tell what a try changes."""
        self._departures, self._windows = self.board.departures.copy(), [*map(self._window, legs)]

    def _try(
        self, kind: Kind, action: str, asked: str, change: str, track: int, worked: bool
    ) -> Step:
        """One way to mend the fault in hand: the `action`, and what came of it on the `track`."""
        fault, name, crowd = self._in_hand, self.words.track(track).name, list[int]()
        if worked:
            moved = np.flatnonzero(self.board.departures != self._departures).tolist()
            verb = "moves" if len(self.words.names(moved)) == 1 else "move"
            outcome = (
                f"That holds: {name} is scheduled again, and {self.words.orders(moved)} {verb}."
            )
            if kind in ("method1", "close1"):
                self._open_faults.append(fault)
        else:
            crowd, why = self._collision(track)
            outcome = f"That fails: {why}"
        last = self.steps[-1].values
        values = {rule: last[rule] for rule in last if rule != "back"}
        values[kind] = f"{change} {'✓' if worked else '✕'}"
        question = yes_or_no(f"{action} {asked}", worked)
        question.why = outcome
        step = Step(kind, f"{action} {outcome}", values, not worked, len(self.steps), fault)
        step.legs, step.track = self.steps[fault].legs, track
        step.crowd, step.questions = crowd, [question]
        return step

    def _collision(self, track: int) -> tuple[list[int], str]:
        span = self.board.instance.span(track)
        if span.stop - span.start > _MOST_TO_EXPLAIN:
            return [], f"some of its {span.stop - span.start:,} wagons collide; its run says which."
        return collision(self.words, self.board, track)

    def _window(self, leg: int) -> tuple[int, Number]:
        return int(self.board.windows.time[FORWARD, leg]), window_end(self.board, leg)

    def _connection(self, leg: int, joint: str) -> str:
        """When the leg's wagon is ready at its next station, and when it leaves from there."""
        words, board, onward = self.words, self.board, self.board.legs.onward[FORWARD, leg]
        row = board.legs.tracks[board.legs.track[leg]]
        comes = "reaches" if row["crossing"] == row["running"] else "is ready to go on from"
        return (
            f"{capital(words.wagon(leg))} {comes} {words.track_of(leg).destination} at "
            f"{words.at(board.departures[leg] + row['crossing'])}, {joint} its train to "
            f"{words.track_of(onward).destination} leaves at {words.at(board.departures[onward])}."
        )

    def _train(self, leg: int) -> str:
        return f"{self.words.track_of(leg).origin} at {self.words.at(self.board.departures[leg])}"

    def _which_is_bad(self, first: int | None, text: str) -> list[Question]:
        """Any bad order is right. The others on offer change trains near the `first` in time."""
        board, order = self.board, self.board.instance.order
        changing = np.flatnonzero(board.legs.onward[FORWARD] >= 0)
        if not len(changing):
            return []
        moment = board.departures[changing[0] if first is None else first]
        near = order[
            changing[np.argsort(np.abs(board.departures[changing] - moment), kind="stable")]
        ]
        shown = shortlist([] if first is None else [int(order[first])], near[:200].tolist(), 8)
        options = [*(self.words.problem.orders[index].id for index in shown), _NONE_BAD]
        bad = self.words.names(board.bad_legs().tolist())
        if len(bad) > 1:
            text = f"{len(bad)} orders are bad; the first is repaired. {text}"
        question = one_of("Which order is bad?", options, bad or [_NONE_BAD], text)
        for leg in changing.tolist() if len(changing) <= _MOST_TO_CLEAR else ():
            if (name := self.words.order(leg).id) in options and name not in bad:
                question.why_not[name] = self._connection(leg, "and")
        return [question]

    def _which_meet(self, meet: Meet) -> list[Question]:
        """Not asked if another meet ends at the same time, or there are no other trains."""
        board, trains = self.board, dict[str, int]()
        for track in board.legs.track[meet.legs].tolist():
            span = board.instance.span(track)
            times, legs = np.unique(board.departures[span], return_index=True)
            for leg in legs[np.argsort(np.abs(times - meet.until), kind="stable")[:4]].tolist():
                trains[self._train(span.start + leg)] = span.start + leg
        right = {self._train(leg): leg for leg in (meet.behind, meet.ahead)}
        trains |= right
        tied = sum(other.until == meet.until for other in meets_on(board)) > 1
        if tied or len(trains) < 3:
            return []
        options = sorted(trains, key=lambda train: board.departures[trains[train]])
        text = "Which two trains meet first on the single track?"
        return [all_of(text, (f"From {one}" for one in options), (f"From {one}" for one in right))]
