"""The Walkthrough page's recording and player."""

from __future__ import annotations

from dataclasses import dataclass

import streamlit as st

from railsched.analysis.replay.lessons import caption
from railsched.analysis.replay.walkthrough import Walkthrough
from railsched.charts.player import script, stylesheet
from railsched.charts.player.data import Place, first_fault, first_place, player_data
from railsched.model.errors import InputError
from railsched.ui.session import solving
from railsched.ui.session.ending import EndOfPage
from railsched.ui.walkthrough import source
from railsched.ui.walkthrough.source import OWN, Source
from railsched.ui.widgets.text import say

_MOUNT = """
const players = new WeakMap();
export default function ({ parentElement, data, setTriggerValue }) {
  if (!players.has(parentElement)) {
    const root = parentElement.appendChild(document.createElement("div"));
    const player = new Player(root, (place) => {
      const { scenario, targets } = player.data;
      setTriggerValue("wanted", { ...place, scenario, targets });
    });
    players.set(parentElement, player);
  }
  players.get(parentElement).load(data);
}
"""


@dataclass
class Viewing:
    """A recording, and the place in it that the server last heard of or chose.

    The player steps without the server. Three counters tell it what has changed under it: the
    `scenario`, the user's `targets`, or the place to `visit`.
    """

    source: Source
    walk: Walkthrough
    place: Place
    scenario: int
    targets: int = 0
    visit: int = 0


def viewing(picked: Source) -> Viewing:
    """The recording of what was picked. Ends the page, saying why, if there is none."""
    last: Viewing | None = st.session_state.get("viewing")
    if last and last.source == picked:
        return last
    walk = _record(picked)
    if picked.y is not None:
        walk.try_target(picked.y)
        place = first_place(walk, len(walk.rounds) - 1)
    else:
        place = first_fault(walk) if picked.title == OWN else first_place(walk)
    new = Viewing(picked, walk, place, last.scenario + 1 if last else 0)
    st.session_state["viewing"] = new
    return new


def _record(picked: Source) -> Walkthrough:
    try:
        _ = picked.scenario.problem
    except InputError:
        what_is_missing = st.container()
        source.offer_lesson()
        with what_is_missing:
            solving.require_problem()
    try:
        with st.spinner("Recording the solver's steps"):
            return Walkthrough(picked.scenario)
    except InputError as error:
        say(str(error), "warning")
    st.page_link(
        "pages/schedule.py", label="See the Schedule page", icon=":material/arrow_forward:"
    )
    source.offer_lesson()
    raise EndOfPage


def player(own: Viewing) -> None:
    """The player, below a line on what it replays."""
    walk = own.walk
    with st.container(horizontal=True, vertical_alignment="center"):
        _introduce(own)

    def fetch() -> None:
        # A request may still be on its way when another scenario is opened.
        wanted = st.session_state["player"].get("wanted")
        if wanted and [wanted["scenario"], wanted["targets"]] == [own.scenario, own.targets]:
            own.place = Place(*(wanted[field] for field in Place._fields))
            if own.place.view == "repair":
                walk.open_round(own.place.round)

    extras = {
        "scenario": own.scenario,
        "targets": own.targets,
        "visit": own.visit,
        "predict": "predict" in st.query_params,
    }
    component = st.components.v2.component(
        "railsched_player", js=script() + _MOUNT, css=stylesheet()
    )
    component(key="player", data=player_data(walk, own.place) | extras, on_wanted_change=fetch)


def _introduce(own: Viewing) -> None:
    walk, notes = own.walk, own.walk.notes
    if own.source.title != OWN:
        say(f"{caption(walk.scenario)} The sidebar acts on your own scenario only.", "quiet")
    elif walk.first_repair is None and walk.recording.rounds[-1].outcome != "cut":
        fault = "bad, and no trains meet," if walk.instance.has_meets else "bad here,"
        say(" ".join([*notes, f"No order is ever {fault} so there is nothing to repair."]), "info")
        source.offer_lesson()
    elif notes:
        say(" ".join(notes), "warning")
