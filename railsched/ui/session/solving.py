"""The current scenario's result on a page: what is missing, progress, Stop and Keep searching."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from railsched.model.errors import InputError, NoSchedule
from railsched.model.numbers import count_of, readable
from railsched.model.problem import Problem, unconnected
from railsched.model.schedule import Result
from railsched.solver.compiled import loader
from railsched.solver.solve import solve
from railsched.ui.session import background, modal, state
from railsched.ui.session.ending import EndOfPage
from railsched.ui.session.jobs import Job
from railsched.ui.session.results import PROVEN, Results
from railsched.ui.session.turns import TURNS
from railsched.ui.widgets.text import say

_FIRST_LIMIT, _FURTHER_LIMIT, _OTHERS_LIMIT = 30, 60, 5
_UNCOMPILED_LIMIT = 120  # It should outlast the compiler, whose code takes over in mid-search.


class _SolveJob(Job[Result]):
    """Solves `problem`, going on from `start` if there is one. `value` is the best so far."""

    def __init__(self, problem: Problem, limit: float, start: Result | None) -> None:
        self.problem, self.limit = problem, limit
        super().__init__(partial(self._solve, id(background.interests())), start)

    def _solve(self, tab: int, _: Job[Result]) -> Result:
        start = self.value
        with TURNS.urgent(tab):
            best = solve(
                self.problem,
                self.limit,
                prove_makespan=bool(start and start.status == "optimal"),
                start=start,
                on_progress=partial(setattr, self, "value"),
                stop=self.stop,
            )
        if best.status == "optimal" and not self.stop.is_set():
            PROVEN.put(best)
        return best


@dataclass
class _Solves:
    job: _SolveJob | None = None
    finished: Results = field(default_factory=Results)

    def known(self, problem: Problem) -> Result | None:
        return self.finished.get(problem) or PROVEN.get(problem)

    def search(self, problem: Problem, limit: float, start: Result | None = None) -> _SolveJob:
        self.job = background.interests().want(
            "solve", problem, lambda reached: _SolveJob(problem, limit, reached or start)
        )
        return self.job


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
    raise EndOfPage


def tend() -> None:
    """Keep the search going, whatever page is open, for as long as its scenario is in hand."""
    try:
        problem = state.scenario().problem
    except InputError:
        problem = None
    # Work on an earlier result would slow the solve that replaces it.
    background.interests().drop_if(
        lambda subject: isinstance(subject, Result) and subject.schedule.problem != problem
    )
    solves = _solves()
    job = solves.job
    if job is None:
        return
    if job.done.is_set() and job.value and not job.dropped:
        solves.finished.put(job.value)
    if problem is not None and job.problem == problem:
        solves.search(problem, job.limit)
    else:
        background.forget("solve")
        solves.job = None


def current_result() -> Result:
    """The best result so far, with progress while there may be a better one.

    Raises `NoSchedule` if there is none. The frame explains it, unless the page does.
    """
    problem, solves = require_problem(), _solves()
    slot = st.container()  # Always there, so that the chart below keeps its place and its zoom.
    if solves.job is None and (known := solves.known(problem)):
        return known
    limit = _FIRST_LIMIT if loader.is_compiled() else _UNCOMPILED_LIMIT
    job = solves.job or solves.search(problem, limit)
    finished = job.is_quick()
    best = job.value
    if isinstance(job.error, NoSchedule):
        raise job.error.with_traceback(None)
    with slot:
        if job.failure:
            say(job.failure, "error")
        elif not finished:
            with st.container(horizontal=True, vertical_alignment="center"):
                _progress(job, best, time.monotonic())
                st.button("Stop", icon=":material/stop:", on_click=job.stop.set, key="stop")
    if best is None:
        raise EndOfPage
    return best


def take_over(result: Result) -> None:
    """Show a result that was found elsewhere, and go on searching from it unless it is proven."""
    solves = _solves()
    background.forget("solve")
    solves.job = None
    if result.status == "optimal":
        solves.finished.put(result)
    else:
        solves.search(result.schedule.problem, _FIRST_LIMIT, result)


def is_searching() -> bool:
    job = _solves().job
    return bool(job and not job.done.is_set())


@st.fragment(run_every=0.5)
def _progress(job: _SolveJob, shown: Result | None, drawn: float) -> None:
    best = job.value
    better = best and shown and _standing(best) < _standing(shown)
    # The first results improve the most, so they are replaced the soonest.
    due = time.monotonic() > drawn + min(drawn - job.began, background.REDRAW)
    if job.done.is_set() or (best and not shown) or (better and due):
        modal.redraw()
    spent = time.monotonic() - job.began
    text = _progress_words(best)
    if not loader.is_compiled():
        text += ". The first minute after installing is slower, while the solver is compiled"
    st.progress(min(spent / job.limit, 1), f"{text} ({spent:.0f} of at most {job.limit} s)")


def _standing(result: Result) -> tuple[float, ...]:
    if result.target is None:
        return result.objective, -result.lower_bound
    return max(result.objective, result.target), result.train_count, -(result.train_bound or 0)


def _progress_words(best: Result | None) -> str:
    if best is None:
        return "Looking for a first schedule"
    if best.train_bound is not None:
        trains = count_of(best.train_count, "train")
        if best.status == "optimal":
            return f"No plan has fewer than {trains}; now looking for less lateness with them"
        return f"Searching: best so far {trains}, and no plan has fewer than {best.train_bound:,}"
    if best.status == "optimal":
        return "The lateness is proven optimal; now looking for an earlier last arrival"
    return (
        f"Searching: best so far {readable(best.objective)}, "
        f"and no schedule can beat {readable(best.lower_bound)}"
    )


def keep_searching_button(result: Result | None) -> None:
    """Without a result, it is for a search that ran out of time before it found any."""

    def go_on() -> None:
        background.forget("solve")
        _solves().search(problem, _FURTHER_LIMIT, result)

    problem = state.scenario().problem
    if result is None:
        aim = "a schedule"
    elif result.status != "optimal":
        aim = "a better schedule" if result.target is None else "a plan with fewer trains"
    else:
        aim = (
            "" if result.makespan_proven or result.target is not None else "an earlier last arrival"
        )
    if aim and not is_searching():
        st.button(
            "Keep searching",
            on_click=go_on,
            help=f"Search another minute for {aim}, or a proof that there is none.",
        )


def other_result(problem: Problem) -> Result:
    """The result for a baseline or a saved scenario, after a short solve if need be.

    Raises `InputError` if it has none.
    """
    solves = _solves()
    if solves.job and solves.job.value and solves.job.problem == problem:
        return solves.job.value
    if known := solves.known(problem):
        return known
    job = background.interests().want(
        "other", problem, lambda reached: _SolveJob(problem, _OTHERS_LIMIT, reached)
    )
    with st.spinner("Solving the scenario to compare with"):
        job.wait()
    if job.value is None:
        raise job.error or InputError(job.failure or "")
    if not job.dropped:
        solves.finished.put(job.value)
    return job.value


def require_schedule(problem: Problem) -> None:
    """Raise `NoSchedule` unless a short search finds one. It ends with the first that it finds."""
    solves = _solves()
    if solves.known(problem):
        return
    job = _SolveJob(problem, _OTHERS_LIMIT, None)
    while not job.is_quick() and job.value is None:
        job.wait(0.05)
    job.drop()
    if job.value is None:
        raise job.error or InputError(job.failure or "")
    if not job.dropped and job.value.status == "optimal":
        solves.finished.put(job.value)
