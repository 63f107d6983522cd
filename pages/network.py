"""Draw the tree of stations."""

from functools import partial

import streamlit as st

from railsched.io.writers import network_frame
from railsched.model import edits
from railsched.model.errors import InputError
from railsched.model.numbers import count_of
from railsched.model.problem import require_connected
from railsched.ui.frame import shell
from railsched.ui.network import canvas, panel, tables
from railsched.ui.session import state
from railsched.ui.uploads.dialog import upload_dialog
from railsched.ui.widgets import downloads
from railsched.ui.widgets.text import say

shell.ensure()
scenario = state.scenario()

with st.container(horizontal=True, vertical_alignment="center"):
    blank = state.action(state.open_scenario, "starting from blank", edits.blank)
    st.button(
        "Start from blank",
        icon=":material/add:",
        on_click=blank,
        help="Your own work is set aside, in the sidebar's list.",
    )
    if st.button("Upload a network", icon=":material/upload:"):
        upload_dialog()
    network = partial(network_frame, scenario.tracks, transfers=scenario.transfers)
    downloads.csv_button("Network (CSV)", "network.csv", network)
    if scenario.tracks:
        page, label = (
            ("schedule", "See the schedule") if scenario.orders else ("orders", "Next: add orders")
        )
        st.page_link(f"pages/{page}.py", label=label, icon=":material/arrow_forward:")

drawing, beside = st.columns([3, 1])
with drawing:
    canvas.show()
    try:
        require_connected(scenario.graph)
        size = (
            f"{count_of(len(scenario.stations), 'station')} and "
            f"{count_of(len(scenario.tracks) // 2, 'link')}"
        )
        say(f"{size}. The tables below edit them too.", "quiet")
    except InputError as error:
        say(f"{error}.", "warning")
with beside:
    panel.show(scenario)
tables.show()
