"""Replay the paper's algorithms, step by step."""

import streamlit as st

from railsched.ui.frame import shell
from railsched.ui.walkthrough import replay, source, toolbar

shell.ensure()
with toolbar.bar():
    picked = source.pick()
    room_for_tools = toolbar.group("tools")
    with toolbar.group("aids"):
        toolbar.aids()
with st.container():
    viewing = replay.viewing(picked)
with room_for_tools:
    toolbar.tools(viewing)
replay.player(viewing)
