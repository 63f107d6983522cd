"""What all charts share: colours that colour-blind viewers can tell apart, text and time axes."""

from __future__ import annotations

import html
import math
from typing import Any

import numpy as np
import plotly.graph_objects as go

from railsched.model.timeform import DAY, TimeForm

# From the palette of Okabe and Ito.
BLUE, SKY, GREEN, ORANGE, RED, PINK = (
    "#0072B2",
    "#56B4E9",
    "#009E73",
    "#E69F00",
    "#D55E00",
    "#CC79A7",
)
GREY, FAINT = "#8A8F98", "rgba(128,128,128,0.10)"

_TICK_STEPS = 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, DAY


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def literal(text: str, most: int | None = None) -> str:
    """Users' text for a label, where Plotly would otherwise read HTML."""
    return html.escape(text if most is None else shortened(text, most), quote=False)


def figure(height: int, **layout: Any) -> go.Figure:
    return go.Figure(
        layout={
            "template": "none",
            "height": height,
            "margin": {"l": 10, "r": 16, "t": 34, "b": 10},
            "font": {"size": 13},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "hoverlabel": {"align": "left"},
            "xaxis": {"automargin": True, "zeroline": False},
            "yaxis": {"automargin": True, "zeroline": False},
        }
    ).update_layout(layout)


class TimeAxis:
    """Places moments on an x axis that is labelled as the user wrote their times.

    Call it for moments, and `span` for durations such as a bar's length.
    """

    def __init__(self, form: TimeForm) -> None:
        self.form = form
        # Plotly's date axis knows neither 26:20 nor a clock change, so those get listed ticks.
        self.native_dates = form.has_dates and len({offset for _, offset in form.offsets}) < 2

    def __call__(self, moments: Any) -> Any:
        """NaN leaves a gap in a line."""
        minutes = np.asarray(moments, float)
        if not self.native_dates:
            return minutes
        # Dates go as text: Plotly would read a number in the browser's own time zone.
        local = np.round((minutes + self.form.offset_at(0)) * 60_000).astype("datetime64[ms]")
        return np.where(np.isnan(minutes), None, local.astype(str).astype(object))

    def span(self, durations: Any) -> Any:
        return np.asarray(durations, float) * (60_000 if self.native_dates else 1)

    def layout(self, start: float, end: float) -> dict[str, Any]:
        """An axis that shows `start` to `end`, and keeps the user's zoom when those change."""
        pad = (end - start) / 60 or 1
        # Unlike the data, these limits must be numbers, and no time zone touches them.
        limits = np.array([start - pad, end + pad]) + self.form.offset_at(0) * self.native_dates
        low, high = self.span(limits).tolist()
        axis: dict[str, Any] = {
            # A new `range` would override the zoom, whatever `uirevision` says.
            "autorange": True,
            "autorangeoptions": {"minallowed": low, "maxallowed": high},
            "showgrid": True,
        }
        if self.form.kind == "number":
            return axis | {"type": "linear", "tickformat": ",~f"}
        day, time = self._patterns()
        if self.native_dates:
            stops = [
                {"dtickrange": [None, 59_999], "value": f"%H:%M:%S\n{day}"},
                {"dtickrange": [60_000, 86_399_999], "value": f"{time}\n{day}"},
                {"dtickrange": [86_400_000, None], "value": day},
            ]
            return axis | {"type": "date", "tickformatstops": stops, "nticks": 9, "tickangle": 0}
        least = (end - start) / 9
        step = next((s for s in _TICK_STEPS if s >= least), math.ceil(least / DAY) * DAY)
        # Round by the clock on the wall, on either side of a clock change.
        ticks = sorted(
            tick
            for offset in {offset for _, offset in self.form.offsets} or {0}
            for tick in range(
                math.floor((start + offset) / step) * step - offset, math.ceil(end) + step, step
            )
            if self.form.offset_at(tick) == offset
        )
        texts = [
            self.form.local(tick).strftime(f"{time}<br>{day}<br>") + self.form.show(tick)[-6:]
            if self.form.has_dates  # Then the clocks change, and the offset says on which side.
            else self.form.show(tick)
            for tick in ticks
        ]
        return axis | {"type": "linear", "tickvals": ticks, "ticktext": texts}

    def _patterns(self) -> tuple[str, str]:
        pattern = self.form.pattern
        cut = min(place for mark in ("%H", "%I", "%M") if (place := pattern.find(mark)) >= 0)
        return pattern[:cut].rstrip(" T"), pattern[cut:].replace(":%S", "")
