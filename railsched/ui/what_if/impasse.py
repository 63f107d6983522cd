"""What a page shows when there is no schedule: why, who cannot travel, and what would mend it."""

from __future__ import annotations

from functools import partial

import streamlit as st

from railsched.analysis.cause.wording import listed, rules_words
from railsched.analysis.mending import Impasse, impasse_of
from railsched.analysis.ranking import Tried
from railsched.analysis.remedies import Effort
from railsched.model.errors import NoSchedule
from railsched.model.numbers import count_of
from railsched.model.scenario import Scenario
from railsched.ui.session import background
from railsched.ui.session.jobs import Job
from railsched.ui.what_if import remedy_list
from railsched.ui.widgets.text import say

_TIME_LIMIT = 4
_LISTED_ORDERS = 30


def show(scenario: Scenario, error: NoSchedule) -> None:
    problem = scenario.problem
    st.subheader("No schedule exists" if error.proven else "No schedule was found", anchor=False)
    say(str(error), "error")
    if orders := [problem.orders[problem.order_index[name]] for name in error.orders]:
        names = [f"{o.id} ({o.origin} → {o.destination})" for o in orders[:_LISTED_ORDERS]]
        more = len(orders) - len(names)
        say(f"Cannot travel: {listed(names + [count_of(more, 'other')] * bool(more))}.")

    def search(job: Job[Impasse]) -> Impasse:
        with job.turn():
            return impasse_of(problem, error, _TIME_LIMIT, job.stop)

    job = background.job("impasse", problem, search)
    background.progress(job, "Looking for what would mend it")
    if job.done.is_set() and job.value:
        _remedies(scenario, job.value)
    st.caption("Nothing is lost: your orders, slots and plan are as you left them, and Undo works.")


def _remedies(scenario: Scenario, found: Impasse) -> None:
    problem = scenario.problem
    if found.rules:
        say(f"No schedule can exist while {rules_words(problem, found.rules)}.")
    variants = [partial(remedy.apply, scenario) for remedy in found.remedies]
    job = background.batch("mending", problem, variants, _TIME_LIMIT, finish=True)
    st.markdown("**What would mend it?** Each of these changes gives a schedule.")
    background.progress(job, "changes")
    tried = [Tried(found.remedies[index], one) for index, one in sorted(job.outcomes.items())]
    tried.sort(key=lambda one: one.remedy.effort is Effort.BUILDING)
    remedy_list.show(problem, tried, None, "mending")
    if job.stop.is_set():
        st.button("Try them all again", on_click=partial(background.forget, "mending"))
    elif job.done.is_set() and not tried:
        say(
            "No single change mends it. Look over the closures and slots on the What-if page.",
            "info",
        )
