"""Exhaustive search, straight from the model's definition, and random problems to try it on."""

import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

import networkx as nx

from railsched import Closure, Order, Problem, Track

FIXTURES = Path(__file__).parent / "fixtures"


def tiny_problem(seed, most_wagons=6):
    """Any rule, with weights, own due times, α = 0, decimals, closures and transfer."""
    chance = random.Random(seed)
    unit = chance.choice([1, 1, Fraction(1, 4)])
    names, tracks = "ABCD"[: chance.randint(2, 4)], []
    for i, name in enumerate(names[1:], 1):
        ends = names[chance.randrange(i)], name
        for a, b in (ends, ends[::-1])[: chance.randint(1, 2)]:
            p, delta, alpha = (unit * chance.randint(low, 6) for low in (1, 0, 0))
            tracks.append(
                Track(
                    a,
                    b,
                    p,
                    delta,
                    chance.randint(1, 3),
                    alpha,
                    chance.choice([None, None, None, 1]),
                )
            )
    weights = chance.choice([[1], [1, 2, 5], [Fraction(1, 2), Fraction(3, 2)]])
    routes = [chance.sample(names, 2) for _ in range(chance.randint(1, 4))]
    orders, left = [], chance.randint(most_wagons // 2, most_wagons)
    while left:
        wagons, release = min(left, chance.choice([1, 1, 1, 2, 3])), unit * chance.randint(-2, 9)
        due = release + unit * chance.randint(-1, 15) if chance.random() < 0.3 else None
        orders.append(
            Order(
                f"o{len(orders)}",
                *chance.choice(routes),
                release,
                chance.choice(weights),
                wagons,
                due,
            )
        )
        left -= wagons
    closures = []
    for _ in range(chance.choice([0, 0, 1, 3])):
        start = unit * chance.randint(0, 15)
        closures.append(
            Closure(*chance.choice(tracks).ends, start, start + unit * chance.randint(1, 5))
        )
    rule, spare = chance.choice([("full", 0), ("full", 0), ("full", 1), ("flexible", 0)])
    return Problem(tracks, orders, rule, spare, unit * chance.choice([0, 0, 2]), closures)


def solved_cases():
    """Generated cases whose answers were worked out elsewhere."""
    for line in (FIXTURES / "solved_cases.jsonl").read_text().splitlines():
        case = json.loads(line)
        tracks = [
            Track(*(t[key] for key in ("from", "to", "p", "delta", "k", "alpha")))
            for t in case["tracks"]
        ]
        closures = [Closure(*closure.values()) for closure in case.get("closures", [])]
        orders = [Order(**order) for order in case["orders"]]
        rules = case["trains"], case.get("spare", 0), case.get("transfer", 0)
        yield case, Problem(tracks, orders, *rules, closures)


def route_of(problem, order):
    path = nx.shortest_path(
        nx.Graph([t.ends for t in problem.tracks]), order.origin, order.destination
    )
    return [next(t for t in problem.tracks if t.ends == ends) for ends in itertools.pairwise(path)]


def due_of(problem, order):
    if order.due is not None:
        return order.due
    return order.release + sum(track.allowed_time for track in route_of(problem, order))


def first_allowed(problem, track, time):
    for closure in problem.closures:
        if (
            closure.ends == track.ends
            and time < closure.end
            and time + track.running_time > closure.start
        ):
            return first_allowed(problem, track, closure.end)
    return time


def all_schedules(problem):
    """Every way to load the trains, each at its earliest. Yields arrivals and departures."""
    wagons = [order for order in problem.orders for _ in range(order.wagons)]
    routes = [route_of(problem, order) for order in wagons]
    feeds = nx.DiGraph([pair for route in routes for pair in itertools.pairwise(route)])
    feeds.add_nodes_from(route[0] for route in routes)
    tracks = list(nx.topological_sort(feeds))

    def loadings(track, waiting, ready, earliest, trains_left):
        if not waiting:
            yield {}
        if len(waiting) > trains_left * track.train_size:
            return
        for size in range(1, track.train_size + 1):
            for load in itertools.combinations(waiting, size):
                time = first_allowed(problem, track, max(earliest, *(ready[w] for w in load)))
                rest = [w for w in waiting if w not in load]
                for later in loadings(track, rest, ready, time + track.headway, trains_left - 1):
                    yield dict.fromkeys(load, time) | later

    states = {tuple(order.release for order in wagons): {}}
    for track in tracks:
        riders = [w for w, route in enumerate(routes) if track in route]
        limit = len(riders)
        if problem.trains == "full":
            limit = -(-limit // track.train_size) + (
                problem.spare if track.spare is None else track.spare
            )
        reached = {}
        for ready, history in states.items():
            for times in loadings(track, riders, ready, min(ready), limit):
                crossing = track.running_time + problem.transfer
                after = tuple(times[w] + crossing if w in times else r for w, r in enumerate(ready))
                reached.setdefault(after, history | {(w, track): t for w, t in times.items()})
        states = reached
    for ready, history in states.items():
        yield (
            [(order, time - problem.transfer) for order, time in zip(wagons, ready, strict=True)],
            history,
        )


def outcomes(problem):
    """Each schedule's (objective, makespan, arrival by order id)."""
    due = {order: due_of(problem, order) for order in problem.orders}
    for arrivals, _ in all_schedules(problem):
        last = {order: max(t for o, t in arrivals if o is order) for order in problem.orders}
        objective = max(order.weight * (time - due[order]) for order, time in last.items())
        yield objective, max(last.values()), {order.id: time for order, time in last.items()}


def track_plans(opens, closes, size, headway, limit, closed=()):
    """Every valid choice of a whole-number departure for each wagon on one track."""
    ranges = [
        [t for t in range(low, high + 1) if not any(a <= t <= b for a, b in closed)]
        for low, high in zip(opens, closes, strict=True)
    ]
    for times in itertools.product(*ranges):
        trains = sorted(t for t in set(times) for _ in range(-(-times.count(t) // size)))
        if len(trains) <= limit and all(b - a >= headway for a, b in itertools.pairwise(trains)):
            yield times, trains
