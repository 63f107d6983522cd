"""The Gantt chart as a Plotly figure: a row for each one-way track, a bar for each train."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from railsched.analysis.marks import Mark
from railsched.charts import style
from railsched.charts.scene import Bar, Leg, Scene, scene_of, used_tracks
from railsched.charts.spans import Span
from railsched.charts.style import TimeAxis, literal
from railsched.model.schedule import Schedule

__all__ = ["gantt_chart", "used_tracks"]

_USUAL_WIDTH = 850
_CLEAR = "rgba(0,0,0,0)"

# A train's colour, pattern and ink.
_TRAINS = {
    "plain": (style.BLUE, "", "white"),
    "late": (style.ORANGE, "/", "black"),
    "tightest": (style.BLUE, "x", "white"),
    "critical": (style.RED, "x", "white"),
    "past": ("#9AA0A8", "", "black"),
}
# A span's fill, pattern and outline.
_SPANS = {
    "opposing": ("rgba(0,114,178,0.13)", "", _CLEAR),
    "closed": ("rgba(138,143,152,0.55)", "\\", _CLEAR),
    "slot": (_CLEAR, "", "rgba(138,143,152,0.65)"),
    "was": (_CLEAR, "", style.GREY),
    "cause": ("rgba(204,121,167,0.2)", "", style.PINK),
    "fault": ("rgba(224,24,45,0.15)", "", "#E0182D"),
}


def gantt_chart(
    schedule: Schedule,
    tracks: Sequence[int] | None = None,
    window: tuple[float, float] | None = None,
    picked: int | None = None,
    room: int = 400,
    marks: Iterable[Mark] = (),
) -> go.Figure:
    """`window` limits the time, `picked` traces an order, and `room` is the height to aim at."""
    form = schedule.problem.time_form
    scene = scene_of(schedule, tracks, window, picked, marks)
    drawing = _Drawing(scene, TimeAxis(form), room)
    chart = style.figure(drawing.height, barmode="overlay", dragmode="zoom")
    traces = [*drawing.spans(), *drawing.trains(), *drawing.signs(), *drawing.journey()]
    return chart.add_traces(traces).update_layout(
        shapes=[*drawing.stripes(), *drawing.past()],
        showlegend=True,
        legend={"yref": "container", "y": 1, "yanchor": "top"},
        margin={"t": (70 if form.has_dates else 56) + 20 * (len(scene.legend) > 4)},
        meta={"trains_per_bar": scene.trains_per_bar},
        xaxis=drawing.axis.layout(scene.start, scene.end) | {"side": "top"},
        yaxis={
            "range": [drawing.depth, 0],
            "tickvals": [(top + foot) / 2 for top, foot, _ in drawing.bands.values()],
            "ticktext": [" → ".join(literal(end, 22) for end in row.ends) for row in scene.rows],
            "showgrid": False,
            "fixedrange": True,
        },
    )


class _Drawing:
    """A scene's parts as Plotly's traces and shapes. On the y axis, a lane is 1 high."""

    def __init__(self, scene: Scene, axis: TimeAxis, room: int) -> None:
        self.scene, self.axis = scene, axis
        self.bands: dict[int, tuple[float, float, int]] = {}
        self.depth = 0.0
        for row in scene.rows:
            height = max(row.lanes, 2 if len(scene.rows) > 8 else 1) + 0.5
            self.bands[row.track] = self.depth, self.depth + height, row.lanes
            self.depth += height
        self.pixels_per_unit = _USUAL_WIDTH / ((scene.end - scene.start) or 1)
        usual = np.median([bar.end - bar.start for bar in scene.bars] or [0]) * self.pixels_per_unit
        self.labelled = usual >= 18 and bool(scene.bars[0].labels)
        least = 13 if self.labelled else 8
        self.lane_pixels = float(np.clip((room - 70) / max(self.depth, 1), least, 64))
        self.height = int(self.depth * self.lane_pixels) + 86

    def level(self, thing: Bar | Span | Leg) -> float:
        top, foot, lanes = self.bands[thing.track]
        return (top + foot) / 2 + (0 if thing.lane is None else thing.lane - (lanes - 1) / 2)

    def _boxes(self, things: Sequence[Bar | Span], **more: Any) -> go.Bar:
        scene = self.scene
        starts = np.array([scene.start if one.start is None else one.start for one in things])
        ends = [
            scene.end if one.start is None else one.start if one.end is None else one.end
            for one in things
        ]
        heights = {track: foot - top for track, (top, foot, _) in self.bands.items()}
        return go.Bar(
            orientation="h",
            base=self.axis(starts),
            # Plotly draws nothing for a bar with no length, which a moment would be.
            x=self.axis.span(np.where(ends > starts, ends - starts, 0.2 / self.pixels_per_unit)),
            y=[self.level(one) for one in things],
            width=[heights[one.track] if one.lane is None else 0.86 for one in things],
            **more,
        )

    def trains(self) -> Iterable[go.Bar]:
        for look, (colour, pattern, ink) in _TRAINS.items():
            if bars := [bar for bar in self.scene.bars if bar.look == look]:
                hatch = {"fillmode": "overlay", "fgcolor": "white", "fgopacity": 0.22, "size": 7}
                yield self._boxes(
                    bars,
                    name=self.scene.legend[look],
                    legendrank=1,
                    marker={
                        "color": colour,
                        "opacity": 0.45 if self.scene.journey else 1,
                        "pattern": hatch | {"shape": pattern},
                        "line": {"width": 0.7, "color": "white" if self.labelled else colour},
                    },
                    text=[self._label(bar) for bar in bars] if self.labelled else None,
                    textposition="inside",
                    insidetextanchor="middle",
                    textangle=0,
                    textfont={"color": ink, "size": 13 if self.lane_pixels >= 20 else 10},
                    constraintext="none",
                    hovertext=[
                        "<br>".join([f"<b>{literal(title)}</b>", *map(literal, rest)])
                        for title, *rest in (bar.hover for bar in bars)
                    ],
                    hoverinfo="text",
                )

    def _label(self, bar: Bar) -> str:
        letters = (bar.end - bar.start) * self.pixels_per_unit / 7
        for lines in bar.labels:
            if (len(lines) == 1 or self.lane_pixels >= 38) and max(map(len, lines)) <= letters:
                return "<br>".join(map(literal, lines))
        return ""

    def spans(self) -> Iterable[go.Bar]:
        for kind, (colour, pattern, outline) in _SPANS.items():
            if spans := [span for span in self.scene.spans if span.kind == kind]:
                yield self._boxes(
                    spans,
                    name=self.scene.legend[kind],
                    marker={
                        "color": colour,
                        "pattern": {"shape": pattern, "fillmode": "overlay"},
                        "line": {"width": 1.5, "color": outline},
                    },
                    hovertext=[literal(span.text).replace("\n", "<br>") for span in spans],
                    hoverinfo="text",
                    zorder=int(kind == "fault"),
                )

    def signs(self) -> Iterable[go.Scatter]:
        """Pins, and stars where the critical order's bars are too small for their own."""
        bars, beside = self.scene.bars, 7 / self.pixels_per_unit
        crowded = (self.lane_pixels < 20 or len(bars) > 60) and not self.scene.journey
        for name, chosen, symbol, size, colour, shift in (
            (
                None,
                [b for b in bars if crowded and b.look in ("critical", "tightest")],
                "star",
                14,
                style.RED,
                beside,
            ),
            ("Pinned", [b for b in bars if b.pinned], "circle", 8, "black", 0),
        ):
            if chosen:
                line = {"width": 1, "color": "white"}
                yield go.Scatter(
                    name=name,
                    showlegend=bool(name),
                    x=self.axis([bar.start - shift for bar in chosen]),
                    y=[self.level(bar) for bar in chosen],
                    mode="markers",
                    marker={"symbol": symbol, "size": size, "color": colour, "line": line},
                    hoverinfo="skip",
                )

    def journey(self) -> Iterable[go.Bar | go.Scatter]:
        if not (legs := self.scene.journey):
            return
        yield self._boxes(
            [bar for bar in self.scene.bars if bar.followed],
            marker={"color": _CLEAR, "line": {"width": 2.5, "color": style.GREEN}},
            hoverinfo="skip",
            showlegend=False,
        )
        points = [
            (legs[0].ready, legs[0]),
            *((t, leg) for leg in legs for t in (leg.start, leg.end)),
        ]
        below_label = 0.43 if self.lane_pixels >= 20 else 0
        yield go.Scatter(
            name=literal(self.scene.legend["journey"]),
            x=self.axis([time for time, _ in points]),
            y=[self.level(leg) + below_label for _, leg in points],
            mode="lines+markers",
            line={"color": style.GREEN, "width": 3},
            marker={"size": 8},
            hoverinfo="skip",
        )

    def stripes(self) -> Iterable[dict[str, Any]]:
        for row in self.scene.rows:
            if row.striped:
                top, foot, _ = self.bands[row.track]
                yield _shade(style.FAINT) | {
                    "xref": "paper",
                    "x0": 0,
                    "x1": 1,
                    "y0": top,
                    "y1": foot,
                }

    def past(self) -> Iterable[dict[str, Any]]:
        scene = self.scene
        if scene.now is not None:
            start, now = self.axis(
                [min(2 * scene.start - scene.end, scene.now), scene.now]
            ).tolist()
            upright = {"yref": "paper", "y0": 0, "y1": 1, "x1": now}
            yield _shade("rgba(138,143,152,0.2)") | upright | {"x0": start}
            line = {"type": "line", "x0": now, "line": {"width": 2, "color": style.GREY}}
            yield line | upright | {"name": scene.legend["now"], "showlegend": True}


def _shade(colour: str) -> dict[str, Any]:
    return {"type": "rect", "layer": "below", "fillcolor": colour, "line": {"width": 0}}
