"""The examples in sample_data/."""

from __future__ import annotations

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

from railsched.io.loading import load_scenario
from railsched.model.errors import InputError
from railsched.model.problem import Problem
from railsched.model.scenario import Scenario

_PACKAGE = Path(__file__).parents[1]
# The folder with app.py, pages/ and sample_data/: inside an installed package, or the checkout.
SITE = _PACKAGE / "_site" if (_PACKAGE / "_site").is_dir() else _PACKAGE.parent

EXAMPLES = {
    "three_stations": "Three stations",
    "two_stations": "Two stations, with weights",
    "iron_ore_line": "Iron Ore Line",
    "ofoten_line": "Ofoten Line, single track",
    "going_back": "A repair that goes back",
    "branching_tree": "A small branching tree",
}


@cache
def example(name: str) -> Scenario:
    if name not in EXAMPLES:
        raise InputError(f"the examples are {', '.join(EXAMPLES)}")
    folder = SITE / "sample_data" / name
    with _without_notes():
        scenario = load_scenario(folder / "network.csv", folder / "orders.csv")
    return replace(scenario, name=EXAMPLES[name])


def load_example(name: str = "three_stations") -> Problem:
    """The example in a folder of sample_data/, such as iron_ore_line or ofoten_line."""
    return example(name).problem


@contextmanager
def _without_notes() -> Iterator[None]:
    """Nobody needs telling which columns an example has. Other threads' notes still pass."""
    log, thread = logging.getLogger("railsched"), threading.get_ident()

    def from_elsewhere(record: logging.LogRecord) -> bool:
        return record.thread != thread

    log.addFilter(from_elsewhere)
    try:
        yield
    finally:
        log.removeFilter(from_elsewhere)
