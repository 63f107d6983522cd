"""The sidebar: the scenario, undo and redo, and k, α, δ, p and the train rule."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from railsched.io.examples import EXAMPLES, example
from railsched.io.source import File
from railsched.io.storage import scenario_file
from railsched.model.scenario import Scenario
from railsched.model.workspace import Workspace
from railsched.ui.frame import tuning
from railsched.ui.session import saving, state
from railsched.ui.uploads.dialog import upload_dialog
from railsched.ui.uploads.picker import uploaded
from railsched.ui.widgets.text import file_stem, unmarked


def show() -> None:
    scenario = state.scenario()
    _scenario_controls(scenario)
    if not scenario.tracks:
        st.caption("Once the network has a link, its train size and times can be tuned here.")
        return
    tuning.show(scenario)


def _scenario_list(scenario: Scenario) -> None:
    makers: dict[str, Callable[[], Scenario]] = {
        title: partial(example, name) for name, title in EXAMPLES.items()
    }
    # An edited example is listed apart, so that picking the original starts it afresh.
    edited = scenario.name in makers and scenario != makers[scenario.name]()
    shown = f"{scenario.name} (edited)" if edited else scenario.name
    work = state.work()
    for saved in work.saved:
        if saved != scenario:
            clashes = saved.name in makers or saved.name == shown
            makers[saved.name + " (saved)" * clashes] = partial(work.find, saved.name)

    def open_it(title: str | None) -> None:
        if title in makers:
            state.open_scenario(f"opening {title}", makers[title])

    options = list(dict.fromkeys([*makers, shown]))
    st.selectbox(
        "Scenario or example",
        options,
        options.index(shown),
        help="Pick an example or a saved scenario. Your own work is set aside in this list. The "
        "Iron Ore Line and the Ofoten Line have real stations; their speeds, trains and orders "
        "are made up.",
        **state.binding("example", shown, open_it),
    )


def _scenario_controls(scenario: Scenario) -> None:
    _scenario_list(scenario)
    workspace = state.session().workspace
    with st.container(horizontal=True, gap="xsmall"):
        if st.button(
            "Upload", icon=":material/upload:", help="Upload your own network and orders."
        ):
            upload_dialog()
        with st.popover("File"):
            _file_menu(scenario)
    with st.container(horizontal=True, gap="xsmall"):
        for name, move, edits_made in (
            ("Undo", Workspace.undo, workspace.past),
            ("Redo", Workspace.redo, workspace.future),
        ):
            st.button(
                name,
                icon=f":material/{name.lower()}:",
                disabled=not edits_made,
                help=f"{name} {unmarked(edits_made[-1].label)}" if edits_made else None,
                on_click=state.action(state.update, move),
                key=name.lower(),
                width="stretch",
            )


def _file_menu(scenario: Scenario) -> None:
    def open_file(file: File) -> None:
        state.open_scenario(f"opening {file.name}", partial(scenario_file.from_file, file))

    saving.caption()
    st.download_button(
        "Save scenario file",
        partial(scenario_file.to_bytes, scenario),
        f"{file_stem(scenario.name)}.json",
        "application/json",
        icon=":material/download:",
        on_click="ignore",
    )
    uploaded("Open a scenario file", "scenario-file", ["json"], open_file)
