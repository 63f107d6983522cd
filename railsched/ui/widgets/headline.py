"""The headline figures, with their change from the pinned baseline."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from railsched.analysis import summary
from railsched.model.edits import same_axis
from railsched.model.errors import InputError
from railsched.model.numbers import Number, readable
from railsched.model.schedule import Result
from railsched.ui.session import solving, state


def baseline_result() -> Result | None:
    if baseline := state.work().baseline:
        with contextlib.suppress(InputError):
            return solving.other_result(baseline.problem)
    return None


def show(result: Result) -> None:
    problem, figures = result.schedule.problem, summary.figures_of(result.schedule)
    form, baseline = problem.time_form, baseline_result()
    before = summary.figures_of(baseline.schedule) if baseline else None

    def change(
        name: str,
        words: Callable[[float], str] = readable,
        factor: int = 1,
        colour: str = "inverse",
    ) -> dict[str, Any]:
        if before is None:
            return {}
        difference: Number = round(
            (getattr(figures, name) - getattr(before, name)) * factor, 1 if factor > 1 else 6
        )
        if not difference:
            return {"delta": "as baseline", "delta_color": "off", "delta_arrow": "off"}
        return {
            "delta": f"{'+' if difference > 0 else '-'}{words(abs(float(difference)))}",
            "delta_color": colour,
        }

    weighted = (
        " Each order's lateness is multiplied by its weight."
        if summary.is_weighted(problem)
        else ""
    )
    comparable = baseline is not None and same_axis(form, baseline.schedule.problem.time_form)
    with st.container(horizontal=True, horizontal_alignment="distribute", key="headline"):
        st.metric(
            summary.objective_name(problem),
            summary.objective_words(problem, figures.objective),
            help=f"How late the latest order is: its arrival minus its due time.{weighted}",
            width="content",
            **change("objective", partial(summary.objective_span, problem)),
        )
        proven = result.status == "optimal"
        st.metric(
            "Best possible?",
            "Proven optimal"
            if proven
            else f"Within {summary.objective_span(problem, result.objective - result.lower_bound)}",
            help="It is proven that no schedule has a lower maximum lateness."
            if proven
            else f"Not proven optimal. No schedule can be below {readable(result.lower_bound)}.",
            width="content",
        )
        st.metric(
            "Late orders",
            f"{figures.late_orders:,} of {len(problem.orders):,}",
            width="content",
            **change("late_orders"),
        )
        st.metric(
            "Trains", f"{figures.trains:,}", width="content", **change("trains", colour="off")
        )
        st.metric(
            "Load factor",
            f"{figures.load_factor:.0%}",
            help="The share of the trains' places that carry a wagon.",
            width="content",
            **change("load_factor", "{:g} points".format, 100, "off"),
        )
        st.metric(
            "Last arrival",
            form.show(figures.end),
            help="Proven the earliest among the optimal schedules."
            if result.makespan_proven
            else "The earliest found so far; it is not proven.",
            width="content",
            **(change("end", form.span) if comparable else {}),
        )
