"""The current scenario's result on a page: what is missing, progress, Stop and Keep searching."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

import streamlit as st

from railsched.model.errors import InputError
from railsched.model.numbers import readable
from railsched.model.problem import Problem, unconnected
from railsched.model.schedule import Result
from railsched.solver import engine
from railsched.ui.session import state
from railsched.ui.session.jobs import PROVEN, BatchJob, Results, SolveJob
from railsched.ui.widgets.text import say

_PATIENCE = 0.6  # Seconds. Most solves end sooner, and then no progress is ever shown.
_REDRAW = 3  # Seconds between redrawing the page with better results, so that it stays usable.
_OTHERS_LIMIT = 5


@dataclass
class _Solves:
    job: SolveJob | None = None
    finished: Results = field(default_factory=Results)

    def known(self, problem: Problem) -> Result | None:
        return self.finished.get(problem) or PROVEN.get(problem)


def _solves() -> _Solves:
    return state.kept("solves", _Solves)


def require_problem() -> Problem:
    """The scenario's problem. If there is none yet, say what is missing and end the page."""
    scenario = state.scenario()
    try:
        return scenario.problem
    except InputError as error:
        st.subheader("Nothing to schedule yet", anchor=False)
        say(str(error), "info")
    if not scenario.tracks or unconnected(scenario.graph):
        st.page_link(
            "pages/network.py",
            label="Go on drawing on the Network page",
            icon=":material/arrow_forward:",
        )
    else:
        st.page_link(
            "pages/orders.py",
            label="Upload, type or generate orders on the Orders page",
            icon=":material/arrow_forward:",
        )
    st.caption("Or pick an example, or upload your files, in the sidebar.")
    st.stop()


def cancel_stale() -> None:
    solves = _solves()
    if solves.job is None:
        return
    if solves.job.done.is_set() and solves.job.best:
        solves.finished.put(solves.job.best)
    try:
        stale = solves.job.problem != state.scenario().problem
    except InputError:
        stale = True
    if stale:
        solves.job.stop.set()
        solves.job = None


def current_result() -> Result:
    """The best result so far, with progress while there may be a better one."""
    problem, solves = require_problem(), _solves()
    slot = st.container()  # Always there, so that the chart below keeps its place and its zoom.
    if solves.job is None:
        if known := solves.known(problem):
            return known
        solves.job = SolveJob(problem)
    job = solves.job
    finished = job.done.wait(max(0, job.began + _PATIENCE - time.monotonic()))
    best = job.best
    with slot:
        if job.failure:
            say(job.failure, "error")
        elif not finished:
            with st.container(horizontal=True, vertical_alignment="center"):
                _progress(job, best, time.monotonic())
                st.button("Stop", icon=":material/stop:", on_click=job.stop.set, key="stop")
    if best is None:
        st.stop()
    return best


def is_searching() -> bool:
    job = _solves().job
    return bool(job and not job.done.is_set())


@st.fragment(run_every=0.5)
def _progress(job: SolveJob, shown: Result | None, drawn: float) -> None:
    best = job.best
    better = best and shown and best.objective < shown.objective
    if job.done.is_set() or (best and not shown) or (better and time.monotonic() > drawn + _REDRAW):
        st.rerun()
    spent = time.monotonic() - job.began
    text = "Looking for a first schedule"
    if best and best.status == "optimal":
        text = "The lateness is proven optimal; now looking for an earlier last arrival"
    elif best:
        text = (
            f"Searching: best so far {readable(best.objective)}, "
            f"and no schedule can beat {readable(best.lower_bound)}"
        )
    if not engine.is_compiled():
        text += ". The first minute after installing is slower, while the solver is compiled"
    st.progress(min(spent / job.limit, 1), f"{text} ({spent:.0f} of at most {job.limit} s)")


def keep_searching_button(result: Result) -> None:
    def go_on() -> None:
        _solves().job = SolveJob(result.schedule.problem, result)

    if not is_searching() and not (result.status == "optimal" and result.makespan_proven):
        aim = "an earlier last arrival" if result.status == "optimal" else "a better schedule"
        st.button(
            "Keep searching",
            on_click=go_on,
            help=f"Search another minute for {aim}, or a proof that there is none.",
        )


def other_result(problem: Problem) -> Result:
    """The result for a baseline or a saved scenario, after a short solve if need be."""
    solves = _solves()
    if solves.job and solves.job.best and solves.job.problem == problem:
        return solves.job.best
    if known := solves.known(problem):
        return known
    job = SolveJob(problem)
    with st.spinner("Solving the scenario to compare with"):
        job.done.wait(_OTHERS_LIMIT)
        job.stop.set()
        job.done.wait()
        if job.best:
            solves.finished.put(job.best)
    if job.best is None:
        say(job.failure or "", "error")
        st.stop()
    return job.best


def batch_progress(job: BatchJob, what: str) -> None:
    """Progress and Cancel while the batch runs. The page is drawn again as outcomes come in."""
    with st.container():
        if job.failure:
            say(job.failure, "error")
        elif not job.done.wait(max(0, job.began + _PATIENCE - time.monotonic())):
            with st.container(horizontal=True, vertical_alignment="center"):
                _batch_progress(job, what, len(job.outcomes), time.monotonic())
                st.button("Cancel", on_click=job.stop.set, key=f"cancel-{what}")


@st.fragment(run_every=0.5)
def _batch_progress(job: BatchJob, what: str, shown: int, drawn: float) -> None:
    solved, total = len(job.outcomes), len(job.variants)
    if job.done.is_set() or (solved > shown and time.monotonic() > drawn + _REDRAW):
        st.rerun()
    st.progress(solved / total, f"Solved {solved} of {total} {what}")
