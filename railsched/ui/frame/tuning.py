"""The sidebar's controls for k, α, δ, p and the train rule."""

from __future__ import annotations

import math
from dataclasses import replace

import streamlit as st

from railsched.model import edits, limits
from railsched.model.numbers import Number, exact, plain, readable
from railsched.model.problem import Track
from railsched.model.rules import TrainRule
from railsched.model.scenario import (
    ALLOWED_TIME,
    HEADWAY,
    PARAMETERS,
    RUNNING_TIME,
    TRAIN_SIZE,
    Parameter,
    Scenario,
)
from railsched.ui.session import state

_ALL = "All tracks"
_RULES = {"full": "Full", "flexible": "Flexible", "fewest": "Fewest"}
_RULE_HELP = (
    "**Full**: a track gets only as many trains as its wagons need, plus any spare trains, so "
    "trains wait to fill. **Flexible**: any number of trains, for the least lateness. "
    "**Fewest**: as few trains as keep every order on time, or within the lateness that you allow."
)
# What a real railway needs, in wagons and minutes.
_REAL_ENDS = {TRAIN_SIZE: 80, HEADWAY: 120, ALLOWED_TIME: 600, RUNNING_TIME: 300}


def show(scenario: Scenario) -> None:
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
    follows = parameter is ALLOWED_TIME and scenario.following
    meaning = parameter.meaning + (" It stays at twice p until you set it." if follows else "")
    if typed and parameter is not TRAIN_SIZE:
        st.number_input(
            label,
            0.0,
            step=1.0,
            format="%g",
            help=meaning,
            **state.bound(key, float(value), change),
        )
    elif typed:
        st.number_input(label, 1, help=meaning, **state.bound(key, value, change))
    else:
        step, most = _slider_range(parameter.key, value, _least_end(scenario, parameter))
        least = step if parameter in (TRAIN_SIZE, RUNNING_TIME) else 0 * step
        shown = int(value) if isinstance(step, int) else float(value)
        st.slider(
            label,
            min(least, shown),
            most,
            step=step,
            format="%g",
            help=meaning,
            **state.bound(f"{key}-{type(step).__name__}", shown, change),
        )


def _least_end(scenario: Scenario, parameter: Parameter) -> int:
    """A small exercise keeps short sliders, on which its small steps are easy to hit."""
    if not scenario.orders or scenario.time_form.kind != "number":
        return _REAL_ENDS[parameter]
    if parameter is not TRAIN_SIZE:
        return 0
    wagons = sum(order.wagons for order in scenario.orders[: _REAL_ENDS[TRAIN_SIZE]])
    return min(max(wagons, 20), _REAL_ENDS[TRAIN_SIZE])


def _slider_range(key: str, value: Number, least_end: int) -> tuple[float, float]:
    """A step and an end that stay put while the slider moves, and grow when it reaches the end."""
    ranges: dict[str, tuple[float, float]] = state.kept(state.scoped("ranges"), dict)
    step, most = ranges.get(key, (1, 0))
    step = step if isinstance(value, int) else min(step, 0.1 if value >= 1 else 0.01)
    if not most / 50 <= max(value, step) < most:
        wanted = max(2.5 * plain(value), 10 if isinstance(step, int) else 2)
        power = 10 ** math.floor(math.log10(wanted))
        most = math.ceil(wanted / power) * power
    ranges[key] = step, type(step)(max(most, least_end))
    return ranges[key]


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
            300 if percent < 300 else 1000 * (percent // 1000 + 1),
            step=5,
            format="%d%%",
            help=explanation,
            **binding,
        )


def _train_rule(scenario: Scenario, track: Track | None) -> None:
    def set_rule(rule: TrainRule) -> None:
        state.edit("changing the train rule", lambda s: replace(s, trains=rule))

    st.segmented_control(
        "Train rule",
        list(_RULES),
        format_func=_RULES.__getitem__,
        default=scenario.trains,
        required=True,
        help=_RULE_HELP,
        width="stretch",
        **state.binding("rule", scenario.trains, set_rule),
    )
    with st.container(key="rule-value"):
        if scenario.trains == "full":
            _spare_trains(scenario, track)
        elif scenario.trains == "fewest":
            _lateness_allowed(scenario)


def _spare_trains(scenario: Scenario, track: Track | None) -> None:
    def set_spare(spare: int) -> None:
        if track:
            state.edit(
                "changing spare trains", lambda s: edits.set_value(s, "spare", spare, [track.ends])
            )
        else:
            state.edit("changing spare trains", lambda s: replace(s, spare=spare))

    own = 0 if track else sum(one.spare is not None for one in scenario.tracks)
    exceptions = f" {own} of the tracks have a number of their own, which stays." if own else ""
    spare = scenario.spare if not track or track.spare is None else track.spare
    st.number_input(
        "Spare trains",
        0,
        help="Extra trains on a track under the rule Full." + exceptions,
        **state.bound("spare", spare, set_spare),
    )


def _lateness_allowed(scenario: Scenario) -> None:
    def allow(lateness: float) -> None:
        limit = exact(round(lateness, 6), "the lateness allowed")
        state.edit("changing the lateness allowed", lambda s: replace(s, max_lateness=limit))

    in_minutes = scenario.time_form.kind != "number"
    st.number_input(
        "Lateness allowed" + " (min)" * in_minutes,
        -float(limits.TIME_SPAN),
        float(limits.TIME_SPAN),
        step=5.0 if in_minutes else 1.0,
        format="%g",
        help="How late an order may be, times its weight. At 0 all are on time; below 0, early.",
        **state.bound("max-lateness", float(scenario.max_lateness), allow),
    )
