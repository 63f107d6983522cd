"""What a page shows when there is no schedule: why, who cannot travel, and what would mend it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import pandas as pd
import streamlit as st

from railsched.analysis.cause.wording import rules_words
from railsched.analysis.mending import Impasse, impasse_of
from railsched.analysis.ranking import Tried
from railsched.analysis.remedies import Effort
from railsched.model.errors import NoSchedule
from railsched.model.numbers import count_of
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario
from railsched.ui.session import background
from railsched.ui.session.jobs import Job
from railsched.ui.what_if import remedy_list
from railsched.ui.widgets.text import say

_TIME_LIMIT = 4


def show(scenario: Scenario, error: NoSchedule) -> None:
    problem = scenario.problem
    say(str(error), "error")
    if error.orders:
        with st.expander(f"{count_of(len(error.orders), 'order')} cannot travel", type="compact"):
            st.dataframe(_orders_frame(problem, error.orders), hide_index=True, row_height=28)

    def search(job: Job[Impasse]) -> Impasse:
        with job.turn():
            return impasse_of(scenario, error, _TIME_LIMIT, job.stop)

    job = background.job("impasse", problem, search)
    background.progress(job, "Looking for what would mend it")
    if job.done.is_set() and job.value:
        _remedies(scenario, job.value)
    st.caption("Nothing is lost: your orders, slots and plan are as you left them, and Undo works.")


def _orders_frame(problem: Problem, ids: Sequence[str]) -> pd.DataFrame:
    orders = (problem.orders[problem.order_index[name]] for name in ids)
    when = problem.time_form.show
    return pd.DataFrame(
        [(o.id, o.origin, o.destination, o.wagons, when(o.release)) for o in orders],
        columns=["order", "origin", "destination", "wagons", "release"],
    )


def _remedies(scenario: Scenario, found: Impasse) -> None:
    problem = scenario.problem
    if len(found.rules) > 1:
        say(f"No schedule can exist while {rules_words(problem, found.rules)}.")
    variants = [partial(remedy.apply, scenario) for remedy in found.remedies]
    job = background.batch("mending", problem, variants, _TIME_LIMIT, finish=True)
    st.markdown("**What would mend it?** Each of these changes gives a schedule.")
    background.progress(job, "changes")
    tried = [Tried(found.remedies[index], one) for index, one in sorted(job.outcomes.items())]
    tried.sort(key=lambda one: list(Effort).index(one.remedy.effort))
    remedy_list.show(problem, tried, None, "mending")
    if job.stop.is_set():
        st.button("Try them all again", on_click=partial(background.forget, "mending"))
    elif job.done.is_set() and not tried:
        say(
            "No single change mends it. Look over the closures and slots on the What-if page.",
            "info",
        )
