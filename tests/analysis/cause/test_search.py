import itertools
import threading
from dataclasses import replace

from railsched import Closure, NoSchedule, Order, Problem, Slot, Track, load_example, solve
from railsched.analysis.cause.constraints import Kind, rules_of, with_only
from railsched.analysis.cause.marking import marks_of
from railsched.analysis.cause.search import find_impasse, find_reason
from railsched.analysis.cause.wording import sentence
from railsched.analysis.explain import journey
from railsched.model.timeform import TimeForm
from tests.reference import tiny_problem
from tests.reference_rules import all_outcomes, tiny_with_rules

HOUR = 60
BY_DAY = Problem(
    [Track("Mine", "Junction", 60, 90, 2, 20), Track("Junction", "Port", 60, 90, 3, 20)],
    [
        Order("ore", "Mine", "Port", 8 * HOUR + 20),
        Order("coal", "Mine", "Junction", 20 * HOUR),
        Order("steel", "Junction", "Port", 23 * HOUR),
    ],
    time_form=TimeForm("clock"),
)
CLOSED_AT_NIGHT = replace(BY_DAY, closures=[Closure("Junction", "Port", 23 * HOUR + 30, 26 * HOUR)])


def alone(problem, rules, orders):
    """Only these rules hold, and all other orders are due in the far future."""
    far = max(order.release for order in problem.orders) + 100_000
    lax = [o if i in orders else replace(o, due=far) for i, o in enumerate(problem.orders)]
    return replace(with_only(problem, rules), orders=lax)


def least_by_trying_all(problem):
    return min(all_outcomes(problem))[0]


def least_by_solving(problem):
    result = solve(problem, 60)
    assert result.status == "optimal"
    return result.schedule.objective


def assert_forces_the_value_and_needs_all(problem, least):
    result = solve(problem, 60)
    reason = find_reason(result, 60)
    rules, orders, value = set(reason.rules), set(reason.orders), result.schedule.objective
    assert reason.minimal
    assert least(alone(problem, rules, orders)) == reason.bound == value
    for rule in rules:
        assert least(alone(problem, rules - {rule}, orders)) < value
    for order in orders if len(orders) > 1 else ():
        assert least(alone(problem, rules, orders - {order})) < value
    for rule, gain in reason.gains.items():
        others = set(rules_of(problem, 200 + result.schedule.end)) - {rule}
        assert least(with_only(problem, others)) == value - gain
    assert problem.orders[reason.orders[0]].id in sentence(reason)
    assert {mark.track for mark in marks_of(reason)} >= set(reason.tracks)
    return reason


def checked_kinds(problem):
    """The kinds of rule in the cause, whether of a lateness or of there being no schedule."""
    try:
        schedule = solve(problem, 60).schedule
    except NoSchedule:
        rules = set(find_impasse(problem, 60, threading.Event()))
        assert not all_outcomes(with_only(problem, rules))
        assert all(all_outcomes(with_only(problem, rules - {rule})) for rule in rules)
        return {"impasse"}
    for order in range(len(problem.orders)):
        parts = journey(schedule, order).parts
        assert all(a.end == b.start for a, b in itertools.pairwise(parts))
        assert parts[-1].end * schedule.scale == schedule.completion[order]
    if schedule.history.all():
        return set()
    reason = assert_forces_the_value_and_needs_all(problem, least_by_trying_all)
    return {rule.kind for rule in reason.rules}


def test_the_set_alone_forces_the_value_and_each_member_is_needed():
    problems = [
        tiny_with_rules(s, trains=("full", "flexible")[s % 2]) for s in [*range(4, 36), 253]
    ]
    seen = set().union(*map(checked_kinds, [*problems, *(tiny_problem(s, 4) for s in range(20))]))
    assert seen == {*Kind, "impasse"} - {Kind.DEADLINE}


