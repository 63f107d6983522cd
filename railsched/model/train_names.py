"""Names for a schedule's trains: T1, T2, … in order of departure, or those of an earlier plan.

A *leg* is a train on one track. A *run* is a chain of legs that go on with the same wagons.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from railsched.model import limits
from railsched.model.numbers import Ints

if TYPE_CHECKING:
    from railsched.model.problem import Problem
    from railsched.model.schedule import Schedule

_NUMBERED = re.compile(r"T([0-9]{1,15})")
# What a leg shares with the earlier leg whose name it takes, from the best likeness to the least.
_LIKENESS = ("departure", "load"), ("load",), ("departure",)


def train_names(schedule: Schedule) -> np.ndarray:
    """The name of each row's train.

    A name stands for one unbroken journey. A train that goes on with the same wagons keeps it.
    Under an earlier plan, a train takes the name of the one most like it there, and a train with
    no such forerunner gets a number that the plan does not have. O(n log n) for n rows.
    """
    problem = schedule.problem
    rows = pd.DataFrame(
        {
            "track": schedule.track,
            "departure": schedule.departure / schedule.scale,
            "arrival": schedule.arrival / schedule.scale,
            "train": schedule.train,
            "order": schedule.order,
            "wagons": schedule.wagons,
        }
    )
    legs = _legs(rows)
    numbered = {station: number for number, station in enumerate(problem.graph)}
    ends = np.array([[numbered[end] for end in track.ends] for track in problem.tracks])
    legs["origin"], legs["destination"] = ends[legs["track"]].T
    before = _legs_before(legs, rows)

    names = np.full(len(legs), "", object)
    if len(earlier := _named_rides(problem)):
        legs = legs.join(_forerunners(legs, rows, earlier))
        name, unchanged = legs["name"].to_numpy(object), legs["unlike"].to_numpy() == 0
        # Two legs that stand as the plan has them stay two trains if it calls them so.
        parted = unchanged & unchanged[before] & (name != name[before])
        before = np.where(parted, np.arange(len(legs)), before)
    legs["run"] = run = _first_legs(before)
    if len(earlier):
        inherited = _inherited_names(legs)
        names[inherited.index] = inherited.to_numpy(object)

    fresh = np.flatnonzero((run == np.arange(len(legs))) & (names == ""))
    fresh = fresh[np.argsort(legs["departure"].to_numpy()[fresh], kind="stable")]
    taken = (_NUMBERED.fullmatch(name) for name in {ride.name for ride in problem.plan})
    first = max((int(match[1]) for match in taken if match), default=0) + 1
    names[fresh] = [f"T{number}" for number in range(first, first + len(fresh))]
    return names[run[rows["leg"].to_numpy()]]  # type: ignore[no-any-return]


def _legs(rows: pd.DataFrame) -> pd.DataFrame:
    """One row a leg, by track and time; `rows` gains the column `leg`.

    `load` is a 64-bit fingerprint of how many wagons of which orders the leg has.
    """
    keys = [rows[name].to_numpy() for name in ("train", "departure", "track")]
    by_leg = np.lexsort(keys)
    new = np.ones(len(rows), bool)
    new[1:] = np.any([np.diff(key[by_leg]) != 0 for key in keys], axis=0)
    leg = np.empty(len(rows), np.int64)
    leg[by_leg] = np.cumsum(new) - 1
    rows["leg"] = leg
    legs = rows.iloc[by_leg[new]].drop(columns=["order", "wagons"]).reset_index(drop=True)
    marks = _scrambled(rows["order"]) * rows["wagons"].to_numpy()
    return legs.assign(load=_fingerprints(rows["leg"], marks))


def _legs_before(legs: pd.DataFrame, rows: pd.DataFrame) -> Ints:
    """For each leg, the one that brought its very wagons, or else itself."""
    brought = legs.assign(station=legs["destination"], wagons=_which_wagons(rows, "arrival"))
    taken = legs.assign(station=legs["origin"], wagons=_which_wagons(rows, "departure"))
    keys = ["station", "wagons"]
    pairs = taken[[*keys, "leg", "departure"]].merge(
        brought[[*keys, "leg", "arrival"]], on=keys, suffixes=("", "_before")
    )
    pairs = pairs[pairs["arrival"] <= pairs["departure"]]
    before = np.arange(len(legs))
    before[pairs["leg"]] = pairs["leg_before"]
    return before


def _which_wagons(rows: pd.DataFrame, moment: str) -> Ints:
    """A fingerprint of each leg's wagons. An order's wagons leave a station as they came in."""
    rows = rows.iloc[np.lexsort([rows[name] for name in ("leg", moment, "order", "track")])]
    last = rows.groupby(["track", "order"], sort=False)["wagons"].cumsum()
    last += rows["order"] * (limits.WAGONS + 1)
    return _fingerprints(rows["leg"], _scrambled(last) - _scrambled(last - rows["wagons"]))


def _scrambled(numbers: pd.Series[int]) -> Ints:
    return pd.util.hash_array(numbers.to_numpy(np.int64) + 2).view(np.int64)  # It keeps 0 as 0.


def _fingerprints(leg: pd.Series[int], marks: Ints) -> Ints:
    """The sum of each leg's marks, wrapping around at 64 bits."""
    sums = np.zeros(leg.max() + 1, np.int64)
    np.add.at(sums, leg.to_numpy(), marks)
    return sums


