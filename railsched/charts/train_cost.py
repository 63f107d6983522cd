"""What more trains buy: a sweep's lateness against the number of trains run."""

from __future__ import annotations

import pandas as pd
import plotly.graph_objects as go

from railsched.analysis.summary import objective_axis
from railsched.analysis.sweep import Sweep
from railsched.charts import style
from railsched.charts.sweep import clickable_points, proof_markers


def train_cost_chart(sweep: Sweep, frame: pd.DataFrame) -> go.Figure:
    chart = style.figure(360, margin={"t": 10}, showlegend=False)
    ranked = frame.sort_values(["trains", "objective"])
    chart.add_scatter(
        x=ranked["trains"],
        y=ranked["objective"].cummin(),
        mode="lines",
        line={"color": style.GREY, "shape": "hv", "dash": "dot"},
        hoverinfo="skip",
    )
    chart.add_scatter(
        x=frame["trains"],
        y=frame["objective"],
        mode="markers",
        marker=proof_markers(frame),
        **clickable_points(sweep, frame),
    )
    return chart.update_layout(
        xaxis={
            "title": "Trains run",
            "dtick": 1 if frame["trains"].max() - frame["trains"].min() < 8 else None,
        },
        yaxis_title=objective_axis(sweep.scenario.problem),
    )
