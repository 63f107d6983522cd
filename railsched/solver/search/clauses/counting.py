"""Constraints that add nothing to the rules, but let the search count wagons across tracks.

For a set of legs on one track, a *sequence* is their departures in time order, whichever wagon
takes which. The legs bound for a next track form one set, and those that came from there the same
set, so the i-th of the one leaves a crossing before the i-th of the other. Merges tie these sets
to the convoys within them, and to the whole track, where the i-th and the (i + k)-th are a headway
apart. So when urgent wagons for one station crowd out those going further, the next track knows
how few it will get, without the search trying each choice of them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from railsched.model.numbers import Ints
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.legs import FORWARD
from railsched.solver.search.clauses.formulation import Formulation


class _Sequences(NamedTuple):
    """Sequence i has `size[i]` variables from `start[i]` on. `legs` lists each one's in turn."""

    start: Ints
    size: Ints
    legs: Ints

    @property
    def leading(self) -> Ints:
        """One leg of each."""
        return np.take(self.legs, np.cumsum(self.size) - self.size)


class Counting:
    def __init__(self, formulation: Formulation) -> None:
        self.formulation, self.all = formulation, formulation.all
        legs = self.legs = formulation.instance.legs
        first = np.flatnonzero(legs.ahead[FORWARD] == 0)
        everyone = np.arange(len(legs.track))
        convoys = _Sequences(
            formulation.leaves[first], np.diff(first, append=len(everyone)), everyone
        )
        bound_for, came_from = np.append(legs.track, NONE)[legs.onward]
        alike = formulation.closes, formulation.instance.tail

        through = self._merged(convoys, (came_from, bound_for), alike)
        leaving = self._merged(through, (bound_for,), (came_from,))
        arriving = self._merged(through, (came_from,), (bound_for,))
        self._pass_on(leaving, arriving, bound_for, came_from)
        whole, again = self._merged(leaving, (), ()), self._merged(arriving, (), ())
        one, two = (self.all.ranges(s.start, s.start + s.size)[1] for s in (whole, again))
        self.all.after(one, two, 0)
        self.all.after(two, one, 0)
        self._trains(one)

    def _merged(
        self, parts: _Sequences, kinds: tuple[Ints, ...], order: tuple[Ints, ...]
    ) -> _Sequences:
        """One sequence for each track and `kinds` of leg, by merging pairs in this `order`."""
        keys = np.array([*order, *kinds, self.legs.track])[:, parts.leading]
        in_turn = np.lexsort(keys)
        first = (np.cumsum(parts.size) - parts.size)[in_turn]
        start, size = parts.start[in_turn], parts.size[in_turn]
        legs = parts.legs[self.all.ranges(first, first + size)[1]]
        group = np.append(0, np.cumsum(np.diff(keys[len(order) :, in_turn]).any(axis=0)))
        while len(group) > group[-1] + 1:
            is_first = (np.arange(len(group)) - np.searchsorted(group, group)) % 2 == 0
            left = np.flatnonzero(is_first[:-1] & ~is_first[1:])
            first, both = (np.cumsum(size) - size)[left], size[left] + size[left + 1]
            whole = self._sorted(legs, first, both)
            self.all.merge(whole, start[left], size[left], start[left + 1], size[left + 1])
            start[left], size[left] = whole, both
            start, size, group = start[is_first], size[is_first], group[is_first]
        return _Sequences(start, size, legs)

    def _sorted(self, legs: Ints, first: Ints, size: Ints) -> Ints:
        """New sequences for these runs of `legs`. Return their first variables."""
        sequence, place = self.all.ranges(first, first + size)
        own, tracks = legs[place], self.legs.tracks[self.legs.track[legs[place]]]
        bounds = self.formulation.opens[own], self.formulation.closes[own]
        self.all.reserve(2 * len(own))
        variables = self.all.numbers(*(times[np.lexsort((times, sequence))] for times in bounds))
        rank = place - first[sequence]
        self.all.after(variables[rank > 0], variables[rank > 0] - 1, 0)
        next_train = rank >= tracks["size"]
        later = variables[next_train]
        self.all.after(later, later - tracks["size"][next_train], tracks["headway"][next_train])
        return np.compress(rank == 0, variables)

    def _pass_on(
        self, leaving: _Sequences, arriving: _Sequences, bound_for: Ints, came_from: Ints
    ) -> None:
        sent, got = leaving.leading, arriving.leading
        out, into = np.flatnonzero(bound_for[sent] != NONE), np.flatnonzero(came_from[got] != NONE)
        into = into[np.argsort(came_from[got[into]], kind="stable")]
        pair, place = self.all.ranges(np.zeros_like(out), leaving.size[out])
        crossing = self.legs.tracks["crossing"][self.legs.track[sent[out]]]
        self.all.after(
            arriving.start[into][pair] + place, leaving.start[out][pair] + place, crossing[pair]
        )

    def _trains(self, in_turn: Ints) -> None:
        """Each of a track's departures `in_turn` is that of the one before, or starts a train."""
        formulation, track = self.formulation, self.legs.track
        table, wished = (
            self.legs.tracks,
            formulation.wished[np.lexsort((formulation.wished, track))],
        )
        place = np.arange(len(track)) - table["first_leg"][track]
        later = np.flatnonzero((place > 0) & (table["size"][track] > 1))
        starts = self.all.flags(wished[later] > wished[later - 1], wished[later])
        self.all.after(in_turn[later], in_turn[later - 1], table["headway"][track[later]], starts)
        self.all.after(in_turn[later - 1], in_turn[later], 0, ~starts)
        for index, leaves in formulation.numbered.items():
            span, size = formulation.instance.span(index), table["size"][index]
            first, last = place[span] // size, len(leaves) - 1 - place[span][::-1] // size
            train = self.all.choices(first, last, first, wished[span])
            own = starts.at(track[later] == index)
            self.all.after(train[1:], train[:-1], 0)
            self.all.after(train[1:], train[:-1], 1, own)
            self.all.after(train[:-1], train[1:], -1)
            self.all.after(train[:-1], train[1:], 0, ~own)
            self.all.after(train[size:], train[:-size], 1)
            self.all.pick(in_turn[span], leaves, train, first, last)
