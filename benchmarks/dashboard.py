"""The dashboard in Chromium. Browsers and server share this machine's cores."""

from __future__ import annotations

import contextlib
import statistics
import tempfile
import time
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.slider import TRAINS, slider_to_chart, start_move
from benchmarks.suites import header, row
from railsched.io.storage import scenario_file
from railsched.model.generator import random_problem
from railsched.model.layout import laid_out
from railsched.model.scenario import Scenario
from scripts.browser import Server, Tab, launch

_STEP = """() => new Promise((done) => {
    const root = [...document.querySelectorAll('*')].map((e) => e.shadowRoot)
        .find((r) => r?.querySelector('.player'));
    const began = performance.now();
    root.querySelector('[aria-label=Forward]').click();
    requestAnimationFrame(() => setTimeout(() => done((performance.now() - began) / 1000)));
})"""


def _report(what: str, seconds: list[float]) -> None:
    row(what, len(seconds), statistics.median(seconds), max(seconds))


def _moves(tab: Tab, count: int) -> list[float]:
    return [slider_to_chart(tab, "Train size k") for _ in range(count)]


def _steps(tab: Any) -> list[float]:
    tab.page.locator(".counter").wait_for()
    return [tab.page.evaluate(_STEP) for _ in range(8)]


def measure() -> None:
    header("action", "times", "median (s)", "slowest (s)")
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        server, browser = (
            stack.enter_context(Server(folder)),
            launch(stack.enter_context(sync_playwright())),
        )

        def visitor() -> Any:
            context = browser.new_context(viewport={"width": 1366, "height": 768})
            context.set_default_timeout(120_000)
            tab = Tab(context, server)
            tab.page.locator(TRAINS).first.wait_for()
            return tab

        teacher = visitor()
        for name in ("Three stations", "Iron Ore Line"):
            teacher.choose("Scenario or example", name)
            _report(f"slider to new chart, {name}", _moves(teacher, 5))
            teacher.go("Walkthrough")
            _report(f"walkthrough step, {name}", _steps(teacher))
            teacher.go("Schedule")

        pupil = visitor()
        problem = random_problem("tree", 50, 20_000, 60, load=1.6, spare=2)
        large = Scenario("large", laid_out(problem.tracks), problem.tracks, problem.orders, spare=2)
        (folder / "large.json").write_bytes(scenario_file.to_bytes(large))
        teacher.click("File")
        began = time.perf_counter()
        teacher.page.locator("input[type=file]").set_input_files(folder / "large.json")
        teacher.text("of 20,000").wait_for()
        _report("opening 20,000 orders, to the first figures", [time.perf_counter() - began])
        pupil.choose("Scenario or example", "Two stations")
        _report("slider, while another user's 20,000 orders are being solved", _moves(pupil, 4))
        teacher.page.keyboard.press("Escape")
        teacher.button("Undo").click()

        teacher.choose("Scenario or example", "Three stations")
        teacher.go("Walkthrough")
        pupils = [pupil, *(visitor() for _ in range(9))]
        _report(
            "slider, ten browsers one after another", [s for one in pupils for s in _moves(one, 1)]
        )
        together, steps = [], []
        for _ in range(2):
            began = time.perf_counter()
            waits = [start_move(one, "Train size k") for one in pupils]
            steps += _steps(teacher)[:4]
            for wait in waits:
                wait()
            together.append(time.perf_counter() - began)
        _report("ten sliders at once, until all ten charts are new", together)
        _report("the teacher's walkthrough step meanwhile", steps)
        status = Path(f"/proc/{server.process.pid}/status")
        if status.exists():
            print(
                "\nServer:", *(line for line in status.read_text().splitlines() if "VmHWM" in line)
            )
        print("Lines in the server's log:", server.complaints())
