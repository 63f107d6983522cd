"""One HTML page with a result's figures, charts and tables. It needs no network."""

from __future__ import annotations

from html import escape

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from railsched.analysis.explain import journey
from railsched.analysis.summary import results_frame, summary_frame, trains_frame
from railsched.charts.gantt import gantt_chart
from railsched.charts.network_map import network_map
from railsched.charts.time_split import time_split_chart
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result

_MOST_ROWS = 2000
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430;
       max-width: 1150px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse }
th, td { text-align: left; padding: 3px 12px; border-bottom: 1px solid #ddd }
"""


def report_html(scenario: Scenario, result: Result) -> bytes:
    schedule = result.schedule
    critical = journey(schedule)
    sections = {
        "Summary": _table(summary_frame(result)),
        "Departures on each track": _chart(gantt_chart(schedule)),
        "The critical order": f"<p>{escape(critical.sentence())}</p>"
        + _chart(time_split_chart(critical))
        + _chart(network_map(scenario.stations, critical)),
        "Orders, the latest first": _table(results_frame(schedule, for_screen=True)),
        "Trains": _table(trains_frame(schedule, for_screen=True)),
    }
    body = "".join(f"<h2>{title}</h2>{content}" for title, content in sections.items())
    name = escape(scenario.name)
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{name}</title>'
        f"<style>{_STYLE}</style><script>{get_plotlyjs()}</script><h1>{name}</h1>{body}</html>"
    ).encode()


def _chart(chart: go.Figure) -> str:
    config = {"displaylogo": False, "showSendToCloud": False}
    return str(chart.to_html(full_html=False, include_plotlyjs=False, config=config))


def _table(frame: pd.DataFrame) -> str:
    cut = (
        f"<p>The first {_MOST_ROWS:,} of {len(frame):,} rows.</p>"
        if len(frame) > _MOST_ROWS
        else ""
    )
    return cut + frame.head(_MOST_ROWS).to_html(
        index=False, border=0, escape=True, float_format="{:.10g}".format
    )
