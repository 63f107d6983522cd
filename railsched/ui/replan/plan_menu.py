"""The Replan menu."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from railsched.analysis.trains import trains_of
from railsched.model import replanning
from railsched.model.numbers import count_of
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result, Schedule
from railsched.model.timeform import DAY
from railsched.model.timetable import Ends
from railsched.ui.replan import dialogs
from railsched.ui.replan.desk import desk, typed_moment
from railsched.ui.session import state

_LISTED_TRAINS = 3000


def menu(result: Result, pick: Callable[[Ends, str], None]) -> None:
    """`pick` gets the track and the name of a train that the user looked up."""
    scenario, own = state.scenario(), desk()
    key, looking = f"replan-{own.menu_number}", own.upload is not None
    with st.popover("Replan", icon=":material/update:", key=key, disabled=looking):
        if not scenario.plan:
            st.caption(
                "Adopt the plan once it is in use. Later changes then keep as much of it as they "
                "can, and are listed against it.",
                width=420,
            )
            st.button("Adopt this plan", type="primary", on_click=_closing(partial(adopt, result)))
        _now_field(scenario, result)
        if scenario.plan:
            _train_finder(result.schedule, pick)
            with st.container(horizontal=True):
                _dialog_button("Add an order", "add")
                _dialog_button("Close a track", "block")
        with st.container(horizontal=True):
            _dialog_button("Upload a schedule", "upload")
        if pins := {(r.ends, r.train, r.departure) for r in scenario.plan_parts.pinned}:
            st.button(
                f"Unpin {count_of(len(pins), 'train')}",
                on_click=_closing(partial(state.edit, "unpinning all", replanning.unpin_all)),
            )
        let_go_button()
    if wanted := st.session_state.pop("replan-dialog", None):
        dialogs.BY_TITLE[wanted]()


def let_go_button() -> None:
    scenario = state.scenario()
    if scenario.plan or scenario.now is not None:
        st.button(
            "Let go of the plan",
            help='Forget the adopted plan, its pins and "now", and plan afresh.',
            on_click=_closing(partial(state.edit, "letting go of the plan", replanning.let_go)),
        )


def adopt(result: Result) -> None:
    state.edit("adopting the plan", lambda s: replanning.adopt(s, result.schedule))


def _now_field(scenario: Scenario, result: Result) -> None:
    form, now = scenario.time_form, scenario.now
    releases = sorted(order.release for order in scenario.orders)
    # A time without its day is taken to lie ahead, unless it corrects the last few hours.
    near = (releases[0] if now is None else now) + DAY // 3

    def set_now(text: str) -> None:
        def change(latest: Scenario) -> Scenario:
            moment = typed_moment(text, latest, near) if text.strip() else None
            return replanning.set_now(latest, result.schedule, moment)

        if (text.strip() or now is not None) and state.edit('moving "now"', change):
            _close_menu()

    st.text_input(
        "Now",
        placeholder=f"e.g. {form.show(releases[len(releases) // 2])}",
        help="Trains that left before this time stay as they ran, and no other leaves before it. "
        "Type a time and press Enter.",
        width=420,
        **state.bound("now", "" if now is None else form.show(now), set_now),
    )


def _train_finder(schedule: Schedule, pick: Callable[[Ends, str], None]) -> None:
    trains, problem = trains_of(schedule), schedule.problem
    listed = trains.next_to_arrive()[:_LISTED_TRAINS]
    times = schedule.written(trains.departure[listed], for_screen=True)
    options = {}
    for index, time in zip(listed.tolist(), times.tolist(), strict=True):
        track, name = problem.tracks[trains.track[index]], trains.names[index]
        options[f"{name}, {track.name}, {time}"] = track.ends, name

    def choose(label: str | None) -> None:
        if label in options:
            pick(*options[label])
            _close_menu()

    key = f"find-train-{desk().menu_number}"
    st.selectbox(
        "Delay, move or pin a train",
        list(options),
        None,
        placeholder="Type its name, or click it in the chart",
        filter_mode="contains",
        width=420,
        key=key,
        on_change=state.on_news(key, None, choose),
    )


def _dialog_button(title: str, icon: str) -> None:
    def ask() -> None:
        st.session_state["replan-dialog"] = title

    st.button(title, icon=f":material/{icon}:", on_click=_closing(ask))


def _closing(act: Callable[[], object]) -> Callable[[], None]:
    def call() -> None:
        act()
        _close_menu()

    return call


def _close_menu() -> None:
    desk().menu_number += 1
