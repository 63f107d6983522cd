"""The fewest trains against the lateness allowed. Each point carries its place in the list."""

from __future__ import annotations

from collections.abc import Sequence

import plotly.graph_objects as go

from railsched.analysis.punctuality import Price
from railsched.analysis.summary import Figures, objective_axis, objective_words
from railsched.charts import style
from railsched.model.numbers import count_of
from railsched.model.problem import Problem


def punctuality_chart(problem: Problem, points: Sequence[Price], now: Figures | None) -> go.Figure:
    """`now` is the plan in hand. Under a point that is not proven, a line reaches its bound."""
    chart = style.figure(400, showlegend=True)
    x, trains = [float(point.lateness) for point in points], [point.trains for point in points]
    if now:
        chart.add_scatter(
            name="The plan in hand",
            x=[float(now.objective)],
            y=[now.trains],
            mode="markers",
            marker={"size": 24, "symbol": "circle-open", "color": style.ORANGE, "line_width": 3},
            hoverinfo="skip",
        )
    chart.add_scatter(
        name="Fewest trains",
        x=x,
        y=trains,
        mode="lines+markers+text",
        line={"color": style.BLUE, "shape": "hv"},
        marker={
            "size": 12,
            "color": [style.GREEN if point.lateness == 0 else style.BLUE for point in points],
            "symbol": ["diamond-open" if p.bound < p.trains else "circle" for p in points],
            "line_width": [2 * (point.bound < point.trains) for point in points],
        },
        error_y={
            "array": [0] * len(points),
            "arrayminus": [point.trains - point.bound for point in points],
            "color": style.GREY,
            "thickness": 1.5,
            "width": 0,
        },
        text=[f" {point.trains:,}" for point in points],
        textposition="top right",
        cliponaxis=False,
        customdata=[[place] for place in range(len(points))],
        hovertext=[_hover(problem, point) for point in points],
        hoverinfo="text",
    )
    if x[0] <= 0 < x[-1]:
        chart.add_vline(
            0,
            line={"color": style.GREEN, "dash": "dot", "width": 1.5},
            layer="below",
            annotation={"text": "All on time", "font_color": style.GREEN},
            annotation_position="bottom right",
        )
    counts = [*trains, *(point.bound for point in points), *([now.trains] if now else [])]
    return chart.update_layout(
        xaxis={"title": f"{objective_axis(problem)} allowed", "zeroline": False},
        yaxis={"title": "Trains", "dtick": 1 if max(counts) - min(counts) < 8 else None},
        margin={"r": 40},
    )


def _hover(problem: Problem, point: Price) -> str:
    proof = "the fewest" if point.bound >= point.trains else f"no fewer than {point.bound:,}"
    trains = count_of(point.trains, "train")
    return f"At worst {objective_words(problem, point.lateness)}<br>{trains}; proven: {proof}"
