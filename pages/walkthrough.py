"""Replay the paper's algorithms, step by step."""

import streamlit as st

from railsched.ui.frame import shell
from railsched.ui.walkthrough import replay

shell.ensure()
bar = st.container(horizontal=True, vertical_alignment="center")
with bar:
    scenario = replay.pick_scenario()
with st.container():
    viewing = replay.viewing(scenario)
with bar:
    replay.tools(viewing)
replay.player(viewing)
