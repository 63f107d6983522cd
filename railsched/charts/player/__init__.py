"""The walkthrough's player: SVG drawn in the browser, the same in the dashboard and offline.

Steps never go through the server, so they appear at once and nothing flickers.
"""

from __future__ import annotations

import json
from functools import cache
from html import escape
from pathlib import Path

from railsched.analysis.replay.walkthrough import Walkthrough
from railsched.charts.player.data import Place, player_data

_FOLDER = Path(__file__).parent
_SCRIPTS = "svg times timeline trains tree numbers quiz repair_view track_view rounds_view player"


@cache
def script(*names: str) -> str:
    """The player's scripts, or the named ones, joined into one: there is no build step."""
    return "\n".join(
        (_FOLDER / f"{name}.js").read_text("utf-8") for name in names or _SCRIPTS.split()
    )


@cache
def stylesheet() -> str:
    return (_FOLDER / "player.css").read_text("utf-8")


def offline_page(walk: Walkthrough, place: Place) -> bytes:
    """The player and its data as one HTML file, which opens at `place`."""
    data = json.dumps(player_data(walk, place), separators=(",", ":")).replace("<", "\\u003c")
    name, notes = escape(walk.scenario.name), escape(" ".join(walk.notes))
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{name}: walkthrough</title><style>"
        "body { margin: 8px clamp(8px, 2vw, 20px); font-family: system-ui, sans-serif }"
        "header { margin-bottom: 4px }"
        f"h1 {{ display: inline; font-size: inherit }}{stylesheet()}</style>"
        f'<header><h1>{name}</h1> {notes}</header><main id="player"></main>'
        f"<script>{script()}\n"
        f'new Player(document.getElementById("player"), null).load({data});</script></html>'
    ).encode()
