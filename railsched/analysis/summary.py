"""A schedule's headline figures and tables, in a planner's words."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from railsched.analysis.trains import Trains, trains_of
from railsched.io.reading.headers import SCHEDULE
from railsched.io.writers import detail_columns
from railsched.model.numbers import Flags, Ints, Number, plain, ratio, readable, unscaled
from railsched.model.problem import Problem
from railsched.model.schedule import Result, Schedule
from railsched.model.timeform import DAY, TimeForm


@dataclass(frozen=True)
class Figures:
    """`total_lateness` adds up how late the late orders are, without their weights.

    Finished orders, whose wagons had all left on their last track before `now`, are not counted.
    """

    objective: Number
    orders: int
    late_orders: int
    total_lateness: Number
    trains: int
    load_factor: float
    end: Number


def figures_of(schedule: Schedule) -> Figures:
    trains = trains_of(schedule)
    late = schedule.lateness[(schedule.lateness > 0) & schedule.counted].tolist()
    load_factor = float(trains.load.sum() / trains.places.sum())
    total = ratio(sum(late), schedule.scale)
    orders = int(schedule.counted.sum())
    return Figures(
        schedule.objective, orders, len(late), total, len(trains), load_factor, schedule.end
    )


def is_weighted(problem: Problem) -> bool:
    return bool((problem.ticks.weight != problem.ticks.weight_scale).any())


def objective_name(problem: Problem) -> str:
    return "Maximum weighted lateness" if is_weighted(problem) else "Maximum lateness"


def objective_axis(problem: Problem) -> str:
    return objective_name(problem) + _in_minutes(problem)


def _in_minutes(problem: Problem) -> str:
    return "" if problem.time_form.kind == "number" else " (min)"


def objective_span(problem: Problem, amount: Number | float) -> str:
    """An amount of the objective. With weights it is no real duration, and must not read as one."""
    span = problem.time_form.span(amount)
    return span.replace(" ", " weighted ") if is_weighted(problem) else span


def lateness_words(span: Callable[[float], str], lateness: Number | float) -> str:
    if lateness == 0:
        return "just on time"
    return f"{span(abs(float(lateness)))} {'late' if lateness > 0 else 'to spare'}"


def objective_words(problem: Problem, objective: Number) -> str:
    return lateness_words(partial(objective_span, problem), objective)


def long_span(form: TimeForm, duration: Number) -> str:
    """Minutes, with hours or days beside them once they are hard to picture."""
    if form.kind == "number" or duration < 180:
        return form.span(duration)
    size, unit = (DAY, "days") if duration >= 2 * DAY else (60, "h")
    return f"{form.span(duration)} ({readable(round(float(duration) / size, 1))} {unit})"


def proof_words(result: Result) -> str:
    if result.status == "optimal":
        return "Proven optimal"
    if result.train_bound is not None:
        return f"Not proven: no plan this punctual has fewer than {result.train_bound:,} trains"
    gap = objective_span(result.schedule.problem, result.objective - result.lower_bound)
    return f"Not proven: at most {gap} from the optimum"


def summary_frame(result: Result) -> pd.DataFrame:
    problem, figures = result.schedule.problem, figures_of(result.schedule)
    rows: dict[str, object] = {
        objective_axis(problem): plain(figures.objective),
        "Status": proof_words(result),
        "Proven lower bound": result.lower_bound,
        "Orders": len(problem.orders),
        "Late orders": figures.late_orders,
        "Total lateness" + _in_minutes(problem): plain(figures.total_lateness),
        "Trains": figures.trains,
        "Load factor (%)": round(100 * figures.load_factor, 1),
        "Last arrival": problem.time_form.show(figures.end),
        "Last arrival proven earliest": "yes" if result.makespan_proven else "no",
        "Train rule": problem.trains,
        "Spare trains": problem.spare,
        "Transfer time": plain(problem.transfer),
        "Closures": len(problem.closures),
    }
    if result.target is not None:
        # Under Fewest they would read as a gap to the optimum, and as rules in force.
        for idle in ("Proven lower bound", "Last arrival proven earliest", "Spare trains"):
            del rows[idle]
        rows["Lateness allowed"] = plain(problem.max_lateness)
        rows["Lateness planned for"] = result.target
        rows["No plan has fewer trains than"] = result.train_bound
    if problem.now is not None:
        rows["Now"] = problem.time_form.show(problem.now)
        rows["Finished orders, not counted"] = len(problem.orders) - figures.orders
    return pd.DataFrame(
        {"figure": list(rows), "value": pd.Series(list(rows.values()), dtype=object)}
    )


def trains_frame(schedule: Schedule, for_screen: bool = False) -> pd.DataFrame:
    """One row a train. Columns about pins, split orders and details appear if there are any."""
    problem, trains = schedule.problem, trains_of(schedule)
    on_track = [problem.tracks[index] for index in trains.track.tolist()]
    frame = pd.DataFrame(
        {
            "from": [track.origin for track in on_track],
            "to": [track.destination for track in on_track],
            "train": trains.number,
            "departure": schedule.written(trains.departure, for_screen),
            "arrival": schedule.written(trains.arrival, for_screen),
            "wagons": trains.load,
            "free places": trains.places - trains.load,
            "orders": [trains.manifest(train) for train in range(len(trains))],
        }
    )
    # In a file, new columns come last, so that programs find the others in their places.
    frame.insert(0 if for_screen else len(frame.columns), "name", trains.names)
    if trains.split_orders.any():
        frame["split orders"] = _per_train(
            trains, [o.id for o in problem.orders], trains.partial_rows
        )
    if schedule.history.any() or schedule.pinned.any():
        left, pinned = trains.having(schedule.history), trains.having(schedule.pinned)
        frame["status"] = np.select([left, pinned], ["has left", "pinned"], "")
    for header, texts in detail_columns(problem.orders, frame.columns).items():
        frame[header] = _per_train(trains, texts)
    return frame


def _per_train(trains: Trains, texts: Sequence[str], chosen: Flags | None = None) -> list[str]:
    """The different texts of each train's orders, from the schedule's rows that are `chosen`."""
    of_rows = np.array(texts, object)[trains.schedule.order]
    in_turn = (of_rows if chosen is None else np.where(chosen, of_rows, ""))[trains.rows].tolist()
    return [
        ", ".join(filter(None, dict.fromkeys(in_turn[first:last])))
        for first, last in pairwise(trains.edges.tolist())
    ]


def results_frame(schedule: Schedule, for_screen: bool = False) -> pd.DataFrame:
    """One row an order, the latest first."""
    problem, ticks = schedule.problem, schedule.problem.ticks
    weighted = schedule.lateness * ticks.weight
    status = np.where(schedule.lateness > 0, "late", "on time").astype(object)
    status[(weighted == weighted[schedule.critical]) & schedule.counted] += ", critical"
    status[~schedule.counted] += ", finished"
    frame = pd.DataFrame(
        {
            "order": [order.id for order in problem.orders],
            "origin": [order.origin for order in problem.orders],
            "destination": [order.destination for order in problem.orders],
            "wagons": ticks.wagons,
            "weight": unscaled(ticks.weight, ticks.weight_scale),
            "release": schedule.written(ticks.release, for_screen),
            "due": schedule.written(ticks.due, for_screen),
            "arrival": schedule.written(schedule.completion, for_screen),
            "lateness": unscaled(schedule.lateness, ticks.scale),
            "weighted lateness": unscaled(weighted, ticks.scale * ticks.weight_scale),
            "status": status,
        }
    )
    if for_screen and not is_weighted(problem):
        frame = frame.drop(columns=["weight", "weighted lateness"])
    if for_screen:
        frame = frame.rename(columns={"lateness": "lateness" + _in_minutes(problem)})
    if (split := trains_of(schedule).split_orders).any():
        frame["split"] = np.where(split, "yes", "")
    for header, texts in detail_columns(problem.orders, frame.columns).items():
        frame[header] = texts
    return frame.iloc[latest_first(schedule)].reset_index(drop=True)


def wagon_lists(schedule: Schedule) -> pd.DataFrame:
    """The schedule table, with its pins and the orders' own columns if there are any."""
    frame = schedule.to_frame()
    if schedule.pinned.any():
        frame["pinned"] = np.where(schedule.pinned, "yes", "")
    for header, texts in detail_columns(schedule.problem.orders).items():
        # The table can be read back as a plan, and an order's "Locked" must not pin its train.
        if not SCHEDULE.meanings(header):
            frame[header] = np.array(texts, object)[schedule.order]
    return frame


def latest_first(schedule: Schedule) -> Ints:
    """The orders by weighted lateness, with the finished ones last."""
    return np.lexsort((-schedule.lateness * schedule.problem.ticks.weight, ~schedule.counted))


def workbook_frames(result: Result) -> dict[str, pd.DataFrame]:
    return {
        "Summary": summary_frame(result),
        "Trains": trains_frame(result.schedule),
        "Wagon lists": wagon_lists(result.schedule),
        "Orders": results_frame(result.schedule),
    }
