"""A chart that fills the window's height, and whose points can be clicked."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from railsched.ui.session import state
from railsched.ui.widgets.plots import plot

_STYLE = """<style>[data-testid="stLayoutWrapper"]:has(> [class*="st-key-tall-"]) {
    flex: none; height: clamp(20rem, 100vh - 23rem, 44rem) !important;
}</style>"""


def clickable(figure: go.Figure, key: str, on_pick: Callable[[Any], object]) -> None:
    """`on_pick` gets the first `customdata` of a clicked point that has some."""

    def react(event: Mapping[str, Any]) -> None:
        for picked in event["selection"]["points"]:
            if data := picked.get("customdata"):
                on_pick(data["0"] if isinstance(data, dict) else data[0])

    figure.update_traces(
        unselected_marker_opacity=1, unselected_textfont_color=None, selector={"type": "scatter"}
    )
    on_select = state.on_news(key, st.session_state.get(key), react)
    st.html(_STYLE)
    with st.container(height=400, border=False, key=f"tall-{key}"):
        figure.update_layout(height=None)
        plot(figure, key, key, height="stretch", on_select=on_select, selection_mode="points")
