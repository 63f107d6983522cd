"""The paper's Algorithm 1: the earliest trains on one track that meet every wagon's window.

It rests on the four parts of Property 1, which are the four steps below `schedule_track`:

  (i)   a train takes the k most urgent wagons that wait for it;
  (ii)  it leaves as early as the headway, its load and the wagons that it must take allow;
  (iii) a wagon whose window closes before train m leaves belongs to S_(m-1), the set of those
        that must have left with the trains up to m-1;
  (iv)  if S_(m-1) does not fit on the trains as they are, an earlier one waits for it.

Windows are closed and whole: the paper's [r, t') is [opens, closes] with closes = t' - 1.
Trains count from 0.
"""

from __future__ import annotations

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, NONE, count_up_to
from railsched.solver.arrays.legs import Line, first_open
from railsched.solver.arrays.marks import inlined, inner_loop
from railsched.solver.arrays.rank_set import drop_rank, least_rank
from railsched.solver.paper.algorithm1_log import (
    FOR_CLOSURE,
    FOR_FILLING,
    FOR_HEADWAY,
    FOR_URGENT,
    FOR_WAGON,
    HELD,
    note,
    note_missed,
    note_sent,
)
from railsched.solver.paper.algorithm1_state import (
    Progress,
    Wagons,
    at_the_start,
    call_back,
    let_wagons_arrive,
)

NO_SCHEDULE = -1


@inner_loop
def schedule_track(
    line: Line,
    wagons: Wagons,
    earliest: Ints,
    may_run_empty: bool,
    train_of: Ints,
    log: Ints,
    stop: Ints,
) -> int:
    """Fill `train_of` and return the number of trains, or NO_SCHEDULE.

    `earliest` holds a lower bound for each train on entry, and the departures on return.
    `may_run_empty` sends all `limit` trains, whether or not a wagon waits. Its times then bound
    the m-th train of every schedule, also of those that leave a waiting wagon behind.

    Takes O(n log n) for n wagons if no window is missed; each miss adds the trains it calls back.
    """
    progress, m = at_the_start(line, wagons, earliest), 0
    while progress.loaded_before[m] < len(train_of) or (may_run_empty and m < line.limit):
        progress.leaves[m], reason = earliest_departure(line, progress, m, may_run_empty)
        let_wagons_arrive(wagons, progress, m)
        missed = missed_wagon(wagons, progress, m)
        if missed == NONE:
            load_most_urgent(line, wagons, progress, m, train_of)
            note_sent(log, wagons, progress, m, reason)
            m += 1
        else:
            held = hold_a_train(line, wagons, progress, m, missed, log)
            if held == NO_SCHEDULE or stop[0]:
                return NO_SCHEDULE
            call_back(wagons, progress, held, m)
            m = held
    return m


@inlined
def load_most_urgent(
    line: Line, wagons: Wagons, progress: Progress, m: int, train_of: Ints
) -> None:
    """Property 1 (i): train m takes the k most urgent waiting wagons."""
    first = progress.loaded_before[m]
    end = min(first + line.size, progress.released_before[m + 1])
    for place in range(first, end):
        rank = least_rank(progress.waiting)
        drop_rank(progress.waiting, rank)
        progress.cargo[place], train_of[wagons.by_urgency[rank]] = rank, m
    progress.loaded_before[m + 1] = end


@inlined
def earliest_departure(
    line: Line, progress: Progress, m: int, may_run_empty: bool
) -> tuple[int, int]:
    """Property 1 (ii): when train m can leave, and what it waits for longest."""
    releases = progress.releases
    leaves, reason = -NEVER if may_run_empty else releases[progress.loaded_before[m]], FOR_WAGON
    if m > 0 and progress.leaves[m - 1] + line.headway > leaves:
        leaves, reason = progress.leaves[m - 1] + line.headway, FOR_HEADWAY
    must_have_left = len(releases) - (line.limit - 1 - m) * line.size  # Later trains take the rest.
    if must_have_left > 0 and releases[must_have_left - 1] > leaves:
        leaves, reason = releases[must_have_left - 1], FOR_FILLING
    if progress.held_until[m] > leaves:
        leaves, reason = progress.held_until[m], FOR_URGENT
    free_at = _first_free(line, progress, leaves)
    if free_at > leaves:
        return free_at, FOR_CLOSURE if first_open(line, leaves) > leaves else FOR_URGENT
    return leaves, reason


