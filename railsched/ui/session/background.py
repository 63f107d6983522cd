"""Background work on a page. Ask for it in every run that shows it; otherwise it ends."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from railsched.model.scenario import Scenario
from railsched.model.schedule import Schedule
from railsched.ui.session import modal, state
from railsched.ui.session.interest import Interests
from railsched.ui.session.jobs import BatchJob, Job
from railsched.ui.widgets.text import say, unmarked

_T = TypeVar("_T")
REDRAW = 3  # Seconds between redrawing the page with better results, so that it stays usable.


def interests() -> Interests:
    def make() -> Interests:
        context = get_script_run_ctx()
        if context is None or not runtime.exists():
            return Interests(lambda: True)
        server, tab = runtime.get_instance(), context.session_id
        return Interests(lambda: bool(server.is_active_session(tab)))

    return state.kept("interests", make)


def job(name: str, subject: object, work: Callable[[Job[_T]], _T]) -> Job[_T]:
    """This tab's job of that name, started anew whenever `subject` differs from the last one.

    If it was dropped half-way, `work` runs again and finds in `job.value` what it had put there.
    """
    return interests().want(name, subject, lambda reached: Job(work, reached))


def batch(
    name: str,
    subject: object,
    variants: Sequence[Callable[[], Scenario]],
    time_limit: float,
    finish: bool = False,
    like: Schedule | None = None,
) -> BatchJob:
    """`job`, for solving many scenarios. A dropped batch goes on with those that are left."""
    return interests().want(
        name, subject, lambda known: BatchJob(variants, time_limit, finish, known, like)
    )


def forget(name: str) -> None:
    """End the job, so that asking for it starts afresh."""
    interests().forget(name)


def progress(running: Job[Any], what: str, cancel: bool = True) -> None:
    """Progress and Cancel while a job runs. The page is drawn again as its value changes.

    `what` names a batch's members ("points"), or says what any other job is doing.
    """
    with st.container():
        if not running.is_quick():
            with st.container(horizontal=True, vertical_alignment="center"):
                _progress(running, what, running.value, time.monotonic())
                if cancel:
                    st.button("Cancel", on_click=running.stop.set, key=f"cancel-{what}")
        elif running.failure:
            say(running.failure, "error")


@st.fragment(run_every=0.5)
def _progress(running: Job[Any], what: str, shown: object, drawn: float) -> None:
    if running.done.is_set() or (running.value is not shown and time.monotonic() > drawn + REDRAW):
        modal.redraw()
    if isinstance(running, BatchJob):
        what = f"Solved {len(running.value or ())} of {len(running.variants)} {what}"
    if running.share or isinstance(running, BatchJob):
        st.progress(min(running.share, 1.0), unmarked(what))
    else:
        say(f"{what}…", "quiet")
