"""The network canvas: sends the scenario to canvas.js, and applies the edits that come back."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import streamlit as st

from railsched.analysis.traffic import wagons_on_links
from railsched.charts.player import script
from railsched.model import edits
from railsched.model.numbers import count_of, readable
from railsched.model.problem import unconnected
from railsched.model.scenario import Scenario
from railsched.ui.session import state

_FOLDER = Path(__file__).parent
_SCRIPT = script("svg") + (_FOLDER / "canvas.js").read_text("utf-8")
_STYLE = (_FOLDER / "canvas.css").read_text("utf-8")


@dataclass
class _Canvas:
    """Edits come as a numbered queue, since quick ones may reach the server together."""

    client: str = ""
    done: int = 0
    fitted: int = 0
    selected: list[str] = field(default_factory=list)


def _canvas() -> _Canvas:
    return state.kept("canvas-state", _Canvas)


def selected() -> list[str]:
    """No station, one station, or the two ends of a link."""
    names, graph = _canvas().selected, state.scenario().graph
    exists = graph.has_edge(*names) if len(names) == 2 else all(name in graph for name in names)
    return names if exists else []


def select(names: list[str]) -> None:
    _canvas().selected = names


def refit() -> None:
    _canvas().fitted += 1


def tidy() -> None:
    refit()
    state.edit("tidying the layout", edits.tidy_layout)


def delete(names: list[str]) -> None:
    before = state.scenario()
    if len(names) == 2:
        state.edit("deleting a link", lambda s: edits.delete_link(s, *names))
    else:
        state.edit(f"deleting {names[0]}", lambda s: edits.delete_station(s, names[0]))
    state.report_lost_orders(before, state.scenario())


def remove_loop(name: str) -> None:
    before = state.scenario()
    if state.edit(f"removing {name}", lambda s: edits.remove_loop(s, name)):
        select(list(before.graph[name]))
        state.report_lost_orders(edits.set_transfer(before, name, None), state.scenario())


def set_single(a: str, b: str, single: bool) -> None:
    label = f"making {a} – {b} {'single' if single else 'double'} track"
    state.edit(label, lambda s: edits.set_single(s, a, b, single))


def show() -> None:
    scenario, own = state.scenario(), _canvas()
    apart, wagons = set(unconnected(scenario.graph)), wagons_on_links(scenario)
    busiest = max([1, *wagons.values()])
    links = []
    for there, back in zip(scenario.tracks[::2], scenario.tracks[1::2], strict=True):
        times = " / ".join(dict.fromkeys(readable(track.running_time) for track in (there, back)))
        load = wagons[frozenset(there.ends)]
        running = f"{times} units" if scenario.time_form.kind == "number" else f"{times} min"
        links.append(
            {
                "a": there.origin,
                "b": there.destination,
                "single": there.single,
                "share": load / busiest,
                "label": f"{running} · {count_of(load, 'wagon')}" if scenario.orders else running,
            }
        )
    data = {
        "stations": [
            vars(station) | {"apart": station.name in apart, "loop": station.name in scenario.loops}
            for station in scenario.stations
        ],
        "links": links,
        "selected": selected(),
        "client": own.client,
        "done": own.done,
        "view": f"{state.session().epoch}-{own.fitted}",
    }
    component = st.components.v2.component("railsched_canvas", js=_SCRIPT, css=_STYLE)
    component(key="canvas", data=data, on_queue_change=_apply_queue)


def _apply_queue() -> None:
    queue, own = st.session_state["canvas"].get("queue"), _canvas()
    if not queue:
        return
    if queue["client"] != own.client:
        own.client, own.done = queue["client"], 0
    for edit in queue["edits"]:
        if edit["number"] > own.done:
            _apply(edit, own)
            own.done = max(own.done, edit["number"])


def _apply(edit: dict[str, Any], own: _Canvas) -> None:
    """A newer message can cut this run short and send the edit again, so twice must do no harm."""

    def add(scenario: Scenario) -> Scenario:
        if edit["number"] <= own.done:
            return scenario
        # Another tab may have taken the name meanwhile.
        name = edits.free_name(scenario) if edit["name"] in scenario.graph else edit["name"]
        own.done, own.selected = edit["number"], [name]
        grown = edits.add_station(scenario, name, edit["x"], edit["y"])
        return edits.add_link(grown, edit["from"], name) if "from" in edit else grown

    def link(scenario: Scenario) -> Scenario:
        ends = own.selected = [edit["from"], edit["name"]]
        return scenario if scenario.graph.has_edge(*ends) else edits.add_link(scenario, *ends)

    match edit["kind"]:
        case "select":
            select(edit["names"])
        case "single":
            set_single(edit["names"][0], edit["names"][1], edit["single"])
        case "tidy":
            tidy()
        case "delete" if all(name in state.scenario().graph for name in edit["names"]):
            delete(edit["names"])
        case "add":
            state.edit("adding a station", add)
        case "move":
            state.edit(
                "moving a station",
                lambda s: edits.move_station(s, edit["name"], edit["x"], edit["y"]),
            )
        case "link":
            state.edit("adding a link", link)
