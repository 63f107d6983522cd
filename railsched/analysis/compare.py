"""Schedules side by side: their inputs, their figures and their orders."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from railsched.analysis.cause.wording import interval_words
from railsched.analysis.summary import figures_of, is_weighted
from railsched.model.numbers import count_of, plain, readable, unscaled
from railsched.model.problem import Problem
from railsched.model.scenario import PARAMETERS
from railsched.model.schedule import Schedule
from railsched.model.timetable import Closure, Ends, Slot


def figures_frame(schedules: Mapping[str, Schedule], status: Mapping[str, str]) -> pd.DataFrame:
    rows, weighted = [], any(is_weighted(s.problem) for s in schedules.values())
    for name, schedule in schedules.items():
        figures = figures_of(schedule)
        rows.append(
            {
                "scenario": name,
                f"maximum {'weighted ' * weighted}lateness": plain(figures.objective),
                "status": status[name],
                "late orders": figures.late_orders,
                "total lateness": plain(figures.total_lateness),
                "trains": figures.trains,
                "load factor (%)": round(100 * figures.load_factor, 1),
                "last arrival": schedule.problem.time_form.show(figures.end),
            }
        )
    return pd.DataFrame(rows)


def input_differences(problems: Mapping[str, Problem]) -> pd.DataFrame:
    """A row for each input that is not the same in all, a column for each problem."""
    first = next(iter(problems.values()))
    shared = set.intersection(*(set(problem.track_index) for problem in problems.values()))
    inputs = [_inputs(problem, first, shared) for problem in problems.values()]
    names = dict.fromkeys(name for described in inputs for name in described)
    rows = {name: [described.get(name, "–") for described in inputs] for name in names}
    rows = {name: values for name, values in rows.items() if len(set(values)) > 1}
    # One row serves where a value changed alike on every track.
    for label in [*(parameter.label for parameter in PARAMETERS.values()), "Spare trains"]:
        own = [name for name in rows if name.startswith(f"{label} on ")]
        if own and len(own) == len(shared) and len({tuple(rows[name]) for name in own}) == 1:
            rows[f"{label} on every track"] = [rows.pop(name) for name in own][-1]
    return pd.DataFrame(
        [[name, *values] for name, values in rows.items()], columns=["input ", *problems]
    )


def _inputs(problem: Problem, first: Problem, shared: set[Ends]) -> dict[str, str]:
    form = problem.time_form
    orders = count_of(len(problem.orders), "order")
    if problem.orders != first.orders:
        changed = {order.id for order in set(problem.orders) ^ set(first.orders)}
        orders += f" ({len(changed):,} differ)" if changed else ""
    inputs = {
        "Train rule": problem.trains,
        "Lateness allowed": readable(problem.max_lateness) if problem.trains == "fewest" else "–",
        "Transfer time": readable(problem.transfer),
        "Orders": orders,
        "Now": "–" if problem.now is None else form.show(problem.now),
        "Pinned trains": str(len({(r.ends, r.departure) for r in problem.plan_parts.pinned})),
    }
    for ride in problem.plan_parts.history:
        track = problem.tracks[problem.track_index[ride.ends]]
        if (delay := ride.arrival - ride.departure - track.running_time) > 0:
            inputs[f"{track.name}, {form.show(ride.departure)}"] = f"{form.span(delay)} late"
    for station, time in problem.transfers:
        inputs[f"Transfer time at {station}"] = readable(time)
    for track in problem.tracks:
        inputs[f"Link {' – '.join(sorted(track.ends))}"] = "single" if track.single else "double"
        if track.ends not in shared:
            continue
        for parameter in PARAMETERS.values():
            inputs[f"{parameter.label} on {track.name}"] = readable(getattr(track, parameter.field))
        inputs[f"Spare trains on {track.name}"] = str(problem.spare_on(track))
    for closure in problem.closures:
        when = f"{form.show(closure.start)} to {form.show(closure.end)}{_repeats(problem, closure)}"
        arrow = "⇄" if closure.both else "→"
        inputs[f"{closure.origin} {arrow} {closure.destination}, {when}"] = "closed"
    for slot in problem.slots:
        when = f"{form.show(slot.departure)}{_repeats(problem, slot)}"
        inputs[f"{slot.origin} → {slot.destination}, {when}"] = "slot"
    return inputs


def _repeats(problem: Problem, entry: Closure | Slot) -> str:
    form = problem.time_form
    every = f", every {interval_words(form, entry.every)}" if entry.every else ""
    return every + ("" if entry.until is None else f" until {form.show(entry.until)}")


def lateness_frame(schedules: Mapping[str, Schedule]) -> pd.DataFrame:
    """Each order's lateness in each schedule; empty where it has no such order."""
    columns = {
        name: pd.Series(unscaled(s.lateness, s.scale), [order.id for order in s.problem.orders])
        for name, s in schedules.items()
    }
    return pd.concat(columns, axis=1, sort=False)


def order_changes(before: Schedule, after: Schedule) -> pd.DataFrame:
    """The orders in both whose lateness differs, from the greatest gain to the greatest loss."""
    frame = lateness_frame({"lateness before": before, "lateness after": after}).dropna()
    frame["change"] = (frame["lateness after"] - frame["lateness before"]).round(6)
    changed = frame[frame["change"] != 0].sort_values("change", kind="stable")
    return changed.reset_index(names="order")


def comparison_frame(schedules: Mapping[str, Schedule], status: Mapping[str, str]) -> pd.DataFrame:
    """Figures, differing inputs and each order's lateness in one table, for export."""
    figures = figures_frame(schedules, status).set_index("scenario").astype(object).T
    inputs = input_differences({name: s.problem for name, s in schedules.items()})
    rows = [
        *(["figure", *row] for row in figures.itertuples()),
        *(["input", *row] for row in inputs.itertuples(index=False)),
        *(["lateness of order", *row] for row in lateness_frame(schedules).itertuples()),
    ]
    return pd.DataFrame(rows, columns=["part", "item", *schedules], dtype=object)
