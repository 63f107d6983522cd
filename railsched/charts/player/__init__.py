"""The walkthrough's player: SVG drawn in the browser, the same in the dashboard and offline.

Steps never go through the server, so they appear at once and nothing flickers.
"""

from __future__ import annotations

import json
from functools import cache
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from railsched.analysis.replay.walkthrough import Walkthrough
from railsched.analysis.summary import is_weighted, objective_axis
from railsched.model.numbers import plain
from railsched.solver.arrays.legs import FORWARD

_FOLDER = Path(__file__).parent
_SCRIPTS = "svg timeline repair_view track_view rounds_view player"


class Place(NamedTuple):
    """Where the player opens. With no `step`, at the first bad order."""

    view: str = "repair"
    round: int = 0
    track: int = 0
    step: int | None = None


@cache
def script(*names: str) -> str:
    """The scripts joined into one, as there is no build step."""
    return "\n".join(
        (_FOLDER / f"{name}.js").read_text("utf-8") for name in names or _SCRIPTS.split()
    )


@cache
def stylesheet() -> str:
    return (_FOLDER / "player.css").read_text("utf-8")


def player_data(walk: Walkthrough, place: Place) -> dict[str, Any]:
    instance, words, problem = walk.instance, walk.words, walk.problem
    scale, form = words.scale, problem.time_form
    tracks = [words.track(index) for index in range(instance.track_count)]
    wanted = (place.round, place.track) if walk.rounds else None
    return {
        "scale": scale,
        "time": {
            "kind": form.kind,
            "pattern": form.pattern,
            "offsets": [[plain(a), b] for a, b in form.offsets],
        },
        "objectiveName": objective_axis(problem),
        "transfer": int(problem.transfer * scale),
        "stations": [vars(station) for station in walk.scenario.stations],
        "tracks": [
            {
                "from": track.origin,
                "to": track.destination,
                "p": int(track.running_time * scale),
                "closed": [
                    [int(c.start * scale), int(c.end * scale)]
                    for c in problem.closures
                    if c.ends == track.ends
                ],
            }
            for track in tracks
        ],
        "orders": [order.id for order in problem.orders],
        "weights": [plain(order.weight) for order in problem.orders]
        if is_weighted(problem)
        else None,
        "legs": {
            "order": instance.order.tolist(),
            "track": instance.legs.track.tolist(),
            "onward": instance.legs.onward[FORWARD].tolist(),
        },
        "begins": int(problem.ticks.release.min()),
        "best": walk.recording.best.tolist(),
        "first": {
            "objective": walk.recording.first[0] / words.unit,
            "makespan": walk.recording.first[1],
        },
        "rounds": [
            {
                "label": (f"Round {i + 1}" if i < len(walk.recording.rounds) else "Your target")
                + f": y = {round_.y_text}",
                "own": i >= len(walk.recording.rounds),
                "y": round_.y / words.unit,
                "outcome": round_.outcome,
                "objective": None if round_.objective is None else round_.objective / words.unit,
                "makespan": round_.makespan,
                "repairs": round_.repairs,
                "cut": round_.steps_cut or round_.outcome == "cut",
                "steps": None if round_.steps is None else [vars(step) for step in round_.steps],
            }
            for i, round_ in enumerate(walk.rounds)
        ],
        "roundSentences": walk.round_sentences(),
        "trackReplays": {
            f"{index}:{track}": vars(replay) | {"steps": [vars(step) for step in replay.steps]}
            for (index, track), replay in walk.tracks_at_hand(wanted).items()
        },
        "place": place._asdict(),
    }


def offline_page(walk: Walkthrough, place: Place) -> bytes:
    data = json.dumps(player_data(walk, place), separators=(",", ":")).replace("<", "\\u003c")
    name, notes = escape(walk.scenario.name), escape(" ".join(walk.notes))
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{name}: walkthrough</title>'
        "<style>body "
        f"{{ margin: 12px 20px; font-family: system-ui, sans-serif }}{stylesheet()}</style>"
        f'<p><b>{name}</b> {notes}</p><div id="player" style="--around: '
        f'70px"></div><script>{script()}\n'
        f'new Player(document.getElementById("player"), null).load({data});</script></html>'
    ).encode()
