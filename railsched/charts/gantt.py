"""The Gantt chart: a row for each one-way track, a bar for each train."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from railsched.analysis.trains import Trains, trains_of
from railsched.charts import style
from railsched.charts.style import TimeAxis, literal
from railsched.model.numbers import Ints, count_of, ratio
from railsched.model.schedule import Schedule

MOST_BARS = 2500
_LABELLED_BARS = 700
_MOST_LANES = 8
_USUAL_WIDTH = 850


class _Look(NamedTuple):
    name: str
    mark: str
    colour: str
    pattern: str
    ink: str


_LOOKS = (
    _Look("Train: wagons / places", "", style.BLUE, "", "white"),
    _Look("▲ Has a late order", "▲ ", style.ORANGE, "/", "black"),
    _Look("★ Has the critical order", "★ ", style.RED, "x", "white"),
)


def used_tracks(schedule: Schedule) -> list[int]:
    """All tracks one way and then all the other way, so that journeys read down the chart."""
    used = [index for index, load in enumerate(schedule.problem.ticks.loads) if load]
    return [i for i in used if i % 2 == 0] + [i for i in reversed(used) if i % 2]


def gantt_chart(
    schedule: Schedule,
    tracks: Sequence[int] | None = None,
    window: tuple[float, float] | None = None,
    picked: int | None = None,
    room: int = 400,
) -> go.Figure:
    """`window` limits the time shown, `picked` traces an order, and `room` is the height to aim at.

    Past MOST_BARS, runs of trains share a bar, so that the chart stays responsive.
    """
    problem, trains, scale = schedule.problem, trains_of(schedule), schedule.scale
    axis = TimeAxis(problem.time_form)
    tracks = used_tracks(schedule) if tracks is None else tracks
    start, end = window or (problem.ticks.release.min() / scale, float(schedule.end))
    shown = np.flatnonzero(trains.within(tracks, window))
    group = -(-len(shown) // MOST_BARS)

    y, bands, top = np.zeros(len(trains)), {}, 0.0
    for track in tracks:
        own = shown[trains.track[shown] == track]
        lanes = _lanes_needed(trains, own) if group == 1 else 1
        height = max(lanes, 2 if len(tracks) > 8 else 1) + 0.5
        y[own] = top + (height - lanes) / 2 + np.arange(len(own)) % lanes + 0.5
        bands[track], top = (top, top + height), top + height
    pixels_per_tick = _USUAL_WIDTH / ((end - start) * scale)
    usual_bar = (
        np.median((trains.arrival - trains.departure)[shown]) * pixels_per_tick if len(shown) else 0
    )
    labelled = len(shown) <= _LABELLED_BARS and usual_bar >= 18
    lane_pixels = float(np.clip((room - 70) / max(top, 1), 13 if labelled else 8, 64))
    chart = style.figure(int(top * lane_pixels) + 86, barmode="overlay", dragmode="zoom")

    look = trains.carrying(schedule.lateness > 0).astype(int)
    look[trains.carrying_order(schedule.critical)] = 2
    heads = np.flatnonzero(
        (np.diff(trains.track[shown], prepend=-1) != 0)
        | (np.arange(len(shown)) % max(group, 1) == 0)
    )
    if len(shown):
        first, last = shown[heads], shown[np.append(heads[1:], len(shown)) - 1]
        bar_look = np.maximum.reduceat(look[shown], heads)
        space = (pixels_per_tick if labelled else 0), lane_pixels
        for index, kind in enumerate(_LOOKS):
            chosen = bar_look == index
            if chosen.any():
                chart.add_trace(_bars(trains, first[chosen], last[chosen], y, kind, axis, space))
    marked = schedule.critical if picked is None else picked
    _mark_order(chart, trains, marked, picked is not None, shown, y, axis, lane_pixels)
    _add_closures(chart, schedule, bands, axis)

    stripes = [
        {
            "type": "rect",
            "xref": "paper",
            "x0": 0,
            "x1": 1,
            "y0": low,
            "y1": high,
            "layer": "below",
            "fillcolor": style.FAINT,
            "line": {"width": 0},
        }
        for low, high in list(bands.values())[::2]
    ]
    names = [" → ".join(literal(end, 22) for end in problem.tracks[track].ends) for track in bands]
    return chart.update_layout(
        shapes=stripes,
        showlegend=True,
        legend={"yref": "container", "y": 1, "yanchor": "top"},
        margin={"t": 70 if problem.time_form.has_dates else 56},
        meta={"trains_per_bar": group},
        xaxis=axis.layout(start, end) | {"side": "top"},
        yaxis={
            "range": [top, 0],
            "tickvals": [(low + high) / 2 for low, high in bands.values()],
            "ticktext": names,
            "showgrid": False,
            "fixedrange": True,
        },
    )


def _lanes_needed(trains: Trains, own: Ints) -> int:
    """All trains on a track take as long, so they can take the lanes in turn."""
    under_way = np.searchsorted(trains.departure[own], trains.arrival[own]) - np.arange(len(own))
    return int(min(under_way.max(initial=1), _MOST_LANES))


def _bars(
    trains: Trains,
    first: Ints,
    last: Ints,
    y: Any,
    look: _Look,
    axis: TimeAxis,
    space: tuple[float, float],
) -> go.Bar:
    """`space` is the pixels for a tick and for a lane, which decide how much a label can say."""
    schedule, (pixels_per_tick, lane_pixels) = trains.schedule, space
    tracks, scale = schedule.problem.tracks, schedule.scale
    labels = []
    for i in first.tolist() if pixels_per_tick else []:
        load = f"{look.mark}{trains.load[i]}/{tracks[trains.track[i]].train_size}"
        choices = [load, str(trains.load[i]), ""]
        if lane_pixels >= 38:
            choices.insert(
                0,
                (
                    f"{load}\n{'orders' if trains.edges[i + 1] - trains.edges[i] > 1 else 'order'} "
                    f"{trains.manifest(i, 4)}"
                ),
            )
        letters = (trains.arrival[i] - trains.departure[i]) * pixels_per_tick / 7
        label = next(c for c in choices if max(map(len, c.split("\n"))) <= letters)
        labels.append(literal(label).replace("\n", "<br>"))
    pattern = {
        "shape": look.pattern,
        "fillmode": "overlay",
        "fgcolor": "white",
        "fgopacity": 0.22,
        "size": 7,
    }
    return go.Bar(
        name=look.name,
        orientation="h",
        base=axis(trains.departure[first] / scale),
        x=axis.span((trains.arrival[last] - trains.departure[first]) / scale),
        y=y[first],
        width=0.86,
        marker={
            "color": look.colour,
            "pattern": pattern,
            "line": {"width": 0.7, "color": "white" if labels else look.colour},
        },
        text=labels or None,
        textposition="inside",
        insidetextanchor="middle",
        textangle=0,
        textfont={"color": look.ink, "size": 13 if lane_pixels >= 20 else 10},
        constraintext="none",
        hovertext=[
            _hover(trains, a, b) for a, b in zip(first.tolist(), last.tolist(), strict=True)
        ],
        hoverinfo="text",
    )


def _hover(trains: Trains, first: int, last: int) -> str:
    schedule = trains.schedule
    track, form = schedule.problem.tracks[trains.track[first]], schedule.problem.time_form
    leaves, arrives = (
        form.show(ratio(t, schedule.scale)) for t in (trains.departure[first], trains.arrival[last])
    )
    if first != last:
        what = f"Trains {trains.number[first]} to {trains.number[last]}"
        load = count_of(int(trains.load[first : last + 1].sum()), "wagon")
    else:
        what = f"Train {trains.number[first]}"
        load = (
            f"{trains.load[first]} of {track.train_size} wagons<br>Orders: "
            f"{literal(trains.manifest(first, 10), 110)}"
        )
    return f"<b>{what}, {literal(track.name)}</b><br>{leaves} to {arrives}<br>{load}"


def _mark_order(
    chart: go.Figure,
    trains: Trains,
    order: int,
    traced: bool,
    shown: Ints,
    y: Any,
    axis: TimeAxis,
    lane_pixels: float,
) -> None:
    """A picked order's journey as a line; else stars, where bars are too thin for their own."""
    schedule = trains.schedule
    riding = shown[trains.carrying_order(order)[shown]]
    if not traced:
        if lane_pixels < 20 or len(shown) > 60:
            stars = {
                "symbol": "star",
                "size": 14,
                "color": style.RED,
                "line": {"width": 1, "color": "white"},
            }
            beside = (schedule.arrival.max() - schedule.departure.min()) * 7 / _USUAL_WIDTH
            x = axis((trains.departure[riding] - beside) / schedule.scale)
            chart.add_scatter(
                x=x, y=y[riding], mode="markers", marker=stars, hoverinfo="skip", showlegend=False
            )
        return
    ticks = schedule.problem.ticks
    route = ticks.routes[ticks.route[order]]
    last_on = {int(trains.track[i]): i for i in riding.tolist()}
    path = [last_on[track] for track in route if track in last_on]
    points = [(t, y[i]) for i in path for t in (trains.departure[i], trains.arrival[i])]
    if route[0] in last_on:
        points.insert(0, (ticks.release[order], points[0][1]))
    chart.update_traces(marker_opacity=0.45, selector={"type": "bar"})
    chart.add_bar(
        orientation="h",
        base=axis(trains.departure[riding] / schedule.scale),
        x=axis.span((trains.arrival - trains.departure)[riding] / schedule.scale),
        y=y[riding],
        width=0.86,
        marker={"color": "rgba(0,0,0,0)", "line": {"width": 2.5, "color": style.GREEN}},
        hoverinfo="skip",
        showlegend=False,
    )
    below_label = 0.43 if lane_pixels >= 20 else 0
    chart.add_scatter(
        name=f"Journey of order {literal(schedule.problem.orders[order].id, 24)}",
        x=axis([t / schedule.scale for t, _ in points]),
        y=[level + below_label for _, level in points],
        mode="lines+markers",
        line={"color": style.GREEN, "width": 3},
        marker={"size": 8},
        hoverinfo="skip",
    )


def _add_closures(
    chart: go.Figure, schedule: Schedule, bands: dict[int, tuple[float, float]], axis: TimeAxis
) -> None:
    problem, show = schedule.problem, schedule.problem.time_form.show
    closed = [
        (c, bands[i]) for c in problem.closures if (i := problem.track_index[c.ends]) in bands
    ]
    if closed:
        chart.add_bar(
            name="Track closed",
            orientation="h",
            base=axis([c.start for c, _ in closed]),
            x=axis.span([c.end - c.start for c, _ in closed]),
            y=[(low + high) / 2 for _, (low, high) in closed],
            width=[high - low for _, (low, high) in closed],
            marker={
                "color": style.GREY,
                "opacity": 0.55,
                "pattern": {"shape": "\\", "fillmode": "overlay"},
            },
            hovertext=[f"Closed from {show(c.start)} to {show(c.end)}" for c, _ in closed],
            hoverinfo="text",
        )
