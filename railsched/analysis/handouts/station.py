"""A station's work: what arrives, what leaves, which wagons change trains, and how many stand."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from railsched.analysis.changes import Changes
from railsched.analysis.handouts.selection import EVERYTHING, Selection
from railsched.model.numbers import Ints, Number, count_of, ratio
from railsched.model.schedule import Schedule

_NO_TRAIN = -1


@dataclass(frozen=True, eq=False)
class Standing:
    """From each of the `moments` until the next, `wagons` are at the station, waiting to leave."""

    schedule: Schedule
    moments: Ints
    wagons: Ints

    def at(self, moments: Ints) -> Ints:
        return np.append(0, self.wagons)[np.searchsorted(self.moments, moments, "right")]

    def peak(self, window: tuple[float, float] | None = None) -> tuple[int, Number | float]:
        """The most wagons that stand at once, and the first moment at which they do."""
        times = self.moments / self.schedule.scale
        start, end = window or (-np.inf, np.inf)
        first = max(int(np.searchsorted(times, start, "right")) - 1, 0)
        inside = self.wagons[first : np.searchsorted(times, end, "right")]
        if not inside.any():
            return 0, start
        moment = ratio(self.moments[first + inside.argmax()], self.schedule.scale)
        return int(inside.max()), max(moment, start)

    def sentence(self, window: tuple[float, float] | None = None) -> str:
        most, moment = self.peak(window)
        if not most:
            return "No wagon waits here."
        when = self.schedule.problem.time_form.show(moment)
        return f"The peak is {count_of(most, 'wagon')} standing, first at {when}."


def served_stations(schedule: Schedule) -> list[str]:
    """The stations that have a train, in the network's order."""
    problem = schedule.problem
    loads = zip(problem.tracks, problem.ticks.loads, strict=True)
    served = {end for track, load in loads if load for end in track.ends}
    return [station for station in problem.graph if station in served]


