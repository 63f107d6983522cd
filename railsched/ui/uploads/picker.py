"""Choosing a file, in a browser without cookies too.

Streamlit's uploader needs a cookie, as its guard against forged requests. That guard stays on; a
browser that has no cookies sends the file as it sends any other input.
"""

from __future__ import annotations

import base64
from collections.abc import Callable, Sequence
from pathlib import Path

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from railsched.io.source import File
from railsched.model import limits
from railsched.ui.session import state

TABLE_TYPES = ("csv", "txt", "tsv", "xlsx", "xlsm", "xls", "ods")
_SCRIPT = (Path(__file__).parent / "picker.js").read_text("utf-8")
_HTML = '<label><span></span><input type="file"></label>'
_STYLE = """
span { display: block; margin-bottom: 0.4rem; font-size: 0.875rem; }
input { box-sizing: border-box; width: 100%; padding: 1rem; border-radius: 0.5rem; font: inherit;
        color: inherit; background: var(--st-secondary-background-color); }
"""


def uploaded(
    label: str,
    key: str,
    types: Sequence[str] = TABLE_TYPES,
    on_file: Callable[[File], object] = lambda _: None,
) -> File | None:
    """The file that the user chose. `on_file` hears of each new one."""
    key = state.scoped(key)
    if state.session().identity.refuses_cookies:
        return _without_cookies(label, key, types, on_file)

    def hear(upload: UploadedFile | None) -> None:
        if upload:
            on_file(File(upload.name, upload.getvalue()))

    news = state.on_news(key, st.session_state.get(key), hear)
    upload = st.file_uploader(label, list(types), key=key, on_change=news)
    return File(upload.name, upload.getvalue()) if upload else None


def _without_cookies(
    label: str, key: str, types: Sequence[str], on_file: Callable[[File], object]
) -> File | None:
    held = state.kept("chosen-files", dict[str, File])
    # A field that left the page comes back empty, so its file goes too.
    for gone in [own for own in held if own not in st.session_state]:
        del held[gone]

    def hear() -> None:
        if sent := st.session_state[key].get("file"):
            held.pop(key, None)
            if sent["name"]:
                held[key] = File(sent["name"], base64.b64decode(sent.get("content") or ""))
                on_file(held[key])

    accept = ",".join(f".{suffix}" for suffix in types)
    st.components.v2.component("railsched_picker", html=_HTML, css=_STYLE, js=_SCRIPT)(
        key=key,
        data={"label": label, "accept": accept, "most": limits.FILE_BYTES},
        on_file_change=hear,
    )
    return held.get(key)
