"""Exhaustive search under all rules, straight from their definitions, and problems to try it on."""

import functools
import itertools
import json
import math
import random
from collections import Counter
from dataclasses import replace

from railsched import Closure, NoSchedule, Order, Problem, Slot, Track, solve
from railsched.model.plan import Ride
from tests.reference import FIXTURES, due_of, route_of, tiny_problem


def tiny_with_rules(seed, most_wagons=4, trains=None):
    """A tiny problem with any of: single track, slots, repeats, own transfers, history and pins."""
    chance, problem = random.Random(-seed), tiny_problem(seed, most_wagons)
    unit = 1 if problem.ticks.scale == 1 else problem.tracks[0].running_time
    orders = [
        replace(o, origin=o.destination, destination=o.origin) if chance.random() < 0.4 else o
        for o in problem.orders
    ]
    tracks = [replace(track, single=chance.random() < 0.4) for track in problem.tracks]
    slots, closures = [], list(problem.closures)
    for _ in range(chance.choice([0, 0, 2, 5])):
        first, every = unit * chance.randint(0, 12), unit * chance.randint(2, 8)
        repeat = chance.choice([(), (every,), (every,), (every, first + 3 * every)])
        slots.append(Slot(*chance.choice(tracks).ends, first, *repeat))
    if chance.random() < 0.3:
        start, every = unit * chance.randint(0, 9), unit * chance.choice([6, 12])
        until, both = chance.choice([None, start + 2 * every]), chance.random() < 0.5
        closures.append(
            Closure(*chance.choice(tracks).ends, start, start + unit, every, until, both)
        )
    problem = replace(
        problem,
        tracks=tracks,
        orders=orders,
        slots=slots,
        closures=closures,
        transfers={s: unit * chance.randint(0, 3) for s in problem.graph if chance.random() < 0.3},
        trains=trains or chance.choice([problem.trains, problem.trains, "fewest"]),
        max_lateness=chance.choice([-20, 0, 10]),
    )
    return _with_plan(problem, chance, unit) if chance.random() < 0.6 else problem


def _with_plan(problem, chance, unit):
    earlier = replace(problem, orders=problem.orders[:-1] or problem.orders, closures=())
    try:
        rides = solve(replace(earlier, trains=chance.choice(["full", "flexible"]))).schedule.rides()
    except NoSchedule:
        return problem
    now = chance.choice([None, chance.choice(rides).departure + unit * chance.randint(0, 2)])
    delay = {(r.ends, r.train): unit * chance.choice([0, 0, 0, 1, 7]) for r in rides}
    plan = []
    for ride in rides:
        late = delay[ride.ends, ride.train]
        if now is not None and ride.departure < now:
            plan.append(replace(ride, arrival=ride.arrival + late * (ride.arrival >= now)))
        else:
            moved = {"departure": ride.departure + late, "arrival": ride.arrival + late}
            wagons, pinned = chance.randint(1, ride.wagons), chance.random() < 0.3
            plan.append(replace(ride, **moved, wagons=wagons, pinned=pinned))
    return replace(problem, plan=plan, now=now)


