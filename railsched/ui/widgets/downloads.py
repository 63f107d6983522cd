"""Download buttons. A file is made only when its button is clicked."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from railsched.analysis import summary
from railsched.charts.report import report_html
from railsched.io.writers import to_csv, to_workbook
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.session import state
from railsched.ui.widgets.text import file_stem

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


def export_menu(scenario: Scenario, result: Result) -> None:
    schedule, stem = result.schedule, file_stem(scenario.name)
    with st.popover("Export", icon=":material/download:"):
        csv_button("Schedule (CSV)", f"{stem}-schedule.csv", schedule.to_frame)
        csv_button("Trains (CSV)", f"{stem}-trains.csv", partial(summary.trains_frame, schedule))
        csv_button(
            "Orders' results (CSV)", f"{stem}-results.csv", partial(summary.results_frame, schedule)
        )
        semicolon_switch("export-semicolons")
        file_button(
            "Excel workbook",
            f"{stem}-schedule.xlsx",
            lambda: to_workbook(summary.workbook_frames(result)),
        )
        file_button("Report (HTML)", f"{stem}-report.html", partial(report_html, scenario, result))
