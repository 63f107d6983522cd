"""A sweep as a curve or a heat map. Each point carries its index, so that a click can load it."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from railsched.analysis.summary import objective_axis
from railsched.analysis.sweep import Sweep
from railsched.charts import style
from railsched.model.numbers import readable


def sweep_chart(sweep: Sweep, frame: pd.DataFrame) -> go.Figure:
    return _curve(sweep, frame) if len(sweep.axes) == 1 else _heat_map(sweep, frame)


def clickable_points(sweep: Sweep, frame: pd.DataFrame) -> dict[str, Any]:
    points = sweep.points
    hover = [
        (
            f"{sweep.describe(points[index])}<br>Lateness "
            f"{readable(row['objective'])}, {row['trains']} trains"
        )
        + (
            ""
            if row["status"] == "optimal"
            else f"<br>Not proven; at least {readable(row['lower_bound'])}"
        )
        for index, row in frame.to_dict("index").items()
        if isinstance(index, int)
    ]
    return {"customdata": [[i] for i in frame.index], "hovertext": hover, "hoverinfo": "text"}


def proof_markers(frame: pd.DataFrame) -> dict[str, Any]:
    symbols = np.where(frame["status"] == "optimal", "circle", "diamond-open")
    return {"size": 12, "color": style.BLUE, "symbol": symbols.tolist()}


def _curve(sweep: Sweep, frame: pd.DataFrame) -> go.Figure:
    axis, chart = sweep.axes[0], style.figure(360, margin={"t": 10})
    chart.add_scatter(
        x=frame[axis.column],
        y=frame["objective"],
        mode="lines+markers",
        line={"color": style.BLUE},
        marker=proof_markers(frame),
        **clickable_points(sweep, frame),
    )
    ticks = [float(value) for value in axis.values] if len(axis.values) <= 15 else None
    return chart.update_layout(
        xaxis={"title": axis.label, "tickvals": ticks},
        yaxis_title=objective_axis(sweep.scenario.problem),
    )


def _heat_map(sweep: Sweep, frame: pd.DataFrame) -> go.Figure:
    across, up = sweep.axes
    x, y = np.divmod(frame.index.to_numpy(), len(up.values))
    grid = np.full((len(up.values), len(across.values)), np.nan)
    grid[y, x] = frame["objective"]
    chart = style.figure(360, margin={"t": 10})
    title = {"text": objective_axis(sweep.scenario.problem), "side": "right"}
    chart.add_heatmap(
        z=grid,
        colorscale="Cividis",
        reversescale=True,
        colorbar={"title": title, "thickness": 12},
        hoverinfo="skip",
        xgap=1,
        ygap=1,
    )
    roomy = len(across.values) <= 12 and len(up.values) <= 16
    dark = frame["objective"] > (frame["objective"].min() + frame["objective"].max()) / 2 - 1e-9
    # A heat map's cells cannot be selected, so invisible points lie on top.
    chart.add_scatter(
        x=x,
        y=y,
        mode="markers+text",
        marker={"size": 26, "symbol": "square", "color": "rgba(0,0,0,0)"},
        text=[
            (readable(value) if roomy else "") + ("" if status == "optimal" else "?")
            for value, status in zip(frame["objective"], frame["status"], strict=True)
        ],
        textfont={"color": np.where(dark, "white", "black").tolist(), "size": 11},
        **clickable_points(sweep, frame),
    )
    for name, axis in (("xaxis", across), ("yaxis", up)):
        ticks = list(range(0, len(axis.values), -(-len(axis.values) // 15)))
        chart.layout[name].update(
            title=axis.label,
            tickvals=ticks,
            ticktext=[readable(axis.values[tick]) for tick in ticks],
            range=[-0.5, len(axis.values) - 0.5],
            showgrid=False,
            fixedrange=True,
        )
    return chart
