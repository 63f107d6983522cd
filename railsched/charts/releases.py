"""How many wagons are released over time."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from railsched.charts import style
from railsched.charts.style import TimeAxis
from railsched.model.numbers import count_of
from railsched.model.problem import Order
from railsched.model.timeform import TimeForm


def releases_chart(orders: Sequence[Order], form: TimeForm) -> go.Figure:
    axis, releases = TimeAxis(form), np.array([float(order.release) for order in orders])
    least = max(float(np.ptp(releases)) / 60, 1e-6) if np.ptp(releases) else 1
    steps: list[float] = (
        [1, 2, 5, 10, 15, 30, 60, 120, 360, 720, 1440] if form.kind != "number" else []
    )
    if form.kind == "number" and (releases % 1 == 0).all():
        least = max(least, 1)
    steps += [digit * 10.0**power for power in range(4 if steps else -6, 10) for digit in (1, 2, 5)]
    width = next(step for step in steps if step >= least)
    # Bins start at round times on the file's own clock.
    shift = form.offset_at(releases.min()) / width
    bins, position = np.unique(np.floor(releases / width + shift) - shift, return_inverse=True)
    wagons = np.bincount(position, [order.wagons for order in orders]).astype(int)
    chart = style.figure(190, margin={"t": 10})
    chart.add_bar(
        x=axis((bins + 0.5) * width),
        y=wagons,
        width=float(axis.span(width * 0.9)),
        marker_color=style.BLUE,
        hovertext=[
            f"{count_of(count, 'wagon')} from {form.show(start)}"
            for count, start in zip(wagons.tolist(), (bins * width).tolist(), strict=True)
        ],
        hoverinfo="text",
    )
    return chart.update_layout(
        xaxis=axis.layout(bins[0] * width, (bins[-1] + 1) * width),
        yaxis={
            "title": "Wagons released",
            "fixedrange": True,
            "dtick": 1 if wagons.max() < 5 else None,
        },
    )
