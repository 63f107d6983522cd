"""Remake the pictures in the docs: `python -m scripts.pictures`."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import expect, sync_playwright

from railsched.solver.compiled import loader
from scripts.browser import Server, Tab, launch

FOLDER = Path(__file__).parents[1] / "docs" / "pictures"


def take(tab: Any, name: str, part: Any = None) -> None:
    tab.page.mouse.move(0, 0)
    tab.page.wait_for_timeout(1500)
    (part or tab.page).screenshot(path=FOLDER / f"{name}.png")


def main() -> None:
    loader.compile_now()
    with tempfile.TemporaryDirectory() as data, Server(data) as server, sync_playwright() as driver:
        context = launch(driver).new_context(viewport={"width": 1366, "height": 768})
        tab = Tab(context, server, "walkthrough")
        tab.page.set_viewport_size({"width": 1366, "height": 630})
        take(tab, "repair", tab.page.locator(".player"))
        tab.page.set_viewport_size({"width": 1366, "height": 768})
        tab.choose("Scenario or example", "Iron Ore Line")
        tab.go("Schedule")
        expect(tab.text("more trains put all on time")).to_be_visible()
        take(tab, "schedule")
        tab.go("What-if")
        expect(tab.button("Apply")).to_be_visible()
        expect(tab.button("Cancel")).to_have_count(0)
        take(tab, "what_if")


if __name__ == "__main__":
    main()
