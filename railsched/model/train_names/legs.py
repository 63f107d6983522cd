"""A *leg* is a train on one track. A *run* is a chain of legs that go on with the same wagons."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from pandas.util import hash_array

from railsched.model import limits
from railsched.model.numbers import Ints


class Legs(NamedTuple):
    """Numbered by track and time. `of_row` has each row's leg, and `row` a row of each leg."""

    of_row: Ints
    row: Ints

    def fingerprints(self, marks: Ints) -> Ints:
        """The sum of each leg's marks, wrapping around at 64 bits."""
        sums = np.zeros(len(self.row), np.int64)
        np.add.at(sums, self.of_row, marks)
        return sums


def legs_of(track: Ints, departure: np.ndarray, train: Ints) -> Legs:
    by_leg = np.lexsort((train, departure, track))
    new = _changes(train[by_leg], departure[by_leg], track[by_leg])
    of_row = np.empty(len(by_leg), np.int64)
    of_row[by_leg] = np.cumsum(new) - 1
    return Legs(of_row, by_leg[new])


def which_wagons(legs: Legs, track: Ints, order: Ints, moment: Ints, wagons: Ints) -> Ints:
    """A fingerprint of each leg's very wagons, if an order's pass in turn by `moment`."""
    turn = np.lexsort((legs.of_row, moment, order, track))
    passed = np.cumsum(wagons[turn]) - wagons[turn]
    passed -= np.maximum.accumulate(np.where(_changes(order[turn], track[turn]), passed, 0))
    first = np.empty_like(passed)
    first[turn] = passed + order[turn] * (limits.WAGONS + 1)
    return legs.fingerprints(scrambled(first + wagons) - scrambled(first))


def legs_before(brought: Ints, taken: Ints) -> Ints:
    """For each leg, the one whose `brought` is its `taken`, or else itself."""
    by_value = np.argsort(brought)
    nearest = by_value[np.searchsorted(brought[by_value], taken) % len(brought)]
    return np.where(brought[nearest] == taken, nearest, np.arange(len(taken)))


def first_legs(before: Ints) -> Ints:
    """The leg with which each leg's run starts. Each round doubles the reach."""
    while not np.array_equal(further := before[before], before):
        before = further
    return before


def scrambled(numbers: Ints) -> Ints:
    return hash_array(numbers.astype(np.int64) + 2).view(np.int64)  # It would keep 0 as 0.


def _changes(*columns: np.ndarray) -> np.ndarray:
    """Where any of the columns differs from the row above, and the first row."""
    return np.append(True, np.any([column[1:] != column[:-1] for column in columns], axis=0))
