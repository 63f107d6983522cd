"""A chart whose points can be clicked."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from railsched.ui.session import state
from railsched.ui.widgets.plots import plot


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
    plot(figure, key, key, on_select=on_select, selection_mode="points")
