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
from railsched.model.numbers import Number, count_of, readable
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
        name: str, words: Callable[[float], str] = readable, colour: str = "inverse"
    ) -> dict[str, Any]:
        if before is None:
            return {}
        difference: Number = round(getattr(figures, name) - getattr(before, name), 6)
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
        proof, meaning = _proof(result)
        st.metric("Best possible?", proof, help=meaning, width="content")
        finished = len(problem.orders) - figures.orders
        st.metric(
            "Late orders",
            f"{figures.late_orders:,} of {figures.orders:,}",
            help=f"Not counting {count_of(finished, 'finished order')}, whose wagons have all "
            "left on their last track."
            if finished
            else None,
            width="content",
            **change("late_orders"),
        )
        st.metric(
            "Total lateness",
            form.span(figures.total_lateness),
            width="content",
            **change("total_lateness", form.span),
        )
        st.metric(
            f"Trains, {figures.load_factor:.0%} full",
            f"{figures.trains:,}",
            help="A train counts once for each track that it runs on. The share is of the places "
            "that carry a wagon.",
            width="content",
            **change("trains", colour="off"),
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


def _proof(result: Result) -> tuple[str, str]:
    """How good the result is known to be, and what that means."""
    proven = result.status == "optimal"
    if result.train_bound is None:
        if proven:
            return "Proven optimal", "It is proven that no schedule has a lower maximum lateness."
        gap = summary.objective_span(result.schedule.problem, result.objective - result.lower_bound)
        bound = readable(result.lower_bound)
        return f"Within {gap}", f"Not proven optimal. No schedule can be below {bound}."
    if proven:
        return "Proven optimal", "It is proven that no plan this punctual has fewer trains."
    extra = result.train_count - result.train_bound
    return (
        f"Within {count_of(extra, 'train')}" if extra else "Not proven",
        f"No plan this punctual has fewer than {count_of(result.train_bound, 'train')}. "
        + ("One with that few may not exist." if extra else "A more punctual one may exist."),
    )
