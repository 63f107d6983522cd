"""Replay the paper's algorithms, step by step."""

import streamlit as st

from railsched.ui.frame import shell
from railsched.ui.walkthrough import replay, source

shell.ensure()
bar = st.container(horizontal=True, vertical_alignment="center", gap="xsmall")
with bar:
    picked = source.pick()
with st.container():
    viewing = replay.viewing(picked)
with bar:
    replay.tools(viewing)
replay.player(viewing)
