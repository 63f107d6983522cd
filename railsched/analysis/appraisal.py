"""Judging what the solver did not choose: a schedule made elsewhere, or a move by hand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from railsched.analysis.marks import Mark
from railsched.analysis.summary import figures_of, objective_name, objective_span, objective_words
from railsched.analysis.trains import trains_of
from railsched.model.checker import Violation, violations
from railsched.model.errors import InputError
from railsched.model.numbers import common_scale, count_of, ratio, scaled
from railsched.model.plan import Ride
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule


@dataclass(frozen=True, eq=False)
class Appraisal:
    """A plan as written, and the rules that it breaks."""

    schedule: Schedule
    faults: list[Violation]

    def sentence(self, name: str, best: Result) -> str:
        """Its faults, and its distance from the `best` result for the same problem."""
        schedule, problem = self.schedule, self.schedule.problem
        opening = (
            f"{name} has {count_of(len(self.faults), 'fault')}"
            if self.faults
            else f"{name} is valid"
        )
        if any(fault.rule == "all wagons" for fault in self.faults):
            return f"{opening}. It does not carry all wagons as ordered, so it has no lateness yet."
        rival = "the optimum" if best.status == "optimal" else "the best plan found"
        gap = schedule.objective - best.schedule.objective
        side = f"{objective_span(problem, abs(float(gap)))} {'worse' if gap > 0 else 'better'} than"
        trains = count_of(schedule.train_count, "train")
        if schedule.train_count != best.train_count:
            trains += f" against {best.train_count:,}"
        return (
            f"{opening}. {objective_name(problem)}{' as written' * bool(self.faults)}: "
            f"{objective_words(problem, schedule.objective)}, "
            f"{side if gap else 'the same as'} {rival}, with {trains}."
        )

    def marks(self) -> Iterator[Mark]:
        """Each fault at its train, or else on its track."""
        schedule, trains = self.schedule, trains_of(self.schedule)
        keys = zip(trains.track.tolist(), trains.number.tolist(), strict=True)
        place = {key: train for train, key in enumerate(keys)}
        for fault in self.faults:
            if fault.track:
                track = schedule.problem.track_index[fault.track]
                train = place.get((track, fault.train))
                ticks = () if train is None else (trains.departure[train], trains.arrival[train])
                times = [ratio(int(tick), schedule.scale) for tick in ticks]
                yield Mark("fault", fault.message, track, *times)


def appraise(problem: Problem, rides: Sequence[Ride]) -> Appraisal:
    """Rows about orders or tracks that the problem lacks cannot be drawn, and count as faults."""
    known, strays = [], []
    for ride in rides:
        if ride.order in problem.order_index and ride.ends in problem.track_index:
            known.append(ride)
        else:
            what = "track" if ride.order in problem.order_index else "order"
            trip = f"order {ride.order} rides {ride.origin} → {ride.destination}"
            strays.append(Violation("route", f"{trip}, but the scenario has no such {what}"))
    if not known:
        raise InputError("none of its rows is about this scenario's orders and tracks")
    times = {time for ride in known for time in (ride.departure, ride.arrival)}
    scale = common_scale([Fraction(1, problem.ticks.scale), *times])
    schedule = Schedule(
        problem,
        scale,
        np.array([problem.order_index[ride.order] for ride in known], np.int64),
        np.array([problem.track_index[ride.ends] for ride in known], np.int64),
        np.array([ride.train for ride in known], np.int64),
        scaled([ride.departure for ride in known], scale),
        scaled([ride.arrival for ride in known], scale),
        np.array([ride.wagons for ride in known], np.int64),
    )
    return Appraisal(schedule, [*violations(schedule), *strays])


def cost_words(before: Result, after: Result) -> str:
    """What an edit did to the lateness and the trains, to follow the edit's name in a sentence."""
    problem = after.schedule.problem
    old, new = figures_of(before.schedule), figures_of(after.schedule)
    worst, total = new.objective - old.objective, new.total_lateness - old.total_lateness
    trains, measure = new.trains - old.trains, objective_name(problem).lower()
    if max(old.objective, new.objective) <= 0:
        measure = "time to spare"
    effects = [
        (worst, f"{objective_span(problem, abs(float(worst)))} of {measure}"),
        (total, f"{problem.time_form.span(abs(float(total)))} of total lateness"),
        (trains, count_of(abs(trains), "train")),
    ]
    parts = []
    for verb, sign in (("costs", 1), ("saves", -1)):
        if amounts := [words for change, words in effects if change * sign > 0]:
            parts.append(f"{verb} {' and '.join(amounts)}")
    proof = "" if before.status == after.status == "optimal" else ", going by the best plans found"
    return (", and ".join(parts) or "costs no lateness and no train") + proof
