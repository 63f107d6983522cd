"""The chart with the sentence above it. Both gain the proven cause when it has been found."""

from __future__ import annotations

import time

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.errors import StreamlitAPIException

from railsched.analysis.explain import Journey, journey
from railsched.analysis.verdict import fewest_verdict, is_on_target
from railsched.ui.schedule import chart, picked_train, views
from railsched.ui.schedule.toolbar import GANTT, TIME_DISTANCE, Choice
from railsched.ui.session import state
from railsched.ui.what_if.advice import Advice, advice
from railsched.ui.widgets.text import say

# Streamlit's `run_every` ends only with a run of the whole page, which would close an open dialog.
# It keeps quiet after a click on a link: a request from the page that was left blanks the next one.
_ASK_AGAIN = """
export default function ({ parentElement: root, setTriggerValue }) {
  const clicked = (event) => event.target.closest?.("a") && (root.quietUntil = Date.now() + 10000);
  const ask = () => (Date.now() < root.quietUntil ? wait() : setTriggerValue("due", true));
  const wait = () => (root.timer = setTimeout(ask, 600));
  root.end?.();
  root.end = () => {
    clearTimeout(root.timer);
    removeEventListener("click", clicked, true);
  };
  addEventListener("click", clicked, true);
  wait();
  return root.end;
}
"""


@st.fragment(key="explained")
def show(subject: chart.Subject, choice: Choice, above: DeltaGenerator) -> None:
    """Draws the chart, if the view has one, and writes the sentence and the offer `above` it."""
    result = subject.result
    uploaded = subject.schedule is not result.schedule
    found = Advice() if uploaded else advice(result)
    followed = choice.followed
    traced = journey(result.schedule, found.order if followed is None else followed)
    marked = subject._replace(marks=(*found.marks, *subject.marks))
    if choice.view == GANTT:
        first = [*picked_train.tracks(result.schedule), *found.tracks]
        first += (mark.track for mark in subject.marks)
        tracks = choice.tracks or views.leading_tracks(result.schedule, traced, first=first)
        chart.gantt(marked, tracks, followed)
    elif choice.view == TIME_DISTANCE:
        chart.time_distance(marked, chart.route_choice(traced, followed), traced.order)
    if uploaded:
        return
    with above:
        _sentence(subject, traced, found, followed is not None)
        if result.objective > 0:
            _way_on(found)
    if found.pending:
        with st.container(key="waiting"):
            _wait(subject, found)


def _sentence(subject: chart.Subject, traced: Journey, found: Advice, following: bool) -> None:
    result = subject.result
    if following:
        say(traced.sentence(), "info")
    elif result.target is None:
        say(found.sentence or traced.sentence(), "info")
    elif is_on_target(result):
        say(fewest_verdict(result), "good")
    else:
        say(f"{fewest_verdict(result)} {found.sentence or ''}".strip(), "warning")


def _way_on(found: Advice) -> None:
    def accept() -> None:
        if found.offer:
            state.edit("changing the train rule", found.offer.apply)
            st.rerun()

    if found.offer:
        st.button(
            found.offer.label,
            icon=":material/check_circle:",
            help="Changes the train rule to Fewest. The What-if page has other remedies.",
            on_click=accept,
            key="offer",
        )
    else:
        st.page_link("pages/what_if.py", label="What would help?", icon=":material/arrow_forward:")


@st.fragment
def _wait(subject: chart.Subject, shown: Advice) -> None:
    def look() -> None:
        if advice(subject.result) != shown:
            try:
                st.rerun("explained")
            except StreamlitAPIException:  # The page was left meanwhile.
                st.rerun()

    timer = st.components.v2.component("railsched_timer", js=_ASK_AGAIN)
    timer(key="timer", data=time.monotonic(), on_due_change=look)
