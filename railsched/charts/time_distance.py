"""The time–distance diagram along a route. Distance is measured in running time."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate

import numpy as np
import plotly.graph_objects as go

from railsched.analysis.explain import Cause, Journey
from railsched.analysis.trains import trains_of
from railsched.charts import style
from railsched.charts.style import TimeAxis, literal
from railsched.model.numbers import ratio

_MOST_TRAINS = 3000


def time_distance_chart(
    traced: Journey, origin: str, destination: str, window: tuple[float, float] | None = None
) -> go.Figure:
    schedule = traced.schedule
    problem, trains, scale = schedule.problem, trains_of(schedule), schedule.scale
    axis, show = TimeAxis(problem.time_form), problem.time_form.show
    route = [problem.tracks[index] for index in problem.route(origin, destination)]
    stations = [origin, *(track.destination for track in route)]
    # Every link gets some room, or the names of close stations would overlap.
    least = float(sum(track.running_time for track in route)) / 16
    place = dict(
        zip(
            stations,
            accumulate((max(float(t.running_time), least) for t in route), initial=0.0),
            strict=True,
        )
    )
    start, end = window or (problem.ticks.release.min() / scale, float(schedule.end))
    chart = style.figure(max(390, 22 * len(stations) + 90))

    for name, step, colour, dash in (
        (destination, 1, style.BLUE, "solid"),
        (origin, -1, style.GREY, "dot"),
    ):
        tracks = problem.route(*(origin, destination)[::step])
        own = np.flatnonzero(trains.within(tracks, window))
        thinned = max(1, -(-len(own) // _MOST_TRAINS))
        x, y, hover = [], [], []
        for i in own[::thinned].tolist():
            track = problem.tracks[trains.track[i]]
            times = ratio(trains.departure[i], scale), ratio(trains.arrival[i], scale)
            x += [*times, np.nan]
            y += [place[track.origin], place[track.destination], np.nan]
            text = (
                f"Train {trains.number[i]}, "
                f"{literal(track.name)}<br>{show(times[0])} to {show(times[1])}"
            )
            hover += [f"{text}<br>Orders: {literal(trains.manifest(i, 8), 90)}"] * 3
        if x:
            chart.add_scatter(
                name=f"Trains towards {literal(name, 22)}"
                + (f" (one in {thinned})" if thinned > 1 else ""),
                x=axis(x),
                y=y,
                mode="lines",
                hovertext=hover,
                hoverinfo="text",
                line={"color": colour, "width": 1.4, "dash": dash},
            )

    closed = [c for c in problem.closures if c.origin in place and c.destination in place]
    for number, closure in enumerate(closed):
        a, b = place[closure.origin], place[closure.destination]
        chart.add_scatter(
            name="Track closed",
            x=axis([closure.start, closure.end, closure.end, closure.start, closure.start]),
            y=[a, a, b, b, a],
            mode="none",
            fill="toself",
            fillcolor="rgba(138,143,152,0.35)",
            text=literal(f"{closure.origin} → {closure.destination} is closed"),
            hoverinfo="text",
            showlegend=number == 0,
        )
    if points := list(_trace(traced, place)):
        chart.add_scatter(
            name=f"Journey of order {literal(problem.orders[traced.order].id, 24)}",
            x=axis([time for time, _ in points]),
            y=[level for _, level in points],
            mode="lines+markers",
            line={"color": style.GREEN, "width": 4},
            hoverinfo="skip",
        )
    return chart.update_layout(
        showlegend=True,
        xaxis=axis.layout(start, end),
        yaxis={
            "tickvals": list(place.values()),
            "ticktext": [literal(name, 24) for name in place],
            "range": [place[destination] * 1.04, place[destination] * -0.04],
            "fixedrange": True,
        },
    )


def _trace(traced: Journey, place: dict[str, float]) -> Iterable[tuple[float, float]]:
    for part in traced.parts:
        track = traced.schedule.problem.tracks[part.track]
        if track.origin in place and track.destination in place:
            yield float(part.start), place[track.origin]
            yield (
                float(part.end),
                place[track.destination if part.cause is Cause.RUNNING else track.origin],
            )
