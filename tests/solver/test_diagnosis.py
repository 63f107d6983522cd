"""With no schedule, the error names the track, the orders and what would have to give."""

import threading

import pytest

from railsched import Closure, InputError, NoSchedule, Order, Problem, Slot, Track, solve
from railsched.model.plan import Ride
from railsched.solver import solve as solving
from railsched.solver.search.first_schedule import Beginning

TRACKS = [Track("A", "B", 10, 20, 2, 5, single=True), Track("B", "C", 10, 20, 2, 5)]
ORDERS = [Order("a", "A", "C", 0), Order("b", "A", "B", 30, wagons=3), Order("c", "B", "A", 0)]


def pin(order, origin, destination, departure, wagons=1):
    return Ride(order, origin, destination, 1, departure, departure + 10, wagons, pinned=True)


HARMLESS = pin("a", "B", "C", 500)


@pytest.mark.parametrize(
    ("rules", "track", "orders", "words"),
    [
        ({"slots": [Slot("A", "B", 0, 10, 20)]}, "AB", "b", "its last train can leave at 20"),
        ({"closures": [Closure("A", "B", 25, 50, 30)]}, "AB", "b", "A → B closes for good"),
        (
            {
                "slots": [Slot("B", "C", 3, 24)],
                "closures": [Closure("C", "B", 0, 4, 12, both=True)],
            },
            "BC",
            "a",
            "B → C runs out of slots",
        ),
        ({"plan": [HARMLESS, pin("b", "A", "B", 20)]}, "AB", "b", "cannot be at A before 30"),
        ({"plan": [pin("b", "A", "B", 40, 3)]}, "AB", "b", "more wagons than the train size"),
        (
            {"plan": [pin("c", "B", "A", 45), HARMLESS, pin("b", "A", "B", 40)]},
            "BA",
            "cb",
            "would meet on single track",
        ),
        (
            {"plan": [pin("a", "A", "B", 38), pin("b", "A", "B", 40), HARMLESS]},
            "AB",
            "ab",
            "less than the headway of 5 units apart",
        ),
        (
            {"plan": [pin("a", "A", "B", 7)], "slots": [Slot("A", "B", 0, 10)]},
            "AB",
            "a",
            "no slot then",
        ),
        (
            {"plan": [pin("a", "A", "B", 7)], "closures": [Closure("A", "B", 16, 17)]},
            "AB",
            "a",
            "closed from 16 to 17",
        ),
    ],
)
def test_the_error_names_only_what_is_to_blame(rules, track, orders, words):
    with pytest.raises(NoSchedule, match=words) as caught:
        solve(Problem(TRACKS, ORDERS, "flexible", **rules))
    error = caught.value
    assert (error.track, error.orders, error.proven) == (tuple(track), tuple(orders), True)
    assert isinstance(error, InputError)


def test_running_out_of_time_is_not_called_impossible(monkeypatch):
    problem = Problem(TRACKS, ORDERS, "flexible", plan=[pin("c", "B", "A", 35), HARMLESS])
    assert solve(problem).status == "optimal"
    stop = threading.Event()
    stop.set()
    monkeypatch.setattr(
        solving, "begin", lambda instance, *_, **__: Beginning(instance, None, False)
    )
    with pytest.raises(NoSchedule, match="time ran out") as caught:
        solve(problem, stop=stop)
    assert not caught.value.proven


def test_a_queue_that_outlasts_the_first_horizon_still_keeps_to_its_slots():
    orders = [Order("many", "A", "B", 0, wagons=9000)]
    result = solve(Problem([Track("A", "B", 1, 1, 1, 0)], orders, slots=[Slot("A", "B", 0, 7)]), 60)
    assert (result.status, result.makespan) == ("optimal", 8999 * 7 + 1)
