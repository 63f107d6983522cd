"""A student's calculation, in fractions, by the rules on the exercise sheets and nothing else.

It knows only full trains of one-wagon orders, and shares no code with the solver.
"""

from fractions import Fraction
from itertools import pairwise

from tests.reference import due_of, route_of


def windows_of(problem, y):
    """{track: {order id: (opens, t′)}}, with the orders as listed."""
    windows = {}
    for order in problem.orders:
        route, before = route_of(problem, order), 0
        whole = sum(track.running_time for track in route)
        for track in route:
            end = due_of(problem, order) - (whole - before) + Fraction(y) / order.weight
            windows.setdefault(track, {})[order.id] = order.release + before, end
            before += track.running_time
    return windows


def next_train(track, windows, trains, held, closed=()):
    """Property 1 (ii) and (i): when it can leave, and the orders that wait, most urgent first."""
    m, releases = len(trains), sorted(opens for opens, _ in windows.values())
    count = len(releases) - (-(-len(releases) // track.train_size) - 1 - m) * track.train_size
    time = max(releases[count - 1], held.get(m, releases[0]))
    if trains:
        time = max(time, trains[-1][0] + track.headway)
    for moment in sorted(closed):
        time = moment if moment - track.running_time <= time < moment else time
    gone = {name for _, load in trains for name in load}
    waiting = [name for name in windows if name not in gone and windows[name][0] <= time]
    return time, sorted(waiting, key=lambda name: windows[name][1])


def algorithm1(track, windows, closed=()):
    """The departures or None, and the steps as (kind, train, time, orders)."""
    trains, held, steps = [], {}, []
    while sum(len(load) for _, load in trains) < len(windows):
        time, waiting = next_train(track, windows, trains, held, closed)
        if (end := windows[waiting[0]][1]) > time:
            steps.append(("send", len(trains), time, set(waiting[: track.train_size])))
            trains.append((time, waiting[: track.train_size]))
            continue
        steps.append(("missed", len(trains), time, crowd := {waiting[0]}))
        while trains and len(load := trains[-1][1]) == track.train_size:
            if any(windows[name][1] > end for name in load):
                break
            crowd = crowd | set(trains.pop()[1])
        until = min(windows[name][0] for name in crowd)
        if not trains or trains.pop()[0] >= until:
            return None, steps
        held[len(trains)] = until
        steps.append(("hold", len(trains), until, crowd))
    return {name: time for time, load in trains for name in load}, steps


def repair(problem, windows, closed, runs):
    """Each track's departures or None. Adds (track, windows, closures) of each try to `runs`."""
    times = {
        track: algorithm1(track, windows[track], closed.get(track, ()))[0] for track in windows
    }
    if None in times.values():
        return None
    for track, windows_, closed_ in _ways(problem, windows, closed, times):
        runs.append((track, windows_[track], closed_.get(track, ())))
        if found := repair(problem, windows_, closed_, runs):
            return found
    return None if any(_ways(problem, windows, closed, times)) else times


def _ways(problem, windows, closed, times):
    bad = [
        ((after.ends, times[after][order.id], place), order.id, before, after)
        for place, order in enumerate(problem.orders)
        for before, after in pairwise(route_of(problem, order))
        if times[before][order.id] + before.running_time > times[after][order.id]
    ]
    meets = [
        (a + one.running_time, one.ends, one, other)
        for one in times
        for other in times
        for a in times[one].values()
        for b in times[other].values()
        if one.single
        and one.ends == other.ends[::-1]
        and b < a + one.running_time <= b + other.running_time
    ]
    if bad:
        _, name, before, after = min(bad, key=lambda one: one[0])
        t = times[before][name]
        for track, window in (
            (after, (t + before.running_time, windows[after][name][1])),
            (before, (windows[before][name][0], t)),
        ):
            yield track, windows | {track: windows[track] | {name: window}}, closed
    elif meets:
        moment, _, ahead, behind = min(meets, key=lambda one: one[:2])
        for track in behind, ahead:
            yield track, windows, closed | {track: (*closed.get(track, ()), moment)}
