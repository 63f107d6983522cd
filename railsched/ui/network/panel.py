"""The panel beside the canvas, for the selected station or link."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from railsched.analysis.traffic import orders_touching
from railsched.model import edits
from railsched.model.names import clean
from railsched.model.numbers import count_of, readable
from railsched.model.scenario import PARAMETERS, TRAIN_SIZE, Parameter, Scenario
from railsched.model.timeform import TimeForm
from railsched.model.timetable import Ends
from railsched.ui.network import canvas
from railsched.ui.session import state
from railsched.ui.widgets.text import say


def show(scenario: Scenario) -> None:
    things = {f"Station {station.name}": [station.name] for station in scenario.stations}
    things |= {f"Link {t.origin} – {t.destination}": list(t.ends) for t in scenario.tracks[::2]}
    names = canvas.selected()
    label = next((label for label, own in things.items() if set(own) == set(names)), None)
    st.selectbox(
        "Selected",
        list(things),
        placeholder="Click a station or link",
        **state.bound_pick("selected", label, lambda chosen: canvas.select(things.get(chosen, []))),
    )
    if len(names) == 1:
        _station(scenario, names[0])
    elif label:
        _link(scenario, *things[label])
    else:
        st.caption(
            "Select a station to rename or delete it. "
            "Select a link to set its values, make it single track, split it or delete it."
        )


def unit_word(form: TimeForm) -> str:
    return "the orders' own units" if form.kind == "number" else "minutes"


def _station(scenario: Scenario, name: str) -> None:
    def rename(new: str) -> None:
        if state.edit(f"renaming {name}", lambda s: edits.rename_station(s, name, new)):
            canvas.select([clean(new)])

    st.text_input(
        "Name", help="Its orders are renamed with it.", **state.bound("station-name", name, rename)
    )
    own_time = dict(scenario.transfers).get(name)
    time = None if own_time is None else float(own_time)
    binding = state.binding(
        "station-transfer",
        time,
        lambda new: state.edit(
            f"changing the transfer time at {name}", lambda s: edits.set_transfer(s, name, new)
        ),
    )
    st.session_state[binding["key"]] = time
    st.number_input(
        f"Own transfer time ({scenario.time_form.unit})",
        0.0,
        step=1.0,
        format="%g",
        placeholder=f"as elsewhere: {readable(scenario.transfer)}",
        help="The time that a wagon needs here before it can go on. At a passing loop it is 0.",
        value=None,  # Only a field with no default can be emptied.
        **binding,
    )
    own = sum(name in (order.origin, order.destination) for order in scenario.orders)
    passing = max(orders_touching(scenario, [name]) - own, 0)
    if name in scenario.loops and not own:
        st.button(
            "Remove the loop",
            icon=":material/remove:",
            on_click=partial(canvas.remove_loop, name),
            help="Joins its two sections into one link.",
        )
    st.button("Delete station", icon=":material/delete:", on_click=partial(canvas.delete, [name]))
    effects = [f"removes {count_of(own, 'order')} starting or ending here"] if own else []
    effects += (
        [f"cuts the route of {count_of(passing, 'order')} passing through"] if passing else []
    )
    if effects:
        say(f"Deleting it {', and '.join(effects)}.", "quiet")


def _link(scenario: Scenario, a: str, b: str) -> None:
    single = any(track.single for track in scenario.tracks if track.ends == (a, b))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.toggle(
            "Single track",
            help="Opposing trains cannot be under way at once. They meet at stations.",
            **state.bound("link-single", single, partial(canvas.set_single, a, b)),
        )
        if single and not edits.is_all_single(scenario):
            everywhere = state.action(state.edit, "making every link single", edits.all_single)
            st.button(":primary[All links too]", type="tertiary", on_click=everywhere)
    directions = {
        "Both directions": [(a, b), (b, a)],
        f"{a} → {b}": [(a, b)],
        f"{b} → {a}": [(b, a)],
    }
    on = directions[
        st.selectbox(
            "Direction", list(directions), key=f"direction-{a}-{b}", label_visibility="collapsed"
        )
    ]
    with st.container(horizontal=True, gap="xsmall"):
        for parameter in reversed(PARAMETERS.values()):
            values = {
                getattr(track, parameter.field) for track in scenario.tracks if track.ends in on
            }
            kind = int if parameter is TRAIN_SIZE else float
            st.number_input(
                parameter.label,
                step=kind(1),
                format="%d" if kind is int else "%g",
                placeholder="differs",
                width=108,
                **state.bound(
                    f"link-{parameter.key}",
                    kind(values.pop()) if len(values) == 1 else None,
                    _setter(parameter, on),
                ),
            )
    notes = [f"Times in {unit_word(scenario.time_form)}."]
    if set(on) & set(scenario.following):
        notes.append("Until set, δ is twice p.")
    say(" ".join(notes), "quiet")
    _splitting(a, b, single)
    st.button("Delete link", icon=":material/delete:", on_click=partial(canvas.delete, [a, b]))
    if scenario.orders:
        say(f"Used by {count_of(orders_touching(scenario, [a, b]), 'order')}.", "quiet")


def _splitting(a: str, b: str, single: bool) -> None:
    def insert() -> None:
        name = edits.free_name(state.scenario())
        if state.edit("inserting a station", lambda s: edits.insert_station(s, a, b, name)):
            canvas.select([name])
            canvas.refit()

    def add_loops() -> None:
        count = st.session_state.get("loops", 1)
        if state.edit("adding passing loops", lambda s: edits.add_loops(s, a, b, count)):
            canvas.refit()

    if single:
        with (
            st.form("loops-form", border=False),
            st.container(horizontal=True, gap="xsmall", wrap=False),
        ):
            st.number_input(
                "Passing loops",
                1,
                edits.MOST_LOOPS,
                key="loops",
                label_visibility="collapsed",
                width=56,
            )
            st.form_submit_button(
                "Add passing loops",
                on_click=add_loops,
                help="Splits the link into equal sections, between which trains can meet.",
            )
    st.button(
        "Insert a station",
        icon=":material/add:",
        on_click=insert,
        help="Splits the link, sharing out its p and δ.",
    )


def _setter(parameter: Parameter, on: list[Ends]) -> Callable[[float | None], None]:
    def change(value: float | None) -> None:
        if value is not None:
            state.edit(
                f"changing {parameter.symbol}",
                lambda s: edits.set_value(s, parameter.field, value, on),
            )

    return change