def _each_time(entry, first, up_to):
    last = (
        first if entry.every is None else up_to if entry.until is None else min(up_to, entry.until)
    )
    return [first + i * (entry.every or 0) for i in range((last - first) // (entry.every or 1) + 1)]


def all_outcomes(problem):
    """The set of (objective, makespan, trains) over all schedules in which no train dawdles.

    Trains are added in time order, each at its earliest or at a pinned time.
    """
    now = -math.inf if problem.now is None else problem.now
    history = [ride for ride in problem.plan if ride.departure < now]
    pinned = [ride for ride in problem.plan if ride.pinned and ride.departure >= now]
    routes = {order.id: route_of(problem, order) for order in problem.orders}
    orders, tracks = {order.id: order for order in problem.orders}, problem.tracks
    index = {track.ends: i for i, track in enumerate(tracks)}
    transfer = {s: dict(problem.transfers).get(s, problem.transfer) for s in problem.graph}

    def arrival_of(name, arrives):
        return orders[name].weight * (arrives - due_of(problem, orders[name])), arrives

    wagons, delivered = [], []
    for name, order in orders.items():
        waiting = [order.release] * order.wagons
        for hop, track in enumerate(routes[name]):
            own = [r for r in history if (r.order, r.ends) == (name, track.ends)]
            arrivals = sorted(r.arrival for r in own for _ in range(r.wagons))
            wagons += [(name, hop, max(ready, now)) for ready in waiting[len(arrivals) :]]
            waiting = [time + transfer[track.destination] for time in arrivals]
        delivered += [(name, time) for time in arrivals]
    counted = {name for name, *_ in wagons} or set(orders)
    floor = [arrival_of(name, time) for name, time in delivered if name in counted]

    def after_train(free, track, leaves, arrives):
        free, back = list(free), index[track.ends[::-1]]
        free[index[track.ends]] = max(free[index[track.ends]], leaves + track.headway)
        free[back] = max(free[back], arrives) if track.single else free[back]
        return tuple(free)

    free = (min(ready for *_, ready in wagons or [(0,)]),) * len(tracks)
    for ride in history:
        free = after_train(free, tracks[index[ride.ends]], ride.departure, ride.arrival)

    def trains_left(track):
        n = sum(order.wagons for name, order in orders.items() if track in routes[name])
        fixed = [ride for ride in history + pinned if ride.ends == track.ends]
        rest, spare = n - sum(r.wagons for r in fixed), problem.spare_on(track)
        most = max(
            math.ceil(n / track.train_size) + spare,
            len({(r.train, r.departure) for r in fixed}) + math.ceil(rest / track.train_size),
        )
        gone = len({ride.train for ride in history if ride.ends == track.ends})
        return most - gone if problem.trains == "full" else math.inf

    @functools.cache
    def first_allowed(track, time, slot_taken):
        slots = [slot for slot in problem.slots if slot.ends == track.ends]
        far = max([time, *problem.moments()]) + 840 * max([1, *problem.durations()]) // 8
        closed = [
            (start, start + c.end - c.start)
            for c in problem.closures
            if c.ends == track.ends or (c.both and c.ends == track.ends[::-1])
            for start in _each_time(c, c.start, 2 * far)
        ]
        times = {t for slot in slots for t in _each_time(slot, slot.departure, far)}
        for t in sorted(times if slots else {time, *(end for _, end in closed if end < far)}):
            fits = not any(t < end and t + track.running_time > start for start, end in closed)
            if fits and t >= time and not (slots and slot_taken and t == time):
                return t
        return None

    @functools.cache
    def rest_of(wagons, free, left, pins, just_left):
        if not wagons:
            return set() if pins else {(-math.inf, -math.inf, 0)}
        found = set()
        for i, track in enumerate(tracks):
            here = [w for w in wagons if routes[w[0]][w[1]] == track]
            sizes = range(1, track.train_size + 1 if left[i] else 0)
            for load in {load for size in sizes for load in itertools.combinations(here, size)}:
                soonest = max(free[i], *(ready for *_, ready in load))
                for aim in {soonest, *(t for (_, j, t), _ in pins if j == i and t > soonest)}:
                    leaves = first_allowed(track, aim, (i, aim) in just_left)
                    if leaves is not None:
                        found |= sending(wagons, free, left, pins, just_left, i, load, leaves)
        return found

    def sending(wagons, free, left, pins, just_left, i, load, leaves):
        track = tracks[i]
        pins = Counter(dict(pins)) - Counter((name, i, leaves) for name, *_ in load)
        if any(time < leaves for *_, time in pins):
            return set()
        arrives = leaves + track.running_time
        rest, done = list((Counter(wagons) - Counter(load)).elements()), []
        for name, hop, _ in load:
            if hop + 1 < len(routes[name]):
                rest.append((name, hop + 1, arrives + transfer[track.destination]))
            else:
                done.append(arrival_of(name, arrives))
        later = rest_of(
            tuple(sorted((name, hop, max(ready, leaves)) for name, hop, ready in rest)),
            tuple(max(time, leaves) for time in after_train(free, track, leaves, arrives)),
            tuple(count - (j == i) for j, count in enumerate(left)),
            frozenset(pins.items()),
            frozenset({(i, leaves), *(pair for pair in just_left if pair[1] == leaves)}),
        )
        return _including(done, later, 1)

    pins = Counter()
    for ride in pinned:
        pins[ride.order, index[ride.ends], ride.departure] += ride.wagons
    left = tuple(map(trains_left, tracks))
    found = rest_of(tuple(sorted(wagons)), free, left, frozenset(pins.items()), frozenset())
    return _including(floor, found, len({(ride.ends, ride.train) for ride in history}))


def _including(arrivals, outcomes, trains):
    late, last = (
        map(max, zip((-math.inf, -math.inf), *arrivals, strict=True))
        if arrivals
        else (-math.inf,) * 2
    )
    return {(max(a, late), max(b, last), count + trains) for a, b, count in outcomes}


def problem_of(case):
    """A listed case's tables as a problem."""

    def values(row, keys):
        return [row[key] for key in keys.split()]

    return Problem(
        [
            Track(*values(t, "from to p delta k alpha"), single=t.get("single", 0))
            for t in case["tracks"]
        ],
        [Order(**order) for order in case["orders"]],
        case["trains"],
        case.get("spare", 0),
        case.get("transfer", 0),
        [Closure(*values(c, "from to start end")) for c in case.get("closures", [])],
        max_lateness=case.get("max_lateness", 0),
        slots=[
            Slot(*values(s, "from to departure"), s.get("every")) for s in case.get("slots", [])
        ],
        plan=[
            Ride(*values(row, "order from to train departure arrival wagons pinned"))
            for row in case.get("plan", [])
        ],
        now=case.get("now"),
    )


def cases_with_rules():
    """Generated cases whose answers were worked out elsewhere."""
    return list(map(json.loads, (FIXTURES / "rule_cases.jsonl").read_text().splitlines()))