@inlined
def missed_wagon(wagons: Wagons, progress: Progress, m: int) -> int:
    """Property 1 (iii): a waiting wagon for which train m is too late, or NONE."""
    if progress.released_before[m + 1] == progress.loaded_before[m]:
        return NONE
    most_urgent = wagons.by_urgency[least_rank(progress.waiting)]
    return most_urgent if wagons.closes[most_urgent] < progress.leaves[m] else NONE


@inlined
def hold_a_train(
    line: Line, wagons: Wagons, progress: Progress, m: int, missed: int, log: Ints
) -> int:
    """Property 1 (iv): make room for the missed wagon. Return the first train that must wait.

    With the wagons of the trains s+1 … m-1, all at least as urgent, it forms a crowd X that is
    one too many for those trains. So train s must take one of X, and waits for the first of them.
    """
    deadline = wagons.closes[missed]
    s, first_of_crowd = _last_train_with_room(line, wagons, progress, m, missed)
    note_missed(log, wagons, progress, m, missed, s)
    if s < 0 or _last_of(line, progress, first_of_crowd, m - s) > deadline:
        return NO_SCHEDULE
    progress.held_until[s] = first_of_crowd
    note(log, HELD, s, first_of_crowd, 0)
    if _last_of(line, progress, progress.leaves[s] + line.headway, m - s) > deadline:
        _forbid_stretch(progress, s, first_of_crowd)
        return s
    return _hold_by_counting(line, wagons, progress, s, m, log)


@inlined
def _last_train_with_room(
    line: Line, wagons: Wagons, progress: Progress, m: int, missed: int
) -> tuple[int, int]:
    """The last train s with a free place or a less urgent wagon, and the crowd's first release."""
    deadline, first_of_crowd, s = wagons.closes[missed], wagons.opens[missed], m - 1
    while s >= 0:
        first, end = progress.loaded_before[s], progress.loaded_before[s + 1]
        if end - first < line.size:
            break
        if wagons.closes[wagons.by_urgency[progress.cargo[end - 1]]] > deadline:
            break
        if first_of_crowd + (m - s - 1) * line.headway > deadline:
            break  # The crowd cannot fit even alone; walking further would prove no more.
        for place in range(first, end):
            wagon = wagons.by_urgency[progress.cargo[place]]
            first_of_crowd = min(first_of_crowd, wagons.opens[wagon])
        s -= 1
    return s, first_of_crowd


@inlined
def _forbid_stretch(progress: Progress, s: int, until: int) -> None:
    """Any train from train s's departure `until` then is in the crowd's way, whatever its number.

    Such forbidden regions (Garey, Johnson, Simons, Tarjan 1981) spare the same miss a train later.
    """
    for i in range(progress.released_before[s + 1], count_up_to(progress.releases, until)):
        progress.blocked_from[i] = min(progress.blocked_from[i], progress.leaves[s])


@inlined
def _hold_by_counting(
    line: Line, wagons: Wagons, progress: Progress, s: int, m: int, log: Ints
) -> int:
    """Hold every train that must wait for all of S_(m-1) to fit, and return the first.

    Counting finds them in one pass, where a miss for each would be quadratic.
    """
    members = 0
    for i in range(progress.released_before[m + 1] - 1, -1, -1):
        if wagons.closes[wagons.by_release[i]] < progress.leaves[m]:
            train, release = m - 1 - members // line.size, progress.releases[i]
            members += 1
            if train < 0 or (train < s and release <= progress.leaves[train]):
                break
            progress.held_until[train] = max(progress.held_until[train], release)
            if train < s:
                s = train
                note(log, HELD, s, release, m)
    return s


@inlined
def _first_free(line: Line, progress: Progress, moment: int) -> int:
    """The first departure time from `moment` on that is neither closed nor forbidden."""
    while True:
        moment = first_open(line, moment)
        i = count_up_to(progress.releases, moment)
        if i == len(progress.releases) or progress.blocked_from[i] > moment:
            return moment
        moment = progress.releases[i]


@inlined
def _last_of(line: Line, progress: Progress, start: int, trains: int) -> int:
    """When the last of `trains` trains leaves, if they follow each other closely from `start`."""
    leaves = _first_free(line, progress, start)
    for _ in range(trains - 1):
        leaves = _first_free(line, progress, leaves + line.headway)
    return leaves
