"""An order's journey, track by track, coloured by what its time was spent on."""

from __future__ import annotations

import plotly.graph_objects as go

from railsched.analysis.explain import Cause, Journey
from railsched.charts import style
from railsched.charts.style import TimeAxis, literal

_LOOKS = {
    Cause.RUNNING: (style.BLUE, ""),
    Cause.FILLING: (style.ORANGE, "/"),
    Cause.HEADWAY: (style.SKY, "."),
    Cause.LEFT_BEHIND: (style.RED, "x"),
    Cause.TRANSFER: (style.PINK, "|"),
    Cause.CLOSURE: (style.GREY, "\\"),
    Cause.OPPOSING: (style.GREEN, "+"),
    Cause.SLOT: (style.PINK, "-"),
    Cause.PLANNED: (style.SKY, "x"),
    Cause.PAST: (style.GREY, "."),
    Cause.DELAY: (style.RED, ""),
}


def time_split_chart(journey: Journey) -> go.Figure:
    problem, route = journey.schedule.problem, journey.route
    form = problem.time_form
    axis = TimeAxis(form)
    chart = style.figure(max(250, 150 + 20 * len(route)), barmode="overlay", showlegend=True)
    for cause, (colour, pattern) in _LOOKS.items():
        if parts := [part for part in journey.parts if part.cause is cause]:
            chart.add_bar(
                name=f"{cause.value}: {form.span(journey.time(cause))}",
                orientation="h",
                base=axis([part.start for part in parts]),
                x=axis.span([part.end - part.start for part in parts]),
                y=[route.index(part.track) for part in parts],
                width=min(0.7, 0.35 * len(route)),
                marker={
                    "color": colour,
                    "pattern": {"shape": pattern, "fillmode": "overlay", "fgopacity": 0.3},
                },
                hovertext=[f"{cause.value}: {form.span(part.end - part.start)}" for part in parts],
                hoverinfo="text",
            )
    chart.add_scatter(
        name=f"Due at {form.show(journey.due)}",
        x=axis([journey.due] * 2),
        y=[-0.5, len(route) - 0.5],
        mode="lines",
        line={"color": style.GREY, "dash": "dash", "width": 2},
        hoverinfo="name",
    )
    times = [float(t) for t in (journey.parts[0].start, journey.parts[-1].end, journey.due)]
    return chart.update_layout(
        xaxis=axis.layout(min(times), max(times)) | {"nticks": 6},
        yaxis={
            "tickvals": list(range(len(route))),
            "ticktext": [literal(problem.tracks[track].name, 34) for track in route],
            "range": [len(route) - 0.5, -0.5],
            "showgrid": False,
            "fixedrange": True,
        },
    )
