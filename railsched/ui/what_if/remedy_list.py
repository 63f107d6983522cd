"""Solved remedies, each with its effect, its cost and a button."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

import streamlit as st

from railsched.analysis.ranking import Tried, is_as_wished
from railsched.analysis.remedies import Remedy
from railsched.analysis.summary import Figures, objective_name, objective_words
from railsched.model.numbers import Number, readable
from railsched.model.problem import Problem
from railsched.model.schedule import Result
from railsched.ui.session import solving, state

_STYLE = Path(__file__).with_name("remedy_list.css")


def show(problem: Problem, tried: Sequence[Tried], now: Figures | None, key: str) -> None:
    """Each figure has its change from `now` beside it. Kinds of effort get a heading each."""
    names = objective_name(problem), "Late orders", "Total lateness", "Trains"
    st.html(_STYLE)
    with st.container(gap=None, key=f"remedies-{key}"):
        effort = None
        for number, (remedy, outcome) in enumerate(tried):
            if remedy.effort is not effort:
                effort = remedy.effort
                heads = "".join(f"<span>{name}</span>" for name in names)
                st.html(f'<div class="remedy head"><span>{effort.value}</span>{heads}</div>')
            cells = "".join(
                f'<span data-name="{name}">{cell}</span>'
                for name, cell in zip(names, _cells(problem, outcome.figures, now), strict=True)
            )
            notes = [] if outcome.proven else ["best found, not proven"]
            if outcome.result and outcome.result.train_count != outcome.figures.trains:
                notes.append(f"{outcome.result.train_count:,} trains if counted on each section")
            aside = f" <small>({'; '.join(notes)})</small>" if notes else ""
            with st.container(
                horizontal=True, vertical_alignment="center", wrap=False, key=f"row-{key}-{number}"
            ):
                st.html(
                    f'<div class="remedy"><span>{escape(remedy.label)}{aside}</span>{cells}</div>'
                )
                st.button(
                    "Apply",
                    key=f"apply-{remedy.label}",  # Rows move while others are being solved.
                    on_click=state.action(_apply, remedy, outcome.result),
                )


def _apply(remedy: Remedy, result: Result | None) -> None:
    """The page then shows the very plan whose figures were promised."""
    if state.edit(f"“{remedy.label}”", remedy.apply) and result:
        solving.take_over(result)


def _cells(problem: Problem, then: Figures, now: Figures | None) -> list[str]:
    """A rise is marked in what counts most: the trains if the lateness is as wished, else that."""
    frugal = now is not None and is_as_wished(problem, now)

    def cell(name: str, words: Callable[[Number], str]) -> str:
        value = getattr(then, name)
        change = value - getattr(now, name) if now else 0
        tone = "better" if change < 0 else "worse" if (name == "trains") == frugal else ""
        beside = f' <small class="{tone}">{"+" * (change > 0)}{readable(change)}</small>'
        return words(value) + (beside if change else "")

    return [
        cell("objective", lambda value: objective_words(problem, value)),
        cell("late_orders", readable),
        cell("total_lateness", problem.time_form.span),
        cell("trains", readable),
    ]
