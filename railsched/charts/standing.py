"""The wagons that stand at a station over time, with their peak."""

from __future__ import annotations

import numpy as np
import plotly.graph_objects as go

from railsched.analysis.handouts.station import Standing
from railsched.charts.style import BLUE, RED, TimeAxis, figure
from railsched.model.numbers import count_of


def standing_chart(
    standing: Standing, window: tuple[float, float] | None = None, height: int = 190
) -> go.Figure:
    schedule = standing.schedule
    form, scale = schedule.problem.time_form, schedule.scale
    axis, (most, moment) = TimeAxis(form), standing.peak(window)
    times = standing.moments / scale
    times, wagons = np.append(times[0], times), np.append(0, standing.wagons)
    chart = figure(
        height,
        showlegend=False,
        margin={"t": 24},
        xaxis=axis.layout(*(window or (times[0], times[-1]))),
        yaxis={
            "title": "wagons standing",
            "range": [0, 1.3 * max(most, 1)],
            "dtick": max(-(-most // 4), 1),
        },
    )
    chart.add_scatter(
        x=axis(times),
        y=wagons,
        mode="lines",
        line={"shape": "hv", "color": BLUE, "width": 1.5},
        fill="tozeroy",
        text=[form.show(time) for time in times.tolist()],
        hovertemplate="%{y} from %{text}<extra></extra>",
    )
    if most:
        chart.add_scatter(
            x=axis([moment]),
            y=[most],
            mode="markers+text",
            marker={"color": RED, "size": 9},
            text=[f"peak: {count_of(most, 'wagon')}"],
            textposition="top right" if moment < np.mean(window or times) else "top left",
            cliponaxis=False,
            hoverinfo="skip",
        )
    return chart
