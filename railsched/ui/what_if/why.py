"""Why an order is late, and what would help."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from railsched.analysis.cause import wording
from railsched.analysis.cause.search import Reason
from railsched.analysis.explain import journey
from railsched.analysis.ranking import Tried, is_as_wished, punctual_offer, ranked, shortlist
from railsched.analysis.remedies import FEWEST, UNCHANGED, Effort, remedies
from railsched.analysis.summary import figures_of, objective_span
from railsched.analysis.verdict import fewest_verdict
from railsched.charts.network_map import network_map
from railsched.charts.time_split import time_split_chart
from railsched.model.numbers import count_of
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.session import background, solving
from railsched.ui.what_if import remedy_list
from railsched.ui.what_if.advice import reason_of
from railsched.ui.what_if.roomy import tall
from railsched.ui.widgets.plots import pick_order
from railsched.ui.widgets.text import say, sentence

_TIME_LIMIT = 4
_LISTED_ORDERS = 200


def show(scenario: Scenario, result: Result) -> None:
    reason = None
    with st.container(gap="xsmall"):
        if solving.is_searching():
            st.caption(
                "The cause and its remedies follow the search above. Stop it to see them now."
            )
        else:
            reason = _cause_and_remedies(scenario, result)
    _time_split(scenario, result, reason if reason and reason.is_small else None)


def _cause_and_remedies(scenario: Scenario, result: Result) -> Reason | None:
    job, reason = reason_of(result)
    if job:
        background.progress(job, "Looking for the cause")
        if not job.done.is_set():
            return None
        if job.stop.is_set():
            st.button("Look for the cause again", on_click=partial(background.forget, "cause"))
            return None
        reason = job.value
    if reason and reason.is_small:
        say(wording.sentence(reason), "info")
        _proof(reason)
    elif reason:
        say(
            "Many rules together hold this schedule back; no small cause was found in time.", "info"
        )
    elif result.target is not None:
        say(fewest_verdict(result), "info")
    if not result.schedule.history.all():
        _remedies(scenario, result, reason)
    return reason


def _proof(reason: Reason) -> None:
    problem, rules = reason.schedule.problem, reason.rules
    if not rules:
        return
    parts = f"{count_of(len(rules), 'rule')} and {count_of(len(reason.orders), 'due time')}"
    with st.expander(f"The proof: {parts}", type="compact"):
        needed = (
            "Without any one of them, that is no longer so."
            if reason.minimal
            else "Time ran out before it was shown that each of them is needed."
        )
        say(f"With every other rule and due time lifted, these alone still force it. {needed}")
        gains = (reason.gains.get(rule) for rule in rules)
        table = {
            "Rule": [sentence(wording.rule_words(problem, rule)).rstrip(".") for rule in rules],
            "Lifting it alone gains": [
                "not known"
                if gain is None
                else objective_span(problem, gain)
                if gain
                else "nothing"
                for gain in gains
            ],
        }
        st.dataframe(pd.DataFrame(table), hide_index=True, row_height=28)
        ids = [problem.orders[index].id for index in reason.orders[:_LISTED_ORDERS]]
        more = len(reason.orders) - len(ids)
        say(f"Due times of: {wording.listed(ids + [f'{more:,} more'] * bool(more))}", "quiet")


def _remedies(scenario: Scenario, result: Result, reason: Reason | None) -> None:
    problem, now = scenario.problem, figures_of(result.schedule)
    # Without a proof, a change might get the credit for what more search finds anyway.
    found = [UNCHANGED] * (result.status != "optimal") + remedies(result.schedule, reason)
    variants = [partial(remedy.apply, scenario) for remedy in found]
    subject = problem, now, [remedy.label for remedy in found]
    job = background.batch("remedies", subject, variants, _TIME_LIMIT, True, result.schedule)
    aim = "save trains or gain time" if is_as_wished(problem, now) else "help"
    st.markdown(f"**What would {aim}?** Each change is solved on its own.")
    background.progress(job, "changes")
    tried = []
    for index, outcome in sorted(job.outcomes.items()):
        offer = punctual_offer(now, outcome.figures) if found[index] is FEWEST else None
        tried.append(Tried(offer or found[index], outcome))
    helpful = shortlist(problem, now, tried)
    remedy_list.show(problem, helpful, now, "helpful")
    if any(one.remedy.is_loop for one in helpful):
        st.caption(
            "A train that passes a new loop counts once here. "
            "After Apply, the headline counts it on both sections."
        )
    if job.stop.is_set():
        st.button("Try them all again", on_click=partial(background.forget, "remedies"))
    elif job.done.is_set() and not helpful:
        say("None of these single changes helps. Try a sweep of two at once.", "info")
    elif job.done.is_set() and _builds(tried) and not _builds(helpful):
        st.caption("No passing loop or second track that was tried helps on its own.")
    if rest := [one for one in ranked(problem, tried) if one not in helpful]:
        with st.expander(
            f"{count_of(len(rest), 'change')} with less gain, or none", type="compact"
        ):
            remedy_list.show(problem, rest, now, "idle")


def _builds(tried: list[Tried]) -> bool:
    return any(one.remedy.effort is Effort.BUILDING for one in tried)


def _time_split(scenario: Scenario, result: Result, reason: Reason | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Where the time goes**", width="content")
        picked = pick_order(result.schedule, "The latest order", 260)
    traced = journey(result.schedule, reason.orders[0] if reason and picked is None else picked)
    say(traced.sentence())
    split = time_split_chart(traced)
    height = f"clamp({split.layout.height}px, 100vh - 48rem, {140 + 60 * len(traced.route)}px)"
    left, right = st.columns([3, 2])
    with left:
        tall(split, "time-split", height, traced.order)
        total = scenario.time_form.span(traced.parts[-1].end - traced.parts[0].start)
        st.caption(f"The parts add up to the {total} from release to arrival.")
    with right:
        tall(network_map(scenario.stations, traced, reason), "map", height)