def test_the_iron_ore_line():
    problem = load_example("iron_ore_line")
    reason = assert_forces_the_value_and_needs_all(problem, least_by_solving)
    assert sentence(reason) == (
        "In any schedule, order M017 or M095 is at least 110 min late, "
        "because Råtsi → Svappavaara gets only 4 trains for its 15 wagons."
    )


def test_a_night_closure_is_named_and_the_bottleneck_is_where_a_train_gains():
    def with_a_spare_train(name):
        tracks = [replace(t, spare=1) if t.name == name else t for t in CLOSED_AT_NIGHT.tracks]
        return solve(replace(CLOSED_AT_NIGHT, tracks=tracks)).objective

    result = solve(CLOSED_AT_NIGHT)
    assert (solve(BY_DAY).objective, result.objective) == (760, 940)
    # Where the order waits longest is not the cause.
    assert "for a train on Mine → Junction to fill" in journey(result.schedule).sentence()
    assert with_a_spare_train("Mine → Junction") == 940

    reason = find_reason(result)
    assert sentence(reason) == (
        "In any schedule, order ore (Mine → Port) is at least 940 min late, because "
        "Junction → Port gets only 1 train for its 2 wagons, "
        "and Junction → Port is closed from 23:30 to 26:00."
    )
    assert CLOSED_AT_NIGHT.tracks[reason.bottleneck.item].name == "Junction → Port"
    assert with_a_spare_train("Junction → Port") == 940 - reason.gains[reason.bottleneck] == 640
    assert [gain for rule, gain in reason.gains.items() if rule.kind is Kind.CLOSURE] == [180]
    assert (1410, 1560) in [(mark.start, mark.end) for mark in marks_of(reason)]


def test_of_a_nightly_closure_only_the_night_that_matters_is_named():
    nightly = Closure("Port", "Junction", -30, 2 * HOUR, every=24 * HOUR, both=True)
    reason = find_reason(solve(replace(BY_DAY, closures=[nightly])))
    assert [rule.closure for rule in reason.rules if rule.closure] == [*CLOSED_AT_NIGHT.closures]


def test_two_separate_causes_leave_no_bottleneck():
    tracks = [Track("A", "B", 5, 5, 1, 7), Track("B", "C", 5, 5, 1, 7)]
    orders = [Order("x", "A", "B", 0, wagons=2), Order("y", "B", "C", 0, wagons=2)]
    reason = find_reason(solve(Problem(tracks, orders)))
    assert (len(reason.rules), list(reason.gains.values()), reason.bottleneck) == (1, [0], None)


def test_the_cause_of_a_target_that_no_number_of_trains_meets():
    reason = find_reason(solve(replace(load_example("two_stations"), trains="fewest")))
    assert (reason.bound, reason.minimal) == (8, True)
    assert sentence(reason).endswith(
        "8 weighted units late, because A → B takes at most 2 wagons every 5 units."
    )


def test_many_rules_are_told_by_their_kind():
    tracks = [Track(a, b, 1, 1, 1, 0) for a, b in itertools.pairwise("ABCD")]
    slots = [Slot(*track.ends, time, every=10) for time, track in enumerate(tracks[::-1], 1)]
    reason = find_reason(solve(Problem(tracks, [Order("x", "A", "D", 0)], slots=slots)))
    assert sentence(reason).endswith("and 2 other tracks leave only in their slots.")


def test_an_order_that_is_due_too_soon_needs_no_rule():
    order = Order("x", "A", "B", 0, due=10)
    reason = find_reason(solve(Problem([Track("A", "B", 50, 60, 1, 3)], [order])))
    assert reason.rules == ()
    assert sentence(reason).endswith("it is due too soon for its journey.")


def test_a_search_that_is_stopped_claims_no_more_than_it_proved():
    stop = threading.Event()
    stop.set()
    problem = load_example("iron_ore_line")
    reason = find_reason(solve(problem), stop=stop)
    assert (reason.minimal, reason.is_small, len(reason.orders)) == (False, False, 240)
