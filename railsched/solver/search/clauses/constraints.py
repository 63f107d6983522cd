"""Collects variables and constraints, many at a time, and makes a `Learner` of them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NEVER, NONE
from railsched.solver.compiled.learning_state import (
    CLAUSE,
    COUNTERS,
    EDGE,
    EVENT,
    GROUP,
    ROLE,
    VARIABLE,
    WATCH,
    Learner,
    Records,
)

_LEARNT_CLAUSES, _LEARNT_LITERALS = 100_000, 6_000_000
_FIRST_FORGETTING = 3000


class Literals(NamedTuple):
    """Statements bound[end] ≥ value, as `compiled.learning_state` defines them."""

    end: Any
    value: Any

    def __invert__(self) -> Literals:
        return Literals(self.end ^ 1, 1 - self.value)

    def at(self, index: Any) -> Literals:
        return Literals(*(side[index] if np.ndim(side) else side for side in self))


def at_least(variables: Any, values: Any) -> Literals:
    return Literals(2 * variables, values)


def at_most(variables: Any, values: Any) -> Literals:
    return Literals(2 * variables + 1, -values)


ALWAYS = at_least(0, 0)


def _stacked(*columns: ArrayLike) -> Ints:
    """One row each, with numbers repeated. On short rows this beats `broadcast_arrays` fivefold."""
    rows = np.empty((len(columns), np.broadcast(*columns).size), np.int64)
    for index, column in enumerate(columns):
        rows[index] = column
    return rows


class TooLarge(Exception):  # noqa: N818
    """The constraints would not fit in a reasonable amount of memory."""


class Constraints:
    """`room` is how many variables, edges and literals there may be in all."""

    def __init__(self, room: int) -> None:
        self.room, self.count = room, 0
        self._variables: list[Ints] = []
        self._edges: list[Ints] = []
        self._clauses: list[Ints] = []
        self._groups: list[tuple[Ints, int, int]] = []
        self._roles = [np.zeros((0, 6), np.int64)]
        self.numbers([0], [0])

    def reserve(self, size: int) -> None:
        self.room -= size
        if self.room < 0:
            raise TooLarge

    def ranges(self, start: Ints, stop: Ints) -> tuple[Ints, Ints]:
        """Every pair of an index i and a number from `start[i]` to before `stop[i]`."""
        sizes = np.maximum(stop - start, 0)
        self.reserve(int(sizes.sum()))
        index = np.repeat(np.arange(len(sizes)), sizes)
        return index, (start - np.cumsum(sizes) + sizes)[index] + np.arange(len(index))

    def numbers(self, least: ArrayLike, most: ArrayLike) -> Ints:
        """Variables that are never decided: the edges settle them, at their lower bounds."""
        return self._add(least, most, 0, 0, 0)

    def choices(self, least: ArrayLike, most: ArrayLike, wish: ArrayLike, turn: ArrayLike) -> Ints:
        """Variables to decide, at first in order of `turn` and as near to `wish` as they can be."""
        return self._add(least, most, 1, wish, turn)

    def flags(self, wish: ArrayLike, turn: ArrayLike) -> Literals:
        return at_least(self.choices(0, 1, wish, turn), 1)

    def _add(self, *columns: ArrayLike) -> Ints:
        rows = _stacked(*columns)
        self._variables.append(rows)
        self.count += rows.shape[1]
        return np.arange(self.count - rows.shape[1], self.count)

    def after(self, later: Any, earlier: Any, gap: Any, guard: Literals = ALWAYS) -> None:
        """Where the `guard` holds, later ≥ earlier + gap."""
        self._edges.append(_stacked(2 * earlier, 2 * later, gap, *guard))

    def either(self, *literals: Literals) -> None:
        """Clauses of two or more literals, all on different ends."""
        rows = _stacked(*(side for literal in literals for side in literal))
        self._clauses.append(rows.reshape(len(literals), 2, -1).transpose(2, 0, 1))

    def pick(self, picked: Ints, ascending: Ints, index: Ints, first: Ints, last: Ints) -> None:
        """Each of `picked` equals `ascending[index]`, with an `index` from `first` to `last`."""
        own, place = self.ranges(first, last + 1)
        self.after(picked[own], ascending[place], 0, at_least(index[own], place))
        self.after(ascending[place], picked[own], 0, at_most(index[own], place))

    def share(self, variables: Ints, values: int, size: int) -> None:
        """Each of the values 0 … values - 1 is taken by at most `size` of the variables."""
        self._groups.append((variables, size, values))

    def merge(self, whole: Ints, one: Ints, one_size: Ints, two: Ints, two_size: Ints) -> None:
        """Each sorted sequence `whole` holds just the values of the sequences `one` and `two`.

        A sequence is given by its first variable, and must be kept in order by `after`.
        """
        for is_whole in (0, 1):
            for parts in ((one, one_size, two, two_size), (two, two_size, one, one_size)):
                self._roles.append(np.column_stack([np.full_like(whole, is_whole), whole, *parts]))

    def learner(self) -> tuple[Learner, Ints]:
        """A learner whose bounds are all one too wide, and the floor that sets them right.

        So its first events are a rise of every bound, which has every constraint looked at.
        """
        least, most, decidable, wish, turn = np.concatenate(self._variables, axis=1)
        floor = np.column_stack([least, -most]).ravel()
        edges = self._open_edges(floor)
        by_guard = np.flatnonzero(edges["guard"] > 1)
        by_guard = by_guard[np.argsort(edges["guard"][by_guard], kind="stable")]
        ends = np.arange(len(floor) + 1)

        variables = np.zeros(self.count, VARIABLE)
        heap = np.flatnonzero(decidable)
        heap = heap[np.argsort(turn[heap], kind="stable")]
        variables["activity"][heap] = np.linspace(1e-3, 0, len(heap))
        variables["heap_place"] = variables["group"] = NONE
        variables["heap_place"][heap] = np.arange(len(heap))
        variables["decidable"], variables["split"] = decidable, -NEVER
        variables["wish"] = variables["saved"] = wish
        groups, start = np.zeros(len(self._groups), GROUP), 0
        for index, (members, *shape) in enumerate(self._groups):
            groups[index] = start, start + len(members), *shape, NEVER, 0
            variables["group"][members], start = index, start + len(members)

        roles = self._share_out_roles(variables)

        count = np.zeros(1, COUNTERS)
        count["bump"], count["heap_size"], count["most_learnt"] = 1, len(heap), _FIRST_FORGETTING
        clauses, watches, first_watch, literals = self._watched_clauses(floor, count)
        events = 30 * len(floor) + 50_000
        return Learner(
            counters=count,
            bound=floor - 1,
            root=floor - 1,
            last_event=np.full(len(floor), NONE),
            trail=np.empty(events, EVENT),
            level_start=np.zeros(
                min(int((most - least)[heap].clip(0, events).sum()), events) + 2, np.int64
            ),
            edges=edges,
            edges_from=np.searchsorted(edges["source"], ends),
            guarded=by_guard,
            guarded_from=np.searchsorted(edges["guard"][by_guard], ends),
            clauses=clauses,
            watches=watches,
            first_watch=first_watch,
            literals=literals,
            groups=groups,
            members=np.concatenate([heap[:0], *(group[0] for group in self._groups)]),
            changed_groups=np.zeros(len(groups), np.int64),
            roles=roles,
            variables=variables,
            heap=heap,
            needed=np.full(events, -NEVER),
            scratch=np.empty((len(floor) + 8, 2), np.int64),
        ), floor

    def _share_out_roles(self, variables: Records) -> Records:
        """The merges as each sequence takes part in them, and each variable's range of those."""
        roles = np.concatenate(self._roles).view(ROLE).ravel()
        start = np.where(roles["is_whole"], roles["whole"], roles["part"])
        size = roles["size"] + roles["is_whole"] * roles["other_size"]
        in_turn = np.argsort(start, kind="stable")
        starts, first, count = np.unique(start[in_turn], return_index=True, return_counts=True)
        self.room = NEVER  # The variables have been paid for.
        sequence, variable = self.ranges(starts, starts + size[in_turn][first])
        variables["first_role"][variable] = first[sequence]
        variables["last_role"][variable] = (first + count)[sequence]
        return roles[in_turn]

    def _open_edges(self, floor: Ints) -> Records:
        """Each edge that may yet matter, once for the lower bounds and once for the upper."""
        rows = np.concatenate([np.zeros((5, 0), np.int64), *self._edges], axis=1)
        source, target, offset, guard, value = rows
        rows[3:, floor[guard] >= value] = 0
        rows = rows[:, (floor[guard ^ 1] <= -value) & (floor[target] < offset - floor[source ^ 1])]
        mirrored = np.concatenate([rows[1::-1] ^ 1, rows[2:]])
        rows = np.concatenate([rows, mirrored], axis=1).T
        return np.ascontiguousarray(rows[np.argsort(rows[:, 0], kind="stable")]).view(EDGE).ravel()

    def _watched_clauses(self, floor: Ints, count: Records) -> tuple[Records, Records, Ints, Ints]:
        blocks = [np.zeros((0, 2, 2), np.int64)]
        for block in self._clauses:
            block = block[(floor[block[..., 0]] < block[..., 1]).all(axis=1)]
            # A literal that fails from the start is to fail with the first events.
            block[..., 1] = np.minimum(block[..., 1], 1 - floor[block[..., 0] ^ 1])
            blocks.append(block)
        watched = np.concatenate([block[:, :2].reshape(-1, 2) for block in blocks])
        rest = np.concatenate([block[:, 2:].reshape(-1, 2) for block in blocks])
        sizes = np.concatenate([np.full(len(block), block.shape[1] - 2) for block in blocks])
        count["clauses"] = count["given_clauses"] = len(sizes)
        count["literals"] = len(rest)
        clauses = np.zeros(len(sizes) + _LEARNT_CLAUSES, CLAUSE)
        clauses["stop"][: len(sizes)] = np.cumsum(sizes)
        clauses["start"][: len(sizes)] = np.cumsum(sizes) - sizes
        literals = np.empty((2 * len(rest) + 4 * len(floor) + _LEARNT_LITERALS, 2), np.int64)
        literals[: len(rest)] = rest

        watches, first_watch = np.empty(2 * len(clauses), WATCH), np.full(len(floor), NONE)
        watches["end"][: len(watched)], watches["value"][: len(watched)] = watched.T
        in_turn = np.argsort(watched[:, 0], kind="stable")
        trigger = watched[in_turn, 0] ^ 1
        heads = np.diff(trigger, prepend=NONE) != 0
        watches["next"][in_turn] = np.where(np.roll(heads, -1), NONE, np.roll(in_turn, -1))
        first_watch[trigger[heads]] = in_turn[heads]
        return clauses, watches, first_watch, literals