def _first_legs(before: Ints) -> Ints:
    # Each round doubles the reach. The count is fixed, as a faulty schedule may run in a circle.
    for _ in range(len(before).bit_length()):
        before, known = before[before], before
        if np.array_equal(before, known):
            break
    return np.where(before[before] == before, before, np.arange(len(before)))


def _named_rides(problem: Problem) -> pd.DataFrame:
    """The plan's rows that have a name, as `train_names` lays out a schedule's."""
    rides = [
        (
            problem.track_index[ride.ends],
            float(ride.departure),
            ride.train,
            problem.order_index.get(ride.order, -1),
            ride.wagons,
            ride.name,
        )
        for ride in problem.plan
        if ride.name and ride.ends in problem.track_index
    ]
    return pd.DataFrame(rides, columns=["track", "departure", "train", "order", "wagons", "name"])


def _forerunners(legs: pd.DataFrame, rows: pd.DataFrame, earlier: pd.DataFrame) -> pd.DataFrame:
    """For the legs that have one, the `name` of an earlier leg and how `unlike` it they are."""
    old, new, found = _legs(earlier), legs, []
    names = old["name"].to_numpy(object)
    for unlike, shared in enumerate([*_LIKENESS, None]):
        if shared:
            pairs = _paired(new, old, ["track", *shared])
        else:  # The legs that have most wagons in common.
            pairs = _paired(
                rows[rows["leg"].isin(new["leg"])].sort_values("leg"),
                earlier[earlier["leg"].isin(old["leg"])].sort_values("leg"),
                ["track", "order"],
            )
            pairs["common"] = np.minimum(pairs["wagons"], pairs["wagons_old"])
            pairs = pairs.groupby(["leg", "leg_old"], as_index=False)[["common"]].sum()
            pairs = pairs.sort_values("common", ascending=False, kind="stable")
            pairs = pairs.drop_duplicates("leg").drop_duplicates("leg_old")
        found.append(
            pd.DataFrame({"name": names[pairs["leg_old"]], "unlike": unlike}, pairs["leg"])
        )
        new, old = new[~new["leg"].isin(pairs["leg"])], old[~old["leg"].isin(pairs["leg_old"])]
    return pd.concat(found)


def _paired(new: pd.DataFrame, old: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Rows that agree in `keys`, the first with the first, the second with the second."""
    new, old = (side.assign(turn=side.groupby(keys).cumcount()) for side in (new, old))
    return new.merge(old, on=[*keys, "turn"], suffixes=("", "_old"))


def _inherited_names(legs: pd.DataFrame) -> pd.Series[str]:
    """The name of each run that gets one from the plan, by the run's first leg.

    A run claims the name of its least changed leg. Runs share a name only where one goes on from
    the other, as when a train picks up a wagon; of other rivals, the least changed keeps it.
    """
    legs = legs.sort_values("departure", kind="stable")
    claims = legs.dropna(subset="name").sort_values("unlike", kind="stable").drop_duplicates("run")
    spans = legs.groupby("run").agg(
        origin=("origin", "first"),
        departure=("departure", "first"),
        destination=("destination", "last"),
        arrival=("arrival", "last"),
    )
    runs = claims.set_index("run")[["name", "unlike"]].join(spans)
    runs = runs.sort_values(["name", "departure"], kind="stable")
    last = runs.shift()
    goes_on = (
        (runs["name"] == last["name"])
        & (runs["origin"] == last["destination"])
        & (runs["departure"] >= last["arrival"])
    )
    runs["journey"] = (~goes_on).cumsum()
    best = runs.sort_values("unlike", kind="stable").drop_duplicates("name")["journey"]
    return runs.loc[runs["journey"].isin(best), "name"]
