"""The Walkthrough page's recording and player."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import streamlit as st

from railsched.analysis.replay.export import steps_frame
from railsched.analysis.replay.lessons import caption
from railsched.analysis.replay.walkthrough import Walkthrough
from railsched.charts.player import offline_page, script, stylesheet
from railsched.charts.player.data import Place, first_fault, first_place, player_data
from railsched.model.errors import InputError
from railsched.model.numbers import exact
from railsched.ui.session import modal, solving, state
from railsched.ui.walkthrough import exercises, source
from railsched.ui.walkthrough.source import OWN, Source
from railsched.ui.widgets import downloads
from railsched.ui.widgets.text import file_stem, say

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
    """The counters tell the player what changed: the scenario, its rounds or the place."""

    source: Source
    walk: Walkthrough
    place: Place
    scenario: int
    targets: int = 0
    visit: int = 0


def viewing(picked: Source) -> Viewing:
    """Ends the page, saying why, if there is nothing to replay."""
    try:
        _ = picked.scenario.problem
    except InputError:
        source.offer_lesson()
        solving.require_problem()
    last: Viewing | None = st.session_state.get("viewing")
    if last and last.source == picked:
        return last
    try:
        with st.spinner("Recording the solver's steps"):
            walk = Walkthrough(picked.scenario)
            place = first_fault(walk) if picked.title == OWN else first_place(walk)
    except InputError as error:
        say(str(error), "warning")
        source.offer_lesson()
        st.stop()
    if picked.y is not None:
        walk.try_target(picked.y)
        place = place._replace(round=len(walk.rounds) - 1)
    st.session_state["viewing"] = new = Viewing(
        picked, walk, place, last.scenario + 1 if last else 0
    )
    return new


def tools(own: Viewing) -> None:
    walk = own.walk
    with (
        st.popover("Try your own y", key="own-y", on_change="rerun"),
        st.form("target", border=False),
    ):
        best = walk.instance.objective(walk.best) / walk.words.unit
        st.number_input(
            "Can every order's weighted lateness be below y?",
            value=best + 1,
            step=1.0,
            format="%g",
            key=f"y-{own.scenario}",
        )
        st.form_submit_button("Try it", on_click=partial(_try_target, own))
    with st.popover("Export", icon=":material/download:"):
        stem = file_stem(walk.scenario.name)
        downloads.csv_button("Steps (CSV)", f"{stem}-steps.csv", partial(steps_frame, walk))
        downloads.semicolon_switch("steps-semicolons")
        downloads.file_button(
            "Replay for slides (HTML)",
            f"{stem}-replay.html",
            lambda: offline_page(walk, own.place),
        )
    if st.button("The model", icon=":material/menu_book:"):
        _model_dialog()
    if st.button("Exercises", icon=":material/assignment:"):
        exercises.dialog(source.open_exercise)


def _try_target(own: Viewing) -> None:
    st.session_state["own-y"] = False
    try:
        own.walk.try_target(exact(st.session_state[f"y-{own.scenario}"], "the target y"))
    except InputError as error:
        state.session().complaints.append(str(error))
        return
    own.place = Place("repair", len(own.walk.rounds) - 1, own.place.track, step=-1)
    own.targets, own.visit = own.targets + 1, own.visit + 1


def player(own: Viewing) -> None:
    walk, notes = own.walk, own.walk.notes
    with st.container(horizontal=True, vertical_alignment="center"):
        if own.source.title != OWN:
            say(f"{caption(walk.scenario)} The sidebar acts on your own scenario only.", "quiet")
        elif walk.first_repair is None and walk.recording.rounds[-1].outcome != "cut":
            fault = "bad, and no trains meet," if walk.instance.has_meets else "bad here,"
            say(
                " ".join([*notes, f"No order is ever {fault} so there is nothing to repair."]),
                "info",
            )
            source.offer_lesson()
        elif notes:
            say(" ".join(notes), "warning")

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


@modal.dialog("The model", width="large")
def _model_dialog() -> None:
    folder = Path(__file__).parent
    st.image(
        str(folder / "model.svg"),
        width=820,
        alt="Two trains on a track, with p, α, k, r, δ and L marked",
    )
    st.markdown((folder / "model.md").read_text("utf-8"))
