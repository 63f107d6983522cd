"""The paper's Algorithm 1: the earliest trains on one track that meet every wagon's window.

Windows are closed and whole: the paper's [r, t') is [opens, closes] with closes = t' - 1.
Trains count from 0. Without a crisis a run takes O(n); each crisis adds the trains it undoes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.primitives import (
    NEVER,
    add_rank,
    count_up_to,
    drop_rank,
    kernel,
    leaf,
    least_rank,
    new_rank_set,
)

NO_SCHEDULE = -1

# Rows of the optional log: (event, train, a, b). Row 0 counts the events.
SENT, LOADED, MISSED, CROWDED, HELD = 1, 2, 3, 4, 5
# Why a train left no earlier; `b` of a SENT row.
FOR_WAGON, FOR_HEADWAY, FOR_FILLING, FOR_URGENT, FOR_CLOSURE = 0, 1, 2, 3, 4


class Line(NamedTuple):
    """One track: k, α, the most trains, and closed departure times [from, to] in time order."""

    size: int
    headway: int
    limit: int
    closed_from: Ints
    closed_to: Ints


class Wagons(NamedTuple):
    """The windows, with the wagons listed by release and by urgency (Property 1 (i))."""

    opens: Ints
    closes: Ints
    by_release: Ints
    by_urgency: Ints


@kernel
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
    """
    opens, closes, by_release, by_urgency = wagons
    n, size, headway, limit = len(opens), line.size, line.headway, line.limit
    releases, urgency = np.empty(n, np.int64), np.empty(n, np.int64)
    for i in range(n):
        releases[i] = opens[by_release[i]]
        urgency[by_urgency[i]] = i
    bound = earliest.copy()
    blocked_from = np.full(n, NEVER)
    words, summary = new_rank_set(n)
    cargo = np.empty(n, np.int64)  # Ranks of the loaded wagons, train after train.
    loaded_before, released_before = np.empty(limit + 1, np.int64), np.empty(limit + 1, np.int64)
    m = loaded = released = most_urgent = 0
    logging = len(log) > 0

    while loaded < n or (may_run_empty and m < limit):
        # Property 1 (ii): wait for the headway, and until later trains can take all the rest.
        must_have_left = n - (limit - 1 - m) * size
        leaves, reason = -NEVER, FOR_WAGON
        if not may_run_empty:
            leaves = releases[loaded]
        if m > 0 and earliest[m - 1] + headway > leaves:
            leaves, reason = earliest[m - 1] + headway, FOR_HEADWAY
        if must_have_left > 0 and releases[must_have_left - 1] > leaves:
            leaves, reason = releases[must_have_left - 1], FOR_FILLING
        if bound[m] > leaves:
            leaves, reason = bound[m], FOR_URGENT
        free_at = _first_free(line, releases, blocked_from, leaves)
        if free_at > leaves:
            closed = first_open(line, leaves) > leaves
            leaves, reason = free_at, FOR_CLOSURE if closed else FOR_URGENT

        earliest[m], loaded_before[m], released_before[m] = leaves, loaded, released
        while released < n and releases[released] <= leaves:
            rank = urgency[by_release[released]]
            add_rank(words, summary, rank)
            most_urgent = min(most_urgent, rank)
            released += 1
        if released > loaded:
            most_urgent = least_rank(words, summary, most_urgent)

        if released == loaded or closes[by_urgency[most_urgent]] >= leaves:
            # Property 1 (i): take the k most urgent waiting wagons.
            if logging:
                _note(log, SENT, m, leaves, reason)
            for _ in range(min(size, released - loaded)):
                most_urgent = least_rank(words, summary, most_urgent)
                drop_rank(words, summary, most_urgent)
                cargo[loaded] = most_urgent
                train_of[by_urgency[most_urgent]] = m
                loaded += 1
                if logging:
                    _note(log, LOADED, m, by_urgency[most_urgent], 0)
            m += 1
            continue

        # Property 1 (iii): this wagon's window has closed, so it joins S_(m-1). With the wagons
        # of the trains s+1 … m-1, all at least as urgent, it forms X: one too many for them.
        missed = by_urgency[most_urgent]
        deadline, x_release, s = closes[missed], opens[missed], m - 1
        if logging:
            _note(log, MISSED, m, missed, leaves)
        while s >= 0:
            first, last = loaded_before[s], loaded_before[s + 1] - 1
            if last - first + 1 < size or closes[by_urgency[cargo[last]]] > deadline:
                break
            if x_release + (m - s - 1) * headway > deadline:
                break  # X cannot fit even alone; walking further would prove no more.
            for place in range(first, last + 1):
                x_release = min(x_release, opens[by_urgency[cargo[place]]])
                if logging:
                    _note(log, CROWDED, s, by_urgency[cargo[place]], 0)
            s -= 1
        if s < 0 or stop[0]:
            return NO_SCHEDULE
        if _last_of(line, releases, blocked_from, x_release, m - s) > deadline:
            return NO_SCHEDULE

        # Property 1 (iv): train s must take one of X, so it waits for the first of them.
        bound[s] = x_release
        if logging:
            _note(log, HELD, s, x_release, 0)
        if _last_of(line, releases, blocked_from, earliest[s] + headway, m - s) > deadline:
            # Any train in this stretch would be in X's way, whatever its number. Such forbidden
            # regions (Garey, Johnson, Simons, Tarjan 1981) spare the same crisis a train later.
            for i in range(released_before[s + 1], count_up_to(releases, x_release)):
                blocked_from[i] = min(blocked_from[i], earliest[s])
        else:
            # The number of trains is what binds, so others must wait too for all of S_(m-1) to
            # fit. Counting finds them in one pass, where a crisis for each would be quadratic.
            members = 0
            for i in range(released - 1, -1, -1):
                if closes[by_release[i]] < leaves:
                    train, members = m - 1 - members // size, members + 1
                    if train < 0 or (train < s and releases[i] <= earliest[train]):
                        break
                    bound[train] = max(bound[train], releases[i])
                    if train < s:
                        s = train
                        if logging:
                            _note(log, HELD, s, releases[i], m)
        for place in range(loaded_before[s], loaded):
            add_rank(words, summary, cargo[place])
            most_urgent = min(most_urgent, cargo[place])
        for i in range(released_before[s], released):
            drop_rank(words, summary, urgency[by_release[i]])
        m, loaded, released = s, loaded_before[s], released_before[s]
    return m


