"""The sidebar: the scenario, undo and redo, and k, α, δ, p and the train rule."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from railsched.io.examples import EXAMPLES, example
from railsched.io.source import File
from railsched.io.storage import scenario_file
from railsched.model import edits
from railsched.model.numbers import Number, plain, readable
from railsched.model.problem import Track
from railsched.model.scenario import PARAMETERS, RUNNING_TIME, TRAIN_SIZE, Parameter, Scenario
from railsched.model.workspace import Workspace
from railsched.ui.session import state
from railsched.ui.uploads.dialog import upload_dialog
from railsched.ui.widgets.text import file_stem, unmarked

_ALL = "All tracks"
_RULES = {"full": "Full", "flexible": "Flexible"}
_RULE_HELP = (
    "**Full**: a track gets only as many trains as its wagons need, plus any spare trains, so "
    "trains wait to fill. **Flexible**: any number of trains, each with up to k wagons."
)


def show() -> None:
    scenario = state.scenario()
    _scenario_controls(scenario)
    if not scenario.tracks:
        st.caption("Once the network has a link, its train size and times can be tuned here.")
        return
    tracks = {track.name: track for track in scenario.tracks}
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        chosen = st.selectbox(
            "Tune", [_ALL, *tracks], key=state.scoped("tune"), persist_state="session"
        )
        with st.container(width="content"):
            typed = st.toggle("Exact", key="typed", help="Type exact values, in place of sliders.")
    track = tracks.get(chosen or _ALL)
    for parameter in PARAMETERS.values():
        _parameter(scenario, parameter, track, typed)
    _train_rule(scenario, track)


def _scenario_controls(scenario: Scenario) -> None:
    titles = {title: name for name, title in EXAMPLES.items()}

    def open_example(title: str | None) -> None:
        if title in titles:
            state.load(f"opening {title}", lambda _: example(titles[str(title)]))

    # An edited example is listed apart, so that picking the original starts it afresh.
    edited = scenario.name in titles and scenario != example(titles[scenario.name])
    shown = f"{scenario.name} (edited)" if edited else scenario.name
    options = list(dict.fromkeys([*titles, shown]))
    st.selectbox(
        "Scenario or example",
        options,
        options.index(shown),
        help="Pick an example to open it. Undo brings your own work back.",
        **state.binding("example", shown, open_example),
    )
    workspace = state.session().workspace
    with st.container(horizontal=True, gap="xsmall"):
        if st.button(
            "Upload", icon=":material/upload:", help="Upload your own network and orders."
        ):
            upload_dialog()
        with st.popover("File"):
            _file_menu(scenario)
    with st.container(horizontal=True, gap="xsmall"):
        for name, move, edits_made in (
            ("Undo", Workspace.undo, workspace.past),
            ("Redo", Workspace.redo, workspace.future),
        ):
            st.button(
                name,
                icon=f":material/{name.lower()}:",
                disabled=not edits_made,
                help=f"{name} {unmarked(edits_made[-1].label)}" if edits_made else None,
                on_click=state.action(state.update, move),
                key=name.lower(),
                width="stretch",
            )


def _file_menu(scenario: Scenario) -> None:
    def open_file(file: UploadedFile | None) -> None:
        if file:
            state.load(
                f"opening {file.name}",
                lambda _: scenario_file.from_file(File(file.name, file.getvalue())),
            )

    st.caption(
        "Your work is saved as you go, for this browser. A scenario file takes it elsewhere."
    )
    st.download_button(
        "Save scenario file",
        partial(scenario_file.to_bytes, scenario),
        f"{file_stem(scenario.name)}.json",
        "application/json",
        icon=":material/download:",
        on_click="ignore",
    )
    key = state.scoped("scenario-file")
    st.file_uploader(
        "Open a scenario file",
        type="json",
        key=key,
        on_change=state.on_news(key, st.session_state.get(key), open_file),
    )


def _parameter(scenario: Scenario, parameter: Parameter, track: Track | None, typed: bool) -> None:
    unit = parameter.unit(scenario.time_form)
    value = getattr(track, parameter.field) if track else scenario.shared_value(parameter)
    if value is None:
        _percent(scenario, parameter, unit, typed)
        return

    def change(new: float) -> None:
        on = [track.ends] if track else None
        state.edit(
            f"changing {parameter.symbol}",
            lambda s: edits.set_value(s, parameter.field, round(new, 6), on),
        )

    label, key = f"{parameter.label} ({unit})", f"{parameter.key}-{typed}"
    if typed and parameter is not TRAIN_SIZE:
        st.number_input(
            label,
            0.0,
            step=1.0,
            format="%g",
            help=parameter.meaning,
            **state.bound(key, float(value), change),
        )
    elif typed:
        st.number_input(label, 1, help=parameter.meaning, **state.bound(key, value, change))
    else:
        step, most = _slider_range(parameter, value)
        least = step if parameter in (TRAIN_SIZE, RUNNING_TIME) else 0 * step
        shown = int(value) if isinstance(step, int) else float(value)
        st.slider(
            label,
            min(least, shown),
            most,
            step=step,
            format="%g",
            help=parameter.meaning,
            **state.bound(f"{key}-{type(step).__name__}", shown, change),
        )


def _slider_range(parameter: Parameter, value: Number) -> tuple[float, float]:
    """A step and an end that stay put while the slider moves, and grow when it reaches the end."""
    ranges: dict[str, tuple[float, float]] = state.kept(state.scoped("ranges"), dict)
    step, most = ranges.get(parameter.key, (1, 0))
    step = step if isinstance(value, int) else min(step, 0.1 if value >= 1 else 0.01)
    if not most / 50 <= max(value, step) < most:
        wanted = max(2.5 * plain(value), 10 if isinstance(step, int) else 2)
        power = 10 ** math.floor(math.log10(wanted))
        most = math.ceil(wanted / power) * power
    ranges[parameter.key] = step, type(step)(most)
    return ranges[parameter.key]


def _percent(scenario: Scenario, parameter: Parameter, unit: str, typed: bool) -> None:
    """Where tracks differ, all are scaled, so that their differences stay."""
    values = [getattr(track, parameter.field) for track in scenario.tracks]
    label = f"{parameter.label} ({readable(min(values))}–{readable(max(values))} {unit})"
    explanation = (
        f"{parameter.meaning} The tracks differ, so this scales them all; 100% is as they were set."
    )
    percent = scenario.percent(parameter)
    binding = state.bound(
        f"{parameter.key}-percent-{typed}",
        percent,
        lambda new: state.edit(
            f"scaling {parameter.symbol}", lambda s: edits.set_percent(s, parameter, new)
        ),
    )
    if typed:
        st.number_input(
            f"{parameter.label} (% of each track's)", 0, step=5, help=explanation, **binding
        )
    else:
        st.slider(
            label,
            min(10, percent),
            max(300, percent),
            step=5,
            format="%d%%",
            help=explanation,
            **binding,
        )


def _train_rule(scenario: Scenario, track: Track | None) -> None:
    def set_spare(spare: int) -> None:
        if track:
            state.edit(
                "changing spare trains", lambda s: edits.set_value(s, "spare", spare, [track.ends])
            )
        else:
            state.edit("changing spare trains", lambda s: replace(s, spare=spare))

    own = sum(one.spare is not None for one in scenario.tracks)
    exceptions = (
        f" {own} of the tracks have a number of their own, which stays."
        if own and not track
        else ""
    )
    with st.container(horizontal=True, wrap=False):
        st.segmented_control(
            "Train rule",
            list(_RULES),
            format_func=_RULES.__getitem__,
            default=scenario.trains,
            required=True,
            help=_RULE_HELP,
            **state.binding(
                "rule",
                scenario.trains,
                lambda rule: state.edit(
                    "changing the train rule", lambda s: replace(s, trains=rule)
                ),
            ),
        )
        st.number_input(
            "Spare trains",
            0,
            disabled=scenario.trains == "flexible",
            help="Extra trains on a track under the rule Full." + exceptions,
            **state.bound(
                "spare",
                scenario.spare if not track or track.spare is None else track.spare,
                set_spare,
            ),
        )
