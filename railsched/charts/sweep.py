"""A sweep as a curve or a heat map. Each point carries its index, so that a click can load it."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, Literal, TypeAlias

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from railsched.analysis.summary import objective_axis
from railsched.analysis.sweep import Sweep
from railsched.charts import style
from railsched.model.numbers import readable

Measure: TypeAlias = Literal["objective", "trains"]

_NONE = "No schedule"


def sweep_chart(
    sweep: Sweep, frame: pd.DataFrame, measure: Measure, refused: Collection[int] = ()
) -> go.Figure:
    """One column of the sweep's frame. The points of `refused` have no schedule, and get a ✕."""
    title = "Trains" if measure == "trains" else objective_axis(sweep.scenario.problem)
    draw = _curve if len(sweep.axes) == 1 else _heat_map
    return draw(sweep, frame, frame[measure], title, sorted(refused))


def _clickable(sweep: Sweep, frame: pd.DataFrame) -> dict[str, Any]:
    points, hover = sweep.points, []
    for index, row in zip(frame.index.tolist(), frame.to_dict("records"), strict=True):
        text = f"Lateness {readable(row['objective'])}, {row['trains']} trains"
        if row["status"] != "optimal" and "train_bound" in row:
            text += f"<br>Not proven; at least {row['train_bound']} trains"
        elif row["status"] != "optimal":
            text += f"<br>Not proven; at least {readable(row['lower_bound'])}"
        hover.append(f"{sweep.describe(points[index])}<br>{text}")
    return {"customdata": [[i] for i in frame.index], "hovertext": hover, "hoverinfo": "text"}


def _crosses(sweep: Sweep, refused: list[int]) -> dict[str, Any]:
    points = sweep.points
    return {
        "mode": "markers",
        "marker": {"symbol": "x", "size": 11, "color": style.RED},
        "hovertext": [f"{sweep.describe(points[index])}<br>{_NONE}" for index in refused],
        "hoverinfo": "text",
    }


def _curve(
    sweep: Sweep, frame: pd.DataFrame, values: pd.Series, title: str, refused: list[int]
) -> go.Figure:
    axis, chart = sweep.axes[0], style.figure(360, margin={"t": 10}, showlegend=False)
    chart.add_scatter(
        x=frame[axis.column],
        y=values,
        mode="lines+markers",
        line={"color": style.BLUE},
        marker={
            "size": 12,
            "color": style.BLUE,
            "symbol": np.where(frame["status"] == "optimal", "circle", "diamond-open").tolist(),
        },
        **_clickable(sweep, frame),
    )
    if refused:
        above = values.max() + ((values.max() - values.min()) / 8 or 1)
        x = [float(axis.values[index]) for index in refused]
        chart.add_scatter(x=x, y=[above] * len(x), **_crosses(sweep, refused))
    ticks = [float(value) for value in axis.values] if len(axis.values) <= 15 else None
    return chart.update_layout(xaxis={"title": axis.label, "tickvals": ticks}, yaxis_title=title)


def _heat_map(
    sweep: Sweep, frame: pd.DataFrame, values: pd.Series, title: str, refused: list[int]
) -> go.Figure:
    across, up = sweep.axes
    x, y = np.divmod(frame.index.to_numpy(), len(up.values))
    grid = np.full((len(up.values), len(across.values)), np.nan)
    grid[y, x] = values
    chart = style.figure(360, margin={"t": 10}, showlegend=False)
    chart.add_heatmap(
        z=grid,
        colorscale="Cividis",
        reversescale=True,
        colorbar={"title": {"text": title, "side": "right"}, "thickness": 12},
        hoverinfo="skip",
        xgap=1,
        ygap=1,
    )
    roomy = len(across.values) <= 12 and len(up.values) <= 16
    dark = values > (values.min() + values.max()) / 2 - 1e-9
    # A heat map's cells cannot be selected, so invisible points lie on top.
    chart.add_scatter(
        x=x,
        y=y,
        mode="markers+text",
        marker={"size": 26, "symbol": "square", "color": "rgba(0,0,0,0)"},
        text=[
            (readable(value) if roomy else "") + ("" if status == "optimal" else "?")
            for value, status in zip(values, frame["status"], strict=True)
        ],
        textfont={"color": np.where(dark, "white", "black").tolist(), "size": 11},
        **_clickable(sweep, frame),
    )
    if refused:
        x, y = np.divmod(refused, len(up.values))
        chart.add_scatter(x=x, y=y, **_crosses(sweep, refused))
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
