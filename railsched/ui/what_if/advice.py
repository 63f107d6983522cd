"""The cause of a result's lateness, and the offer of more trains, worked out in the background."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

from railsched.analysis.cause import wording
from railsched.analysis.cause.constraints import Kind
from railsched.analysis.cause.marking import marks_of
from railsched.analysis.cause.search import Reason, find_reason
from railsched.analysis.marks import Mark
from railsched.analysis.ranking import is_as_wished, punctual_offer
from railsched.analysis.remedies import Remedy, punctual
from railsched.analysis.summary import figures_of
from railsched.model.schedule import Result
from railsched.solver.solve import solve
from railsched.ui.session import background, solving
from railsched.ui.session.jobs import Job
from railsched.ui.session.results import PROVEN

_CAUSE_LIMIT, _OFFER_LIMIT = 10, 3
_PAUSE = 0.4  # Seconds. The chart is drawn first, and a slider on the move starts nothing.


class Advice(NamedTuple):
    """What is known so far. `order` is the one that the sentence is about."""

    pending: bool = False
    sentence: str | None = None
    marks: tuple[Mark, ...] = ()
    offer: Remedy | None = None
    order: int | None = None
    tracks: tuple[int, ...] = ()


# Proven results are shared between users, and so is what is proven about them.
_reasons = WeakKeyDictionary[Result, Reason | None]()
_offers = WeakKeyDictionary[Result, Remedy | None]()


def advice(result: Result) -> Advice:
    """Never waits. Ask again while it is `pending`. There is none if nothing is late."""
    if result.objective <= 0 or solving.is_searching():
        return Advice()
    job, reason = reason_of(result, _PAUSE)
    if job and not job.done.is_set():
        return Advice(pending=True)
    found = Advice()
    if reason and reason.is_small and reason.bound > 0:
        found = _told(reason)
        if all(rule.kind is not Kind.LIMIT for rule in reason.rules):
            return found  # It is late with any number of trains.
    if result.schedule.problem.trains != "full" and result.lower_bound > 0:
        return found
    if result in _offers:
        return found._replace(offer=_offers[result])
    offering = background.job("offer", result, partial(_find_offer, result))
    return found._replace(pending=not offering.done.is_set(), offer=offering.value)


@lru_cache(maxsize=8)
def _told(reason: Reason) -> Advice:
    sentence, order = wording.sentence(reason), reason.orders[0]
    return Advice(False, sentence, marks_of(reason), None, order, tuple(reason.tracks))


def reason_of(result: Result, pause: float = 0) -> tuple[Job[Reason | None] | None, Reason | None]:
    """The search for the cause, unless there is no need for one, and the cause once it is known."""
    if is_as_wished(result.schedule.problem, result.schedule):
        return None, None  # The lateness is chosen, not forced.
    if result in _reasons:
        return None, _reasons[result]
    job = background.job("cause", result, partial(_find_reason, result, pause))
    return job, job.value


def _find_reason(result: Result, pause: float, job: Job[Reason | None]) -> Reason | None:
    if job.stop.wait(pause):
        return None
    with job.turn():
        reason = find_reason(result, _CAUSE_LIMIT, job.stop)
    if job.stop.is_set():
        return None
    if reason is None or reason.minimal:
        _reasons[result] = reason
    return reason


def _find_offer(result: Result, job: Job[Remedy | None]) -> Remedy | None:
    problem = punctual(result.schedule.problem)
    with job.turn():
        best = PROVEN.get(problem) or solve(problem, _OFFER_LIMIT, stop=job.stop)
    if job.stop.is_set():
        return None
    offer = punctual_offer(figures_of(result.schedule), figures_of(best.schedule))
    if best.status == "optimal":
        PROVEN.put(best)  # Taking the offer then costs no solve.
        _offers[result] = offer
    return offer
