"""One solve from its first schedule on: its stages, its reports and its result."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints, plain, ratio
from railsched.model.schedule import Result, Schedule, makespan_at
from railsched.solver import clock
from railsched.solver.arrays.building import with_horizon
from railsched.solver.arrays.closed_times import affordable_horizon
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.compiled import loader
from railsched.solver.economy.fewest import FewestTrains
from railsched.solver.economy.finishing import finished, without_waste
from railsched.solver.paper.board import Stopped
from railsched.solver.results import checked
from railsched.solver.search.goals import EarliestArrival, LeastLateness, Standing
from railsched.solver.search.lanes import Search
from railsched.solver.search.rescuing import rescue_late_orders
from railsched.solver.search.tidying import tidy
from railsched.solver.search.wishes import is_valid, keep_wishes

_MAKESPAN_WORK = 600_000
_TIDY_ROUNDS = 3
_POLISHED_UP_TO = 10_000  # Legs. Beyond, one round of tidying is all that time allows.
_REPORT_EVERY = 0.3
_MOST_REPEATS = 400_000
_CHECK_PER_LEG, _CHECK_PER_ORDER = 0.8e-6, 2e-6  # Seconds, roughly.
_MOST_REFINING = 1.5  # Seconds that an unfinished search leaves for `refine`.
_LEAST_TIDYING = 0.25  # Seconds for a small problem, however short the time limit.


class Timing(NamedTuple):
    """Moments of `time.monotonic`, and the seconds that the first schedule took."""

    began: float
    ends: float
    first_took: float


class Run:
    """`first` is a valid schedule, and `wished` has the departures of the problem's plan."""

    def __init__(
        self,
        instance: Instance,
        first: Ints,
        wished: Ints | None,
        start: Result | None,
        timing: Timing,
        on_progress: Callable[[Result], None] | None,
    ) -> None:
        problem = instance.problem
        self.timing, self.on_progress, self.wished = timing, on_progress, wished
        self.unit = problem.ticks.scale * problem.ticks.weight_scale
        self.earlier_seconds = start.seconds if start else 0.0
        self.seed = round(1000 * self.earlier_seconds)  # Going on must not repeat its attempts.
        instance = self.instance = self._with_enough_horizon(instance, first)
        self.planned = wished if wished is not None and is_valid(instance, wished) else None
        if self.planned is not None and self._rank(self.planned) <= self._rank(first):
            first = self.planned
        self.lateness = Standing(
            first, instance.objective(first), instance.objective(instance.head)
        )
        if start is not None:
            self.lateness.lower = max(self.lateness.lower, self._bound_of(start))
        self.past_trains = len({(r.ends, r.train) for r in problem.plan_parts.history})
        self.fewest: FewestTrains | None = None
        if problem.trains == "fewest":
            known = (start.train_bound or 0) - self.past_trains if start else 0
            earlier = first if start else self.planned
            self.fewest = FewestTrains(
                instance, self.lateness, self.on_turn, self.seed, known, earlier
            )
        self.searched = False
        self.makespan: Standing | None = None
        self.reported: tuple[int, ...] | None = None
        self.next_report = timing.began
        self._plan_the_ending(first)

    def _with_enough_horizon(self, instance: Instance, first: Ints) -> Instance:
        """One that holds every schedule which could be of interest, as far as memory allows."""
        if instance.horizon == NEVER:
            return instance
        problem, most = instance.problem, instance.objective(first)
        if problem.trains == "fewest":
            most = max(most, min(math.ceil(problem.max_lateness * self.unit), NEVER // 4))
        needed = int(instance.deadlines(most).max())
        return with_horizon(instance, min(needed, affordable_horizon(problem, _MOST_REPEATS)))

    def _bound_of(self, start: Result) -> int:
        if start.lower_bound == start.objective:
            return int(start.schedule.objective * self.unit)
        # The bound came as a float, so it is rounded down.
        bound = start.lower_bound * self.unit
        return math.floor(bound - 1e-15 * abs(bound) + 0.5)

    def _plan_the_ending(self, first: Ints) -> None:
        """End the search in time for tidying and checking.

        Where those take much of the limit, the first schedule is checked at once. That measures
        the cost, and is the result if there is no time for a better one.
        """
        (began, ends, first_took), instance = self.timing, self.instance
        self.checking = _CHECK_PER_LEG * len(first) + _CHECK_PER_ORDER * len(
            instance.problem.orders
        )
        self.known: tuple[Ints, Schedule] | None = None
        if self.checking > max(0.15 * (ends - began), 0.05):
            moment = time.monotonic()
            self.known = first, checked(instance, first)
            self.checking = time.monotonic() - moment
        self.tidying = min(4 * first_took + self.checking / 2, 0.25 * (ends - began))
        self.refining_ends = ends - self.checking - self.tidying
        self.search_ends = self.refining_ends - min(0.08 * (ends - began), _MOST_REFINING)

    def _rank(self, departures: Ints) -> tuple[int, int]:
        return self.instance.objective(departures), self.instance.makespan(departures)

    def search(self) -> None:
        instance = self.instance
        if instance.legs.stop[0]:
            return
        if self.fewest:
            self.fewest.run()
        else:
            Search(instance, LeastLateness(instance), self.lateness, self.on_turn, self.seed).run()
        self.searched = True

    @property
    def best(self) -> Ints:
        return (self.makespan or self.fewest or self.lateness).best

    def refine(self, prove_makespan: bool) -> None:
        """Among the best schedules: an early end, the earlier plan's trains, and no waste."""
        instance, best = self.instance, self.best
        if instance.legs.stop[0]:
            return
        if self.fewest:
            instance = instance.with_limits(instance.train_counts(best))
        standing = Standing(best, instance.makespan(best), instance.makespan(instance.head))
        self.makespan = standing
        goal = EarliestArrival(instance, instance.deadlines(instance.objective(best)))
        budget = NEVER if prove_makespan else _MAKESPAN_WORK
        if self.searched:
            Search(instance, goal, standing, self.on_turn, self.seed).run(budget)
        if self._plan_stands():
            return
        if self.wished is not None:
            deadlines = instance.deadlines(*self._rank(standing.best))
            if self.fewest:
                deadlines = instance.deadlines(math.floor(self.fewest.target * self.unit))
            standing.best = keep_wishes(instance, deadlines, standing.best, self.wished)
            instance = self._keeping_wishes(instance, standing.best)
        if len(best) <= _POLISHED_UP_TO:
            standing.best = tidy(instance, standing.best, _TIDY_ROUNDS)
            if self.searched:
                rescue_late_orders(instance, standing, self.on_turn)
        elif instance.problem.trains == "flexible":  # Late orders gain before trains go.
            standing.best = tidy(instance, standing.best, 1)
        if not self.fewest:
            standing.best = without_waste(instance, standing.best)

    def _plan_stands(self) -> bool:
        """Whether the earlier plan is still valid, and as good as the best schedule."""
        instance, planned = self.instance, self.planned
        if planned is None:
            return False
        if not self.fewest:
            return self._rank(planned) <= self._rank(self.best)
        no_more = instance.train_counts(planned).sum() <= instance.train_counts(self.best).sum()
        return bool(no_more and instance.objective(planned) <= self.fewest.target * self.unit)

    def _keeping_wishes(self, instance: Instance, departures: Ints) -> Instance:
        if self.wished is None:
            return instance
        return instance.fixing(np.flatnonzero(departures == self.wished), departures)

    def on_turn(self) -> None:
        if self.instance.legs.stop[0]:
            raise Stopped
        now = time.monotonic()
        if now - self.timing.began < _REPORT_EVERY:
            return
        loader.warm_up()
        state: tuple[int, ...] = self.lateness.upper, self.lateness.lower
        if self.fewest:
            state += self.fewest.trains.upper, self.fewest.trains.lower
        in_time = self.next_report <= now < self.search_ends - self.checking - self.tidying
        if self.on_progress and state != self.reported and in_time:
            self.on_progress(self.result(now + self.tidying))
            # A report is tidied and checked like any result; keep that to a tenth of the time.
            self.reported = state
            self.next_report = now + max(_REPORT_EVERY, 10 * (time.monotonic() - now))

    def _final(self, tidy_until: float) -> tuple[Ints, Schedule]:
        if self.planned is not None and self._plan_stands():
            return self.planned, checked(self.instance, self.planned)
        departures, now = self.best, time.monotonic()
        overtime = self.timing.ends + 0.1 * (self.timing.ends - self.timing.began)
        if (
            self.known
            and departures is self.known[0]
            and now + self.checking + self.tidying > overtime
        ):
            return self.known
        ends = min(overtime - self.checking, tidy_until)
        if len(departures) <= _POLISHED_UP_TO:
            ends = max(ends, now + _LEAST_TIDYING)
        flag = np.zeros(1, np.int64)
        with clock.until(clock.after(ends), flag):
            instance = self._keeping_wishes(self.instance, departures)
            departures = finished(instance.stopped_by(flag), departures)
        return departures, checked(self.instance, departures)

    def result(self, tidy_until: float = math.inf) -> Result:
        instance, fewest = self.instance, self.fewest
        departures, schedule = self._final(tidy_until)
        bound = ratio(self.lateness.lower, self.unit)
        train_bound = fewest.trains.lower + self.past_trains if fewest else 0
        target = fewest.target if fewest else 0
        if bound > schedule.objective or train_bound > schedule.train_count:
            raise RuntimeError("the solver's bound exceeds a valid schedule; please report this")
        proven = bound == schedule.objective
        if fewest:
            proven = fewest.target_proven and train_bound == schedule.train_count
        return Result(
            status="optimal" if proven else "feasible",
            objective=plain(schedule.objective),
            lower_bound=plain(bound),
            makespan=makespan_at(instance.problem, schedule.end),
            makespan_proven=bool(
                self.makespan and self.makespan.lower >= instance.makespan(departures)
            ),
            seconds=round(self.earlier_seconds + time.monotonic() - self.timing.began, 4),
            schedule=schedule,
            train_bound=train_bound if fewest else None,
            target=plain(target) if fewest else None,
        )
