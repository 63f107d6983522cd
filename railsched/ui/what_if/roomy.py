"""Plotly charts whose height follows the window's."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from railsched.ui.session import state
from railsched.ui.widgets.plots import plot

_REST_OF_WINDOW = "clamp(20rem, 100vh - 23rem, 60rem)"


def tall(figure: go.Figure, key: str, height: str, view: object = None, **options: Any) -> None:
    """`plot`, with a `height` in CSS."""
    box = f'[data-testid="stLayoutWrapper"]:has(> .st-key-tall-{key})'
    st.html(f"<style>{box} {{ flex: none; height: {height} !important; }}</style>")
    with st.container(height=400, border=False, key=f"tall-{key}"):
        plot(figure.update_layout(height=None), key, view, height="stretch", **options)


def clickable(figure: go.Figure, key: str, on_pick: Callable[[Any], object]) -> None:
    """It fills the window. `on_pick` gets the first `customdata` of a clicked point, if any."""

    def react(event: Mapping[str, Any]) -> None:
        for picked in event["selection"]["points"]:
            if data := picked.get("customdata"):
                on_pick(data["0"] if isinstance(data, dict) else data[0])

    figure.update_traces(
        unselected_marker_opacity=1, unselected_textfont_color=None, selector={"type": "scatter"}
    )
    on_select = state.on_news(key, st.session_state.get(key), react)
    tall(figure, key, _REST_OF_WINDOW, key, on_select=on_select, selection_mode="points")
