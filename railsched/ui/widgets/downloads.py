"""Download buttons. A file is made only when its button is clicked."""

from __future__ import annotations

import secrets
import time
from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import streamlit as st

from railsched.analysis.handouts.selection import EVERYTHING, Selection
from railsched.charts.report import report_html
from railsched.io.writers import to_csv, to_workbook
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.session import state
from railsched.ui.widgets.text import file_stem

_PRINTING_SECONDS = 300
_DECIMAL_POINT_LANGUAGES = ("en", "ja", "zh", "ko", "he", "th", "hi")


def _preferences() -> dict[str, bool]:
    language = (st.context.locale or "en").split("-")[0]
    return state.kept(
        "preferences", lambda: {"semicolons": language not in _DECIMAL_POINT_LANGUAGES}
    )


def file_button(label: str, name: str, make: Callable[[], bytes]) -> None:
    st.download_button(
        label, make, name, icon=":material/download:", on_click="ignore", key=f"download-{label}"
    )


def csv_button(label: str, name: str, make: Callable[[], pd.DataFrame]) -> None:
    semicolons = _preferences()["semicolons"]
    file_button(label, name, lambda: to_csv(make(), semicolons))


def semicolon_switch(key: str) -> None:
    preferences = _preferences()
    st.toggle(
        "CSV with semicolons",
        help=(
            "With decimal commas too, as Excel expects in much of Europe. "
            "It applies to every CSV download."
        ),
        **state.bound(
            key, preferences["semicolons"], partial(preferences.__setitem__, "semicolons")
        ),
    )


def print_button(make: Callable[[], bytes]) -> None:
    """Opens the browser's print dialog for an HTML page, which is loaded out of sight."""
    pages = state.kept("printing", dict[str, tuple[float, str]])
    if st.button("Print", icon=":material/print:"):
        mark = f"parent.printed{secrets.token_hex(4)}"
        once = f"<script>onload = () => {mark} ??= setTimeout(print)</script>"
        pages["latest"] = time.monotonic(), make().decode() + once
    # It outlasts this run, or a background job's redraw would take it from under the dialog.
    if "latest" in pages and time.monotonic() > pages["latest"][0] + _PRINTING_SECONDS:
        pages.clear()
    for _, page in pages.values():
        with st.container(width=1, height=1, border=False):
            st.iframe(page, height=1)


def export_menu(
    scenario: Scenario,
    result: Result,
    tracks: Sequence[int] | None = None,
    window: tuple[float, float] | None = None,
) -> None:
    """`tracks` and `window` are the Filter's, where the page has one."""
    schedule, stem, part = result.schedule, file_stem(scenario.name), Selection(tracks, window)
    with st.popover("Export", icon=":material/download:"):
        if part and st.toggle("Only what the Filter leaves", key=state.scoped("export-filtered")):
            stem += "-filtered"
        else:
            part = EVERYTHING
        for label, name, make in (
            ("Schedule", "schedule", part.schedule_frame),
            ("Trains", "trains", part.trains_frame),
            ("Orders' results", "results", part.results_frame),
        ):
            csv_button(f"{label} (CSV)", f"{stem}-{name}.csv", partial(make, schedule))
        semicolon_switch("export-semicolons")
        file_button(
            "Excel workbook",
            f"{stem}-schedule.xlsx",
            lambda: to_workbook(part.workbook_frames(result), scenario.time_form),
        )
        file_button(
            "Report (HTML)", f"{stem}-report.html", partial(report_html, scenario, result, part)
        )