def standing_at(schedule: Schedule, station: str) -> Standing:
    """A wagon stands from its release or arrival until it leaves, aboard a waiting train too.

    At its destination it is delivered, and does not count.
    """
    s, ticks = schedule, schedule.problem.ticks
    arriving, leaving = _rows_at(s, station)
    passing = arriving[np.isin(s.order[arriving], s.order[leaving])]
    starting = np.setdiff1d(s.order[leaving], s.order[arriving])
    releases = ticks.release[starting] * (s.scale // ticks.scale)
    moments, which = np.unique(
        np.concatenate([releases, s.arrival[passing], s.departure[leaving]]), return_inverse=True
    )
    changes = np.concatenate([ticks.wagons[starting], s.wagons[passing], -s.wagons[leaving]])
    return Standing(s, moments, np.cumsum(np.bincount(which, changes)).astype(np.int64))


def station_sheet(
    schedule: Schedule,
    station: str,
    selection: Selection = EVERYTHING,
    for_screen: bool = False,
    changes: Changes | None = None,
) -> pd.DataFrame:
    """Arrivals and departures in time order, with a row for each group of wagons on the train.

    An arrival says where its wagons go, and a departure where they come from. `standing` counts
    the wagons at the station once everything of that moment has happened. A `note` tells the
    `changes` against an adopted plan, if any touch the station. O(n log n) for n rows.
    """
    s, tracks = schedule, schedule.problem.tracks
    came, left, wagons = _hand_overs(s, station)
    row, other = np.concatenate([came, left]), np.concatenate([left, came])
    leaves = np.arange(len(row)) >= len(came)
    time = np.where(leaves, s.departure[row], s.arrival[row])
    other_time = np.where(leaves, s.arrival[other], s.departure[other])
    start, end = np.array(selection.window or (-np.inf, np.inf)) * s.scale
    ids = np.array([order.id for order in s.problem.orders], object)
    pieces = pd.DataFrame(
        {
            "time": time,
            "leaves": leaves,
            "track": s.track[row],
            "number": s.train[row],
            "train": s.names[row],
            "other's time": np.where(other == _NO_TRAIN, time, other_time),
            "other": np.where(other == _NO_TRAIN, "", s.names[other]),
            "wagons": np.tile(wagons, 2),
            "order": ids[s.order[row]],
        }
    )[(row != _NO_TRAIN) & selection.rows(s)[row] & (start <= time) & (time <= end)]

    train = ["time", "leaves", "track", "number", "train"]
    group = [*train, "other's time", "other"]
    pieces = pieces.groupby([*group, "order"], sort=False, as_index=False).sum()
    pieces["orders"] = [
        f"{order} ×{count}, " if count > 1 else f"{order}, "
        for order, count in zip(pieces["order"], pieces["wagons"], strict=True)
    ]
    groups = pieces.groupby(group, as_index=False)[["wagons", "orders"]].sum()
    moments = groups["time"].to_numpy(np.int64)
    sheet = pd.DataFrame(
        {
            "time": s.written(moments, for_screen),
            "train": groups["train"],
            "movement": [
                f"leaves for {tracks[i].destination}" if out else f"arrives from {tracks[i].origin}"
                for i, out in zip(groups["track"], groups["leaves"], strict=True)
            ],
            "load": groups.groupby(train)["wagons"].transform("sum"),
            "wagons": groups["wagons"],
            "handling": list(map(_handling, groups["train"], groups["other"], groups["leaves"])),
            "orders": [text.removesuffix(", ") for text in groups["orders"]],
            "standing": standing_at(s, station).at(moments),
        }
    )
    notes = changes.notes() if changes else {}
    trains = zip(groups["track"], groups["train"], strict=True)
    noted = [notes.get((tracks[index].ends, name), "") for index, name in trains]
    return sheet.assign(note=noted) if any(noted) else sheet


def sheet_sentence(
    schedule: Schedule, station: str, selection: Selection, changes: Changes | None
) -> str:
    """What stands above a sheet: the peak, the trains that no longer come, and the Filter."""
    parts = (
        standing_at(schedule, station).sentence(selection.window),
        changes.cancelled_at(station) if changes else "",
        selection.words(schedule),
    )
    return " ".join(filter(None, parts))


def without_repeats(sheet: pd.DataFrame) -> pd.DataFrame:
    """The sheet for reading: what belongs to a whole train stands only in its first row."""
    own = ["time", "train", "movement", "load", "standing", *["note"] * ("note" in sheet)]
    shown = sheet.astype(dict.fromkeys(own, str))
    shown.loc[sheet.duplicated(own), own] = ""
    return shown


def _handling(train: str, other: str, leaves: bool) -> str:
    if not other:
        return "start here" if leaves else "end here"
    if other == train:
        return "stay on"
    return f"off {other}" if leaves else f"onto {other}"


def _rows_at(schedule: Schedule, station: str) -> tuple[Ints, Ints]:
    """The rows that arrive and those that leave, each by order and then by time."""
    s, ends = schedule, np.array([track.ends for track in schedule.problem.tracks], object)
    arriving, leaving = (np.flatnonzero((ends[:, side] == station)[s.track]) for side in (1, 0))
    return (
        arriving[np.lexsort([c[arriving] for c in (s.train, s.departure, s.arrival, s.order)])],
        leaving[np.lexsort([c[leaving] for c in (s.train, s.departure, s.order)])],
    )


def _hand_overs(schedule: Schedule, station: str) -> tuple[Ints, Ints, Ints]:
    """Groups of wagons: the row that brings each, the row that takes it away, and its size.

    An order's wagons leave as they came in, which is possible in every valid schedule.
    """
    s = schedule
    arriving, leaving = _rows_at(s, station)
    passes = np.isin(s.order[arriving], s.order[leaving])
    passed = np.isin(s.order[leaving], s.order[arriving])
    ending, starting = arriving[~passes], leaving[~passed]
    # Both sides count the same wagons in the same order, so cut wherever either has an edge.
    come, go = np.cumsum(s.wagons[arriving[passes]]), np.cumsum(s.wagons[leaving[passed]])
    cuts = np.union1d(come, go)
    came = arriving[passes][np.searchsorted(come, cuts)]
    left = leaving[passed][np.searchsorted(go, cuts)]
    return (
        np.concatenate([came, ending, np.full(len(starting), _NO_TRAIN)]),
        np.concatenate([left, np.full(len(ending), _NO_TRAIN), starting]),
        np.concatenate([np.diff(cuts, prepend=0), s.wagons[ending], s.wagons[starting]]),
    )
