"""Replay the paper's algorithms, step by step."""

import streamlit as st

from railsched.ui import frame, walkthrough

frame.ensure()
bar = st.container(horizontal=True, vertical_alignment="center")
with bar:
    scenario = walkthrough.pick_scenario()
with st.container():
    viewing = walkthrough.viewing(scenario)
with bar:
    walkthrough.tools(viewing)
walkthrough.player(viewing)
