"""The part of a schedule that the Filter leaves, and its tables."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from railsched.analysis import summary
from railsched.analysis.trains import trains_of
from railsched.model.schedule import Result, Schedule


@dataclass(frozen=True)
class Selection:
    """The trains on `tracks` that are under way at some time in `window`. None is no limit."""

    tracks: Sequence[int] | None = None
    window: tuple[float, float] | None = None

    def __bool__(self) -> bool:
        return self.tracks is not None or self.window is not None

    def trains(self, schedule: Schedule) -> np.ndarray:
        """A mask of `trains_of(schedule)`."""
        tracks = range(len(schedule.problem.tracks)) if self.tracks is None else self.tracks
        return trains_of(schedule).within(tracks, self.window)

    def rows(self, schedule: Schedule) -> np.ndarray:
        """A mask of the schedule's rows."""
        trains, mask = trains_of(schedule), np.zeros(len(schedule.order), bool)
        mask[trains.rows] = np.repeat(self.trains(schedule), np.diff(trains.edges))
        return mask

    def orders(self, schedule: Schedule) -> np.ndarray:
        """A mask of the orders: those that ride a selected train."""
        riding = schedule.order[self.rows(schedule)]
        return np.bincount(riding, minlength=len(schedule.problem.orders)) > 0

    def words(self, schedule: Schedule) -> str:
        """Says on a hand-out that it is not the whole plan. Empty if it is."""
        problem, parts = schedule.problem, []
        if self.tracks is not None:
            names = [problem.tracks[index].name for index in self.tracks]
            parts.append("on " + (", ".join(names) if len(names) <= 6 else f"{len(names)} tracks"))
        if self.window:
            parts.append("from {} to {}".format(*map(problem.time_form.show, self.window)))
        return f"Only the trains {', '.join(parts)}." if parts else ""

    def schedule_frame(self, schedule: Schedule) -> pd.DataFrame:
        return summary.wagon_lists(schedule)[self.rows(schedule)]

    def trains_frame(self, schedule: Schedule, for_screen: bool = False) -> pd.DataFrame:
        return summary.trains_frame(schedule, for_screen)[self.trains(schedule)]

    def results_frame(self, schedule: Schedule, for_screen: bool = False) -> pd.DataFrame:
        return self._riding(summary.results_frame(schedule, for_screen), schedule)

    def workbook_frames(self, result: Result) -> dict[str, pd.DataFrame]:
        """The summary stays that of the whole plan, and says so."""
        schedule, frames = result.schedule, summary.workbook_frames(result)
        if not self:
            return frames
        note = pd.DataFrame({"figure": ["The other sheets"], "value": [self.words(schedule)]})
        return frames | {
            "Summary": pd.concat([frames["Summary"], note]),
            "Trains": frames["Trains"][self.trains(schedule)],
            "Wagon lists": frames["Wagon lists"][self.rows(schedule)],
            "Orders": self._riding(frames["Orders"], schedule),
        }

    def _riding(self, results: pd.DataFrame, schedule: Schedule) -> pd.DataFrame:
        index = results["order"].map(schedule.problem.order_index).to_numpy()
        return results[self.orders(schedule)[index]]


EVERYTHING = Selection()
