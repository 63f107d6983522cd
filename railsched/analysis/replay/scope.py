"""The part of a scenario that the paper's algorithms can replay, and a note on the rest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from railsched.model.problem import Problem

MOST_LEGS = 6000


def replayable(problem: Problem) -> tuple[Problem, list[str]]:
    notes = []
    if problem.plan or problem.now is not None:
        problem = replace(problem, plan=(), now=None)
        notes.append(
            "The replay leaves out the plan in force and the time now: it starts afresh, as if "
            "no train had left and none were pinned."
        )
    if problem.trains == "fewest":
        problem = replace(problem, trains="flexible")
        notes.append(
            "The replay finds the least lateness with any number of trains. It leaves out the "
            "search for the fewest trains."
        )
    if sum(problem.ticks.loads) > MOST_LEGS:
        whole, problem = problem, _excerpt(problem)
        shown = f"the first {len(problem.orders):,} of the {len(whole.orders):,} orders"
        if problem.orders[0] not in whole.orders:
            shown = f"{problem.orders[0].wagons:,} wagons of the first order"
        notes.append(f"The replay was cut to {shown}.")
    return problem, notes


def _excerpt(problem: Problem) -> Problem:
    """As many of the earliest orders as can be drawn."""
    ticks = problem.ticks
    hops = np.array([len(route) for route in ticks.routes])[ticks.route]
    by_release = np.argsort(ticks.release, kind="stable")
    fits = by_release[np.cumsum((hops * ticks.wagons)[by_release]) <= MOST_LEGS // 3]
    orders = [problem.orders[index] for index in sorted(fits.tolist())]
    if not orders:
        first = by_release[0]
        orders = [replace(problem.orders[first], wagons=max(1, MOST_LEGS // 3 // int(hops[first])))]
    return replace(problem, orders=tuple(orders))
