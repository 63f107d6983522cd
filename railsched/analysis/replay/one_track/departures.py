"""Why a train leaves no earlier than it does: Property 1 (ii), with its values filled in."""

from __future__ import annotations

from bisect import bisect_right
from typing import NamedTuple

from railsched.analysis.replay.one_track.log import Event, TrackLog
from railsched.analysis.replay.questions import one_of, shortlist
from railsched.analysis.replay.steps import Question
from railsched.analysis.replay.wording import indexed, ordinal


class Reason(NamedTuple):
    """Part of a sentence. It is `plain` if it follows from Property 1 with no shortcut."""

    text: str
    plain: bool = True


class Departure(NamedTuple):
    """A train's time as a formula, in words, and as a question to a student."""

    formula: str
    reason: Reason
    questions: list[Question]


class _Bound(NamedTuple):
    """One of the times that a train must wait for."""

    time: int
    symbol: str
    value: str
    reason: str


def departure(log: TrackLog, event: Event, sent: list[Event], held: int | None) -> Departure:
    """Of the train that follows those `sent`, and is perhaps `held` until some time."""
    at, name = log.words.at, indexed("t", event.train + 1)
    bounds = _bounds(log, sent, held)
    latest = max(bounds, key=lambda bound: bound.time)
    symbols = ", ".join(bound.symbol for bound in bounds)
    values = ", ".join(bound.value for bound in bounds)
    formula = f"{symbols} = {values}"
    if len(bounds) > 1:
        formula = f"max({symbols}) = max({values}) = {at(latest.time)}"
    if event.time == latest.time:
        formula, reason = f"{name} = {formula}", Reason(latest.reason)
    else:
        formula = f"{name} ≥ {formula}, then put off to {at(event.time)}"
        reason = obstacle(log, latest.time, event.time)
    why = f"It can leave {reason.text}: {formula}."
    return Departure(formula, reason, _ask_when(log, event, bounds, why))


def obstacle(log: TrackLog, earliest: int, leaves: int) -> Reason:
    """What keeps a train that is ready at `earliest` until `leaves`."""
    words = log.words
    if log.is_open(earliest, leaves):
        shown = "as an earlier miss showed that leaving sooner would crowd out urgent wagons"
        return Reason(shown, plain=False)
    if (log.track, leaves) in log.board.closings:
        return Reason("when the closure for a meet is over")
    if words.problem.slots_on(words.track(log.track).ends):
        return Reason("which is the next slot that it can use")
    return Reason("when the closure ends")


def _bounds(log: TrackLog, sent: list[Event], held: int | None) -> list[_Bound]:
    """Its load, the headway and a hold. Of equal bounds, the first is given as the reason."""
    at, m, gone = log.words.at, len(sent), sum(len(train.wagons) for train in sent)
    count = max(log.needed(m), gone + 1)
    release, reason = log.releases[count - 1], "as soon as a wagon is there"
    if count > gone + 1:
        reason = f"when the {ordinal(count)} wagon is there, as later trains can hold no more"
    bounds = [_Bound(release, indexed("r", f"({count})"), at(release), reason)]
    if sent:
        before, reason = sent[-1].time, f"one headway after train {m}"
        value = f"{at(before)} + {log.words.span(log.headway)}"
        bounds.append(_Bound(before + log.headway, f"{indexed('t', m)} + α", value, reason))
    if held is not None:
        bounds.append(_Bound(held, "held", at(held), "having waited for an urgent wagon"))
    return bounds


def _ask_when(log: TrackLog, event: Event, bounds: list[_Bound], why: str) -> list[Question]:
    """The wrong answers are the other bounds, and the releases nearest to the right one."""
    at, place = log.words.at, bisect_right(log.releases, event.time)
    near = sorted(log.releases[max(place - 9, 0) : place + 9], key=lambda t: abs(t - event.time))
    times = shortlist([event.time], [*(bound.time for bound in bounds), *near], 5)
    if len(times) == 1:
        return []
    return [
        one_of(f"When can train {event.train + 1} leave?", map(at, times), [at(event.time)], why)
    ]
