"""`solve`: the search under a time limit, with a checked result."""

from __future__ import annotations

import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from railsched.model.checker import verdict
from railsched.model.errors import InputError
from railsched.model.numbers import Ints, plain, ratio
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule, makespan_at
from railsched.solver.arrays.building import build_instance
from railsched.solver.arrays.instance import Instance
from railsched.solver.arrays.integers import NEVER
from railsched.solver.compiled import loader
from railsched.solver.economy.fewest import FewestTrains
from railsched.solver.economy.finishing import finished, without_waste
from railsched.solver.paper.board import Stopped
from railsched.solver.search.dispatches import as_soon_as_possible
from railsched.solver.search.goals import EarliestArrival, LeastLateness
from railsched.solver.search.lanes import Search, Standing
from railsched.solver.search.tidying import rescue_late_orders, tidy

_MAKESPAN_WORK = 600_000
_TIDY_ROUNDS = 3
_POLISHED_UP_TO = 10_000  # Legs. Beyond, one round of tidying is all that time allows.
_SMALL = 60  # Legs. So few are solved sooner than the compiled loops load.
_REPORT_EVERY = 0.3


def solve(
    problem: Problem,
    time_limit: float = 10,
    *,
    prove_makespan: bool = False,
    start: Result | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """The schedule with the least max w·L and then the least makespan, or the best found in time.

    Once the objective is proven, the makespan gets only a short search, unless `prove_makespan`.
    Under the rule "fewest" it is the schedule with the fewest trains that is on target.
    `start` goes on from an earlier result for the same problem. `on_progress` receives checked
    results along the way, and setting `stop` ends the solve early with the best so far.
    """
    if not isinstance(problem, Problem):
        raise InputError("solve needs a Problem, such as load gives")
    if start is not None and (not isinstance(start, Result) or start.schedule.problem != problem):
        raise InputError("`start` must be a result for the same problem")
    run = _Run(problem, start, on_progress)
    with contextlib.suppress(Stopped), run.limited(time_limit, stop or threading.Event()):
        run.search()
        run.refine(prove_makespan)
    return run.result()


def solve_objective(problem: Problem, time_limit: float, stop: threading.Event) -> Result:
    """`solve` without the search for the least makespan, for when only the main goal counts."""
    run = _Run(problem, None, None)
    with contextlib.suppress(Stopped), run.limited(time_limit, stop):
        run.search()
    return run.result()


def first_come_first_served(problem: Problem) -> Schedule:
    """The plain dispatch: trains leave as soon as the rule allows, oldest wagons first."""
    instance = build_instance(problem)
    return checked(instance, as_soon_as_possible(instance))


def checked(instance: Instance, departures: Ints) -> Schedule:
    schedule = instance.schedule(departures)
    faults, objective = verdict(schedule)
    if faults or objective != schedule.objective:
        raise RuntimeError(f"the solver made a faulty schedule; please report this. {faults[:3]}")
    return schedule


class _Run:
    def __init__(
        self, problem: Problem, start: Result | None, on_progress: Callable[[Result], None] | None
    ) -> None:
        self.began, self.on_progress = time.monotonic(), on_progress
        instance = self.instance = build_instance(problem)
        if len(instance.order) > _SMALL:
            loader.warm_up()
        self.unit = problem.ticks.scale * problem.ticks.weight_scale
        self.earlier_seconds = start.seconds if start else 0.0
        self.seed = round(
            1000 * self.earlier_seconds
        )  # Going on must not repeat the same attempts.
        clock = time.monotonic()
        best = instance.departures_in(start.schedule) if start else as_soon_as_possible(instance)
        # Tidying and checking come after the search, and take a known multiple of one dispatch.
        self.finishing = (
            3 * (time.monotonic() - clock) + 1.2e-6 * len(best) + 2e-6 * len(problem.orders)
        )
        self.lateness = Standing(best, instance.objective(best), instance.objective(instance.head))
        if start is not None:
            # The bound came as a float, so it is rounded down unless it was met.
            bound = math.floor(
                start.lower_bound * self.unit * (1 - math.copysign(1e-15, start.lower_bound)) + 0.5
            )
            proven = start.lower_bound == start.objective and start.status == "optimal"
            self.lateness.lower = self.lateness.upper if proven else max(self.lateness.lower, bound)
        self.past_trains = len({(r.ends, r.train) for r in problem.plan_parts.history})
        self.fewest: FewestTrains | None = None
        if problem.trains == "fewest":
            known = (start.train_bound or 0) - self.past_trains if start else 0
            self.fewest = FewestTrains(instance, self.lateness, self.on_turn, self.seed, known)
        self.makespan: Standing | None = None
        self.reported: tuple[int, ...] | None = None
        self.next_report = self.began

    @contextlib.contextmanager
    def limited(self, time_limit: float, stop: threading.Event) -> Iterator[None]:
        if not (isinstance(time_limit, int | float | np.number) and time_limit >= 0):
            raise InputError("the time limit must be 0 seconds or more")
        ends, done = self.began + time_limit - self.finishing, threading.Event()

        def watch() -> None:
            while not done.wait(0.02):
                if stop.is_set() or time.monotonic() >= ends:
                    self.instance.legs.stop[0] = 1
                    return

        if stop.is_set() or time.monotonic() >= ends:
            self.instance.legs.stop[0] = 1
        watcher = threading.Thread(target=watch, daemon=True)
        watcher.start()
        try:
            yield
        finally:
            done.set()
            watcher.join()

    def search(self) -> None:
        instance = self.instance
        if self.fewest:
            self.fewest.run()
        else:
            Search(instance, LeastLateness(instance), self.lateness, self.on_turn, self.seed).run()

    @property
    def best(self) -> Ints:
        return (self.makespan or self.fewest or self.lateness).best

    def refine(self, prove_makespan: bool) -> None:
        instance, best = self.instance, self.best
        if self.fewest:
            instance = instance.with_limits(instance.train_counts(best))
        self.makespan = Standing(best, instance.makespan(best), instance.makespan(instance.head))
        goal = EarliestArrival(instance, instance.deadlines(instance.objective(best)))
        budget = NEVER if prove_makespan else _MAKESPAN_WORK
        Search(instance, goal, self.makespan, self.on_turn, self.seed).run(budget)
        if len(best) <= _POLISHED_UP_TO:
            self.makespan.best = tidy(_unstoppable(instance), self.makespan.best, _TIDY_ROUNDS)
            rescue_late_orders(instance, self.makespan, self.on_turn)
        if not self.fewest:
            self.makespan.best = without_waste(instance, self.makespan.best)

    def on_turn(self) -> None:
        if self.instance.legs.stop[0]:
            raise Stopped
        now = time.monotonic()
        if now - self.began < _REPORT_EVERY:
            return
        loader.warm_up()
        state: tuple[int, ...] = self.lateness.upper, self.lateness.lower
        if self.fewest:
            state += self.fewest.trains.upper, self.fewest.trains.lower
        if self.on_progress and state != self.reported and now >= self.next_report:
            self.on_progress(self.result())
            # A report is tidied and checked like any result; keep that to a tenth of the time.
            self.reported = state
            self.next_report = now + max(_REPORT_EVERY, 10 * (time.monotonic() - now))

    def result(self) -> Result:
        instance, fewest = _unstoppable(self.instance), self.fewest
        departures = finished(instance, self.best)
        schedule = checked(instance, departures)
        bound = ratio(self.lateness.lower, self.unit)
        train_bound = fewest.trains.lower + self.past_trains if fewest else 0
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
            seconds=round(self.earlier_seconds + time.monotonic() - self.began, 4),
            schedule=schedule,
            train_bound=train_bound if fewest else None,
            target=plain(fewest.target) if fewest else None,
        )


def _unstoppable(instance: Instance) -> Instance:
    return replace(instance, legs=instance.legs._replace(stop=np.zeros(1, np.int64)))
