"""From a slider to its new chart, here and in another checkout, taking turns in one browser."""

from __future__ import annotations

import contextlib
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from benchmarks.suites import header, row
from scripts.browser import ROOT, Server, Tab, launch

# A train in the dashboard's own chart, or in a checkout that draws it with Plotly.
TRAINS = ".train > rect, .barlayer .point > path"

# The browser's own clock, from the key going down until other trains have been painted.
_WATCH = """(chart, selector) => {
    const places = () => Array.from(chart.querySelectorAll(selector),
        (bar) => bar.getAttribute("d") ??
            [bar.getAttribute("x"), bar.getAttribute("class"), bar.parentNode.textContent]).join();
    const before = places();
    let began;
    addEventListener("keydown", () => (began = performance.now()), { once: true, capture: true });
    window.redrawn = new Promise((done, fail) => {
        const observer = new MutationObserver(() => {
            if (places() === before) return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => done((performance.now() - began) / 1000)));
        });
        observer.observe(chart, { subtree: true, childList: true, attributes: true });
        setTimeout(() => fail(new Error("the chart did not change")), 120000);
    });
}"""
_COMPILE = """
import pathlib
if pathlib.Path("railsched/solver/engine.py").exists():  # Where the first release has it.
    from railsched.solver.engine import compile_now
else:
    from railsched.solver.compiled.loader import compile_now
compile_now()
"""
_K = ["Train size k"] * 5
_OTHERS = ["Headway α", "Running time p"] * 2


def start_move(tab: Tab, label: str) -> Callable[[], float]:
    """Move a slider up, and return a wait for the new chart, which gives the seconds it took."""
    tab.page.locator(".chart, .js-plotly-plot").evaluate(_WATCH, TRAINS)
    slider = tab.slider(label)
    slider.press(
        "PageUp" if "%" in (slider.get_attribute("aria-valuetext") or "") else "ArrowRight"
    )
    return lambda: float(tab.page.evaluate("window.redrawn"))


def slider_to_chart(tab: Tab, label: str) -> float:
    _rest(tab)
    seconds = start_move(tab, label)()
    _rest(tab)
    return seconds


def _rest(tab: Tab) -> None:
    """Until the search for the cause has ended too, so that it slows no other measurement."""
    tab.settle()
    expect(tab.page.locator(".st-key-waiting")).to_have_count(0)
    tab.settle()


def side_by_side(other: Path | None) -> None:
    """On the Iron Ore Line. Every move makes a problem that its server has not solved before."""
    checkouts = [ROOT, *([other] if other else [])]
    compared = ("other checkout (s)", "ratio") if other else ()
    header("slider to new chart", "moves", "median (s)", *compared)
    with contextlib.ExitStack() as stack:
        browser, tabs = launch(stack.enter_context(sync_playwright())), []
        for checkout in checkouts:
            subprocess.run([sys.executable, "-c", _COMPILE], cwd=checkout, check=True)
            folder = stack.enter_context(tempfile.TemporaryDirectory())
            context = browser.new_context(viewport={"width": 1366, "height": 768})
            tabs.append(
                Tab(context, stack.enter_context(Server(folder, cwd=checkout, shared=False)))
            )
        for what, rule, labels, measure in (
            ("k", "Full", _K, _in_turns),
            ("α and p, a second apart", "Full", _OTHERS, _in_a_hurry),
            ("α and p, under Flexible", "Flexible", _OTHERS, _in_turns),
        ):
            for tab in tabs:
                tab.choose("Scenario or example", "Iron Ore Line")
                expect(tab.figure("Maximum lateness")).to_have_text("110 min late")
                tab.click(rule)
                _rest(tab)
            medians = [statistics.median(seconds) for seconds in measure(tabs, labels)]
            row(what, len(labels), *medians, *(medians[0] / theirs for theirs in medians[1:]))


def _in_turns(tabs: list[Tab], labels: list[str]) -> list[Sequence[float]]:
    turns = [[slider_to_chart(tab, label) for tab in tabs] for label in labels]
    return list(zip(*turns, strict=True))


def _in_a_hurry(tabs: list[Tab], labels: list[str]) -> list[Sequence[float]]:
    """Each move comes while the cause of the last result is still being looked for."""

    def move(tab: Tab, label: str) -> float:
        time.sleep(1)
        return start_move(tab, label)()

    seconds: list[Sequence[float]] = []
    for tab in tabs:
        seconds.append([move(tab, label) for label in labels])
        _rest(tab)
    return seconds
