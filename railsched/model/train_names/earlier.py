"""The names that a schedule's trains take over from an earlier plan."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from railsched.model.numbers import Ints
from railsched.model.train_names.legs import Legs, first_legs, legs_of, scrambled

if TYPE_CHECKING:
    from railsched.model.problem import Problem
    from railsched.model.schedule import Schedule

# What a leg shares with the earlier leg whose name it takes, from the best likeness to the least.
_LIKENESS = ("departure", "load"), ("load",), ("departure",)


def inherited_names(
    schedule: Schedule, legs: Legs, before: Ints, origin: Ints, destination: Ints
) -> tuple[Ints, np.ndarray]:
    """Each leg's run, as its first leg; and for each first leg its name, or "" if it gets none."""
    s, names = schedule, np.full(len(before), "", object)
    if (earlier := _named_rides(s.problem)).empty:
        return first_legs(before), names
    rows = pd.DataFrame(
        {
            "track": s.track,
            "departure": s.departure / s.scale,
            "arrival": s.arrival / s.scale,
            "order": s.order,
            "wagons": s.wagons,
        }
    )
    frame = _leg_frame(rows, legs).assign(origin=origin, destination=destination)
    frame = frame.join(_forerunners(frame, rows, earlier))
    name, unchanged = frame["name"].to_numpy(object), frame["unlike"].to_numpy() == 0
    starts, ends = (frame[column].eq(True).to_numpy() for column in ("starts", "ends"))
    # Two legs stay two trains if they stand as the plan has them, or it ends one and starts the
    # other there: their names are on the stations' sheets.
    parted = (unchanged & unchanged[before] | starts & ends[before]) & (name != name[before])
    run = first_legs(np.where(parted, np.arange(len(before)), before))
    upheld = _claims_upheld(frame.assign(run=run))
    names[upheld.index] = upheld.to_numpy(object)
    return run, names


def _leg_frame(rows: pd.DataFrame, legs: Legs) -> pd.DataFrame:
    """One row a leg; `rows` gains the column `leg`.

    `load` is a fingerprint of how many wagons of which orders the leg has.
    """
    rows["leg"] = legs.of_row
    load = legs.fingerprints(scrambled(rows["order"].to_numpy()) * rows["wagons"].to_numpy())
    frame = rows.iloc[legs.row].drop(columns=["order", "wagons"])
    return frame.reset_index(drop=True).assign(load=load)


def _named_rides(problem: Problem) -> pd.DataFrame:
    """The plan's rows that have a name, laid out as a schedule's."""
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
    """For the legs that have one, the `name` of an earlier leg and how `unlike` it they are.

    `starts` and `ends` say whether that was the first or the last leg of its name.
    """
    old_legs = legs_of(*(earlier[key].to_numpy() for key in ("track", "departure", "train")))
    old, new, found = _leg_frame(earlier, old_legs), legs, []
    leaves = old.groupby("name")["departure"]
    facts = old[["name"]].assign(
        starts=old["departure"] == leaves.transform("min"),
        ends=old["departure"] == leaves.transform("max"),
    )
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
        found.append(facts.iloc[pairs["leg_old"]].set_axis(pairs["leg"]).assign(unlike=unlike))
        new, old = new[~new["leg"].isin(pairs["leg"])], old[~old["leg"].isin(pairs["leg_old"])]
    return pd.concat(found)


def _paired(new: pd.DataFrame, old: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    """Rows that agree in `keys`, the first with the first, the second with the second."""
    new, old = (side.assign(turn=side.groupby(keys).cumcount()) for side in (new, old))
    return new.merge(old, on=[*keys, "turn"], suffixes=("", "_old"))


def _claims_upheld(legs: pd.DataFrame) -> pd.Series[str]:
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
