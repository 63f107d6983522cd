"""Telling a visit that only tried the examples from work that someone would miss."""

from __future__ import annotations

from dataclasses import replace

from railsched.io.examples import EXAMPLES, example
from railsched.model.scenario import Scenario
from railsched.model.workspace import Work


def is_trial(work: Work) -> bool:
    """Whether it is only a blank, or an example with other values in the sidebar."""
    scenario = work.current
    if work.saved or work.baseline:
        return False
    names = [name for name, title in EXAMPLES.items() if title == scenario.name]
    return not scenario.stations or any(_is_tuned(scenario, example(name)) for name in names)


def _is_tuned(scenario: Scenario, original: Scenario) -> bool:
    if [track.ends for track in scenario.tracks] != [track.ends for track in original.tracks]:
        return False
    tuned = ("base_tracks", "percents", "trains", "spare", "max_lateness")
    return scenario == replace(original, **{name: getattr(scenario, name) for name in tuned})
