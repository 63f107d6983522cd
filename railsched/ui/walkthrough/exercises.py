"""The dialog in which a teacher makes exercises."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from railsched.analysis.replay.exercises import SIZES, TOPICS, Exercise, make_exercise
from railsched.charts.exercise_sheets import answers_page, sheets_page
from railsched.ui.session import modal
from railsched.ui.widgets import downloads

MOST_STUDENTS = 200
_SEED_HELP = (
    "The same choices and seed always give the same exercises. Whoever knows the seed can make "
    "the answers too, so choose your own."
)


@modal.dialog("Exercises", width="large")
def dialog(play: Callable[[Exercise], None]) -> None:
    """`play` is given the exercise that is to be opened in the player."""
    with st.container(horizontal=True):
        topic = st.selectbox(
            "It must show",
            list(TOPICS),
            format_func=lambda key: TOPICS[key].name,
            filter_mode=None,
            key="exercise-topic",
            persist_state="session",
            width=240,
        )
        orders = st.segmented_control(
            "Orders",
            SIZES,
            default=SIZES[0],
            required=True,
            key="exercise-orders",
            persist_state="session",
        )
        seed = _count("Seed", 10**9, _SEED_HELP)
        students = _count("Students", MOST_STUDENTS, "Each gets a sheet with a problem of its own.")
    progress, made = st.empty(), []
    for sheet in range(1, students + 1):
        progress.progress((sheet - 1) / students, f"Making sheet {sheet} of {students}")
        made.append(make_exercise(topic, orders, seed, sheet))
    progress.empty()

    stem = f"{topic}-{orders}-orders-seed-{seed}"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        downloads.print_button(partial(sheets_page, made))
        downloads.file_button("Sheets (HTML)", f"sheets-{stem}.html", partial(sheets_page, made))
        downloads.file_button(
            "Worked answers (HTML)", f"answers-{stem}.html", partial(answers_page, made)
        )
        shown = made[0]
        if students > 1:
            shown = made[st.selectbox("Sheet", range(1, students + 1), width=100) - 1]
        if st.button("Open in the player", icon=":material/play_arrow:"):
            play(shown)
            st.rerun()
    st.caption("Print gives a page for each student. The answers print from their own file.")
    st.iframe(sheets_page([shown]).decode(), height=400)


def _count(label: str, most: int, help_: str) -> int:
    key = f"exercise-{label.lower()}"
    return st.number_input(label, 1, most, help=help_, key=key, persist_state="session", width=150)
