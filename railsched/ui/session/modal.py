"""Dialogs that stay open when background work ends. Any run of the whole page closes a dialog."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Literal, ParamSpec

import streamlit as st

_P = ParamSpec("_P")
_OPEN = "dialog-is-open"


def dialog(
    title: str, width: Literal["small", "medium", "large"] = "large"
) -> Callable[[Callable[_P, None]], Callable[_P, None]]:
    """Use it in the place of `st.dialog`."""

    def decorate(body: Callable[_P, None]) -> Callable[_P, None]:
        @functools.wraps(body)
        def show(*arguments: _P.args, **keywords: _P.kwargs) -> None:
            st.session_state[_OPEN] = True
            st.dialog(title, width=width, on_dismiss="rerun")(body)(*arguments, **keywords)

        return show

    return decorate


def note_page_run() -> None:
    st.session_state[_OPEN] = False


def redraw() -> None:
    """Run the page again for news that the user did not ask for, unless a dialog covers it."""
    if not st.session_state.get(_OPEN):
        st.rerun()
