import threading
from dataclasses import replace

import pytest

from railsched import Order, Problem, Slot, Track, load_example, solve
from railsched.analysis.punctuality import curve, prices, without_train_rule
from tests.reference import tiny_problem
from tests.reference_rules import all_outcomes


def traced(problem, known=()):
    *_, found = known, *prices(problem, 60, threading.Event(), known)
    return found


@pytest.mark.parametrize("seed", range(25))
def test_the_curve_is_the_staircase_of_the_exhaustive_search(seed):
    problem = tiny_problem(seed, 4)
    pairs = {(late, n) for late, _, n in all_outcomes(replace(problem, trains="flexible"))}
    corners = {a for a in pairs if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in pairs)}
    points = curve(traced(problem))
    assert corners <= {(point.lateness, point.trains) for point in points}
    for point in points:
        assert point.bound == point.trains == min(n for late, n in pairs if late <= point.lateness)


def test_it_runs_from_full_to_the_least_lateness_and_each_point_loads():
    problem = load_example("three_stations")
    points = curve(traced(replace(problem, spare=2)))
    full, flexible = solve(problem), solve(replace(problem, trains="flexible"))
    assert (points[-1].lateness, points[-1].trains) == (full.objective, full.train_count)
    assert points[0].lateness == flexible.objective
    assert 0 in [point.lateness for point in points]
    for point in points:
        loaded = replace(problem, trains="fewest", max_lateness=point.allowed)
        assert solve(loaded).train_count == point.trains
        assert without_train_rule(loaded) == problem
        at_once = solve(loaded, 0, start=point.start(loaded))
        assert (at_once.train_count, at_once.train_bound) == (point.trains, point.bound)


def test_without_time_to_search_a_laxer_point_still_has_no_more_trains():
    *_, found = prices(load_example("iron_ore_line"), 0, threading.Event())
    for place, price in enumerate(found[2:], 2):
        assert price.trains <= min(p.trains for p in found[:place] if p.lateness <= price.allowed)
    assert all(point.bound <= point.trains for point in curve(found))


def test_a_better_plan_in_hand_becomes_a_point():
    problem = load_example("three_stations")
    whole = traced(problem)
    hasty = [replace(price, trains=price.trains + 5) for price in whole]
    assert (curve(hasty)[-1].trains, curve(hasty, solve(problem))[-1].trains) == (13, 8)
    assert curve(whole, solve(problem)) == curve(whole)


def test_it_goes_on_from_where_it_was_stopped():
    problem = load_example("three_stations")
    whole = traced(problem)
    assert traced(problem, whole[:2]) == whole


def test_there_is_a_curve_where_full_trains_have_no_schedule():
    tracks = [Track("A", "B", 1, 1, 2, 0), Track("B", "C", 1, 1, 1, 0)]
    orders = [Order("through", "A", "C", 0), Order("local", "A", "B", 9)]
    points = curve(traced(Problem(tracks, orders, slots=[Slot("B", "C", 1)])))
    assert [(point.lateness, point.trains) for point in points] == [(0, 3)]
