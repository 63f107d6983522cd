"""The Schedule page's Gantt chart and time–distance diagram: SVG that is drawn in the browser.

Unlike a Plotly figure, it fits its labels to the window and the zoom, and trains can be dragged.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import Any

from railsched.analysis.marks import Mark
from railsched.analysis.meets import meets
from railsched.analysis.trains import trains_of
from railsched.charts import player
from railsched.charts.scene import Scene, scene_of
from railsched.model.numbers import count_of, plain, ratio
from railsched.model.problem import Problem
from railsched.model.schedule import Schedule

_FOLDER = Path(__file__).parent
_SCRIPTS = "frame", "gestures", "gantt", "time_distance", "mount"
_LINE_STATIONS = 16


@cache
def script() -> str:
    own = ((_FOLDER / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    return "\n".join([player.script("svg", "times"), *own])


@cache
def stylesheet() -> str:
    return (_FOLDER / "live.css").read_text("utf-8")


def gantt_data(schedule: Schedule, scene: Scene) -> dict[str, Any]:
    form = schedule.problem.time_form
    trains = count_of(sum(bar.count for bar in scene.bars), "train")
    return {
        "kind": "gantt",
        "description": f"{trains} on {count_of(len(scene.rows), 'track')}. The arrow keys go from "
        "train to train",
        "scale": schedule.scale,
        "time": {
            "kind": form.kind,
            "pattern": form.pattern,
            "offsets": [[plain(moment), offset] for moment, offset in form.offsets],
        },
        "start": scene.start,
        "end": scene.end,
        "now": scene.now,
        "legend": list(_legend(scene).items()),
    } | {
        name: [item._asdict() for item in getattr(scene, name)]
        for name in ("rows", "bars", "spans", "journey")
    }


def _legend(scene: Scene) -> dict[str, str]:
    moments = (span for span in scene.spans if span.start is not None and span.end is None)
    if any(span.kind == "cause" for span in moments):
        return scene.legend | {"cause": f"{scene.legend['cause']} (◆ a due time)"}
    return scene.legend


def line_through(problem: Problem, origin: str, destination: str) -> tuple[str, str]:
    """A route's ends, taken further along the busiest links, and in the network's own order."""
    route = problem.route(origin, destination)
    stations = [origin, *(problem.tracks[index].destination for index in route)]

    def wagons(station: str) -> int:
        index = problem.track_index[stations[-1], station]
        return int(problem.ticks.loads[index] + problem.ticks.loads[index ^ 1])

    for _ in range(2):
        while len(stations) < _LINE_STATIONS:
            onward = [s for s in problem.graph[stations[-1]] if s != stations[-2] and wagons(s)]
            if not onward:
                break
            stations.append(max(onward, key=wagons))
        stations.reverse()
    first, last = sorted((stations[0], stations[-1]), key=list(problem.graph).index)
    return first, last


def route_scene(
    schedule: Schedule,
    origin: str,
    destination: str,
    window: tuple[float, float] | None = None,
    followed: int | None = None,
    marks: Iterable[Mark] = (),
) -> Scene:
    """The trains in both directions between two stations."""
    route = schedule.problem.route(origin, destination)
    return scene_of(schedule, [*route, *(t ^ 1 for t in route)], window, followed, marks, thin=True)


def time_distance_data(
    schedule: Schedule, scene: Scene, origin: str, destination: str
) -> dict[str, Any]:
    """`scene` is the `route_scene` of these stations. Distance is measured in running time."""
    problem = schedule.problem
    route = [problem.tracks[index] for index in problem.route(origin, destination)]
    places = list(accumulate((float(track.running_time) for track in route), initial=0.0))
    names = [origin, *(track.destination for track in route)]
    data = gantt_data(schedule, scene)
    met = _meets(schedule, scene) if scene.trains_per_bar == 1 else []
    legend = {k: text for k, text in _legend(scene).items() if k not in ("split", "opposing")}
    legend |= {kind: text.lstrip("▲★ ") for kind, text in legend.items()}
    if "plain" in legend:
        legend["plain"] = "Train"
    if any(track.single for track in route):
        legend["one-track"] = "Single track"
    if met:
        legend["meet"] = "Opposing trains meet"
    return data | {
        "kind": "time-distance",
        "stations": [
            {"name": name, "share": place / places[-1]}
            for name, place in zip(names, places, strict=True)
        ],
        "spans": [span for span in data["spans"] if span["kind"] != "opposing"],
        "meets": met,
        "legend": list(legend.items()),
    }


def _meets(schedule: Schedule, scene: Scene) -> list[dict[str, Any]]:
    trains, show = trains_of(schedule), schedule.problem.time_form.show
    drawn = {bar.train for bar in scene.bars}
    found = {}
    for row in scene.rows:
        for arriving, waiting in meets(trains, row.track):
            if arriving in drawn:
                time, station = ratio(trains.arrival[arriving], schedule.scale), row.ends[0]
                pair = f"Trains {trains.names[waiting]} and {trains.names[arriving]}"
                found[station, time] = f"{pair} meet at {station}, {show(time)}"
    return [
        {"station": station, "start": float(time), "text": text}
        for (station, time), text in found.items()
    ]
