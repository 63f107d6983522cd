"""The network, with an order's route, the cause's tracks and the bottleneck marked."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import plotly.graph_objects as go

from railsched.analysis.cause.search import Reason
from railsched.analysis.cause.wording import place_words
from railsched.analysis.explain import Journey
from railsched.charts import style
from railsched.charts.style import literal
from railsched.model.problem import Track
from railsched.model.scenario import Station

_ALL_NAMES_UP_TO = 12


def network_map(stations: Sequence[Station], journey: Journey, reason: Reason | None) -> go.Figure:
    problem, place = journey.schedule.problem, {s.name: (s.x, -s.y) for s in stations}
    chart = style.figure(250, showlegend=True, dragmode="pan")

    def draw(tracks: Iterable[Track], **look: Any) -> None:
        points = [p for t in tracks for p in (place[t.origin], place[t.destination], (None, None))]
        x, y = zip(*points, strict=True)
        chart.add_scatter(x=x, y=y, hoverinfo="skip", **({"mode": "lines"} | look))

    draw(problem.tracks[::2], line={"color": style.GREY, "width": 1.5}, showlegend=False)
    draw(
        (problem.tracks[t] for t in journey.route),
        line={"color": style.BLUE, "width": 4},
        name="Route",
    )
    sides = dict.fromkeys(place if len(place) <= _ALL_NAMES_UP_TO else (), "")
    worst = reason.bottleneck if reason else None
    if reason and (others := [t for t in reason.tracks if not worst or t not in worst.tracks]):
        draw(
            (problem.tracks[t] for t in others),
            line={"color": style.ORANGE, "width": 7},
            name="Part of the cause",
        )
    if worst:
        track = problem.tracks[worst.item]
        draw(
            [track],
            line={"color": style.RED, "width": 9},
            name=f"Bottleneck: {literal(place_words(problem, worst), 34)}",
        )
    in_rows = sorted(sides, key=lambda name: place[name][::-1])
    for turn, name in enumerate(in_rows):
        rises = [place[other][1] - place[name][1] for other in problem.graph[name]]
        # Away from a branch if there is one; along a line, above and below in turn.
        below = sum(rises) > 0 if any(rises) else turn % 2
        sides[name] = "bottom center" if below else "top center"
    for left, right in pairwise(in_rows):
        # Neighbours whose names are on the same side lean apart, if the names are long.
        if (
            place[left][1] == place[right][1]
            and sides[left] == sides[right]
            and len(left + right) > 18
        ):
            sides[left], sides[right] = (
                sides[left].replace("center", "left"),
                sides[right].replace("center", "right"),
            )
    chart.add_scatter(
        x=[x for x, _ in place.values()],
        y=[y for _, y in place.values()],
        mode="markers+text",
        marker={"size": 11 if len(place) <= _ALL_NAMES_UP_TO else 5, "color": style.GREY},
        text=[literal(name, 16) if name in sides else "" for name in place],
        textfont={"size": 11},
        textposition=[sides.get(name, "top center") for name in place],
        hovertext=[literal(name) for name in place],
        hoverinfo="text",
        cliponaxis=False,
        showlegend=False,
    )
    low, high = (pick(y for _, y in place.values()) for pick in (min, max))
    pad = max((high - low) / 6, 80 - (high - low) / 4)
    chart.update_yaxes(range=[low - pad, high + pad])
    return chart.update_layout(
        xaxis_visible=False, yaxis_visible=False, margin={"l": 30, "r": 30, "b": 20}
    )
