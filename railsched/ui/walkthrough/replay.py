"""The Walkthrough page's recording and player."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import streamlit as st

from railsched.analysis.replay.walkthrough import Walkthrough
from railsched.charts.player import Place, offline_page, player_data, script, stylesheet
from railsched.io.examples import example
from railsched.model.errors import InputError
from railsched.model.numbers import exact, readable
from railsched.model.scenario import PARAMETERS, Scenario
from railsched.ui.session import solving, state
from railsched.ui.widgets import downloads
from railsched.ui.widgets.text import file_stem, say

OWN = "Your scenario"
LESSONS = {
    "Lesson 1: why a train waits": "two_stations",
    "Lesson 2: both methods": "three_stations",
    "Lesson 3: a repair that must go back": "going_back",
    "Lesson 4: a branching tree": "branching_tree",
}
_MOUNT = """
const players = new WeakMap();
export default function ({ parentElement, data, setTriggerValue }) {
  if (!players.has(parentElement)) {
    const root = parentElement.appendChild(document.createElement("div"));
    players.set(parentElement, new Player(root, (place) => setTriggerValue("wanted", place)));
  }
  parentElement.lastElementChild.style.setProperty("--around", `${data.around}px`);
  players.get(parentElement).load(data);
}
"""


@dataclass
class Viewing:
    """The counters tell the player what changed: the scenario, its rounds or the place."""

    walk: Walkthrough
    place: Place
    scenario: int
    targets: int = 0
    visit: int = 0


def pick_scenario() -> Scenario:
    """The user's own scenario, or a lesson, which leaves their own untouched."""
    source = st.selectbox(
        "Replay",
        [OWN, *LESSONS],
        key="replay",
        persist_state="session",
        label_visibility="collapsed",
        width=280,
    )
    return example(LESSONS[source]) if source in LESSONS else state.scenario()


def offer_lesson() -> None:
    st.button(
        "Open a lesson with bad orders",
        type="primary",
        on_click=partial(st.session_state.__setitem__, "replay", list(LESSONS)[1]),
    )


def viewing(scenario: Scenario) -> Viewing:
    try:
        _ = scenario.problem
    except InputError:
        offer_lesson()
        solving.require_problem()
    last: Viewing | None = st.session_state.get("viewing")
    if last and last.walk.scenario == scenario:
        return last
    with st.spinner("Recording the solver's steps"):
        walk = Walkthrough(scenario)
        index, track = walk.telling_track
        place = Place("track", index, track, 0)
        if walk.first_repair is not None:
            walk.open_round(walk.first_repair)
            place = Place("repair", walk.first_repair, track)
        st.session_state["viewing"] = new = Viewing(walk, place, last.scenario + 1 if last else 0)
    return new


def tools(own: Viewing) -> None:
    walk = own.walk
    with (
        st.popover("Try your own y", key="own-y", on_change="rerun"),
        st.form("target", border=False),
    ):
        best = walk.instance.objective(walk.recording.best) / walk.words.unit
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
        downloads.csv_button("Steps (CSV)", f"{stem}-steps.csv", walk.steps_frame)
        downloads.semicolon_switch("steps-semicolons")
        downloads.file_button(
            "Replay for slides (HTML)",
            f"{stem}-replay.html",
            partial(offline_page, walk, own.place),
        )
    if st.button("The model", icon=":material/menu_book:"):
        _model_dialog()
    if st.session_state["replay"] != OWN:
        values = ", ".join(
            f"{p.symbol} = "
            + "/".join(
                readable(v) for v in sorted({getattr(t, p.field) for t in walk.problem.tracks})
            )
            for p in PARAMETERS.values()
        )
        say(f"This lesson has {values}.\nThe sidebar acts on your own scenario only.", "quiet")


def _try_target(own: Viewing) -> None:
    st.session_state["own-y"] = False
    try:
        round_ = own.walk.try_target(exact(st.session_state[f"y-{own.scenario}"], "the target y"))
    except InputError as error:
        state.session().complaints.append(str(error))
        return
    own.place = Place("repair", len(own.walk.rounds) - 1, own.place.track, len(round_.steps or ()))
    own.targets, own.visit = own.targets + 1, own.visit + 1


def player(own: Viewing) -> None:
    walk, notes = own.walk, own.walk.notes
    no_bad_order = walk.first_repair is None and st.session_state["replay"] == OWN
    with st.container(horizontal=True, vertical_alignment="center"):
        if no_bad_order:
            say(
                " ".join([*notes, "No order is ever bad here, so there is nothing to repair."]),
                "info",
            )
            offer_lesson()
        elif notes:
            say(" ".join(notes), "warning")

    def fetch() -> None:
        if wanted := st.session_state["player"].get("wanted"):
            own.place = Place(
                wanted["view"], int(wanted["round"]), int(wanted["track"]), wanted["step"]
            )
            if own.place.view == "repair":
                walk.open_round(own.place.round)

    counters = {"scenario": own.scenario, "targets": own.targets, "visit": own.visit}
    around = 150 + (58 if notes or no_bad_order else 0)
    component = st.components.v2.component(
        "railsched_player", js=script() + _MOUNT, css=stylesheet()
    )
    component(
        key="player",
        data=player_data(walk, own.place) | counters | {"around": around},
        on_wanted_change=fetch,
    )


@st.dialog("The model", width="large")
def _model_dialog() -> None:
    folder = Path(__file__).parent
    st.image(
        str(folder / "model.svg"),
        width=820,
        alt="Two trains on a track, with p, α, k, r, δ and L marked",
    )
    st.markdown((folder / "model.md").read_text("utf-8"))