@leaf
def first_open(line: Line, moment: int) -> int:
    """The first departure time from `moment` on that no closure forbids."""
    i = count_up_to(line.closed_from, moment) - 1
    return max(moment, line.closed_to[i] + 1) if i >= 0 else moment


@leaf
def _first_free(line: Line, releases: Ints, blocked_from: Ints, moment: int) -> int:
    """Like `first_open`, but also outside every region [blocked_from[i], releases[i])."""
    while True:
        moment = first_open(line, moment)
        i = count_up_to(releases, moment)
        if i == len(releases) or blocked_from[i] > moment:
            return moment
        moment = releases[i]


@leaf
def _last_of(line: Line, releases: Ints, blocked_from: Ints, start: int, trains: int) -> int:
    """When the last of `trains` trains leaves, if they follow each other closely from `start`."""
    leaves = _first_free(line, releases, blocked_from, start)
    for _ in range(trains - 1):
        leaves = _first_free(line, releases, blocked_from, leaves + line.headway)
    return leaves


@kernel
def no_log() -> Ints:
    return np.empty((0, 4), np.int64)


@leaf
def _note(log: Ints, event: int, train: int, a: int, b: int) -> None:
    log[0, 0] += 1
    row = log[0, 0]
    if row < len(log):
        log[row, 0], log[row, 1], log[row, 2], log[row, 3] = event, train, a, b
