"""A real server and a real Chromium, for the tests, the benchmarks and the pictures."""

from __future__ import annotations

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Sequence
from pathlib import Path

from playwright.sync_api import (
    Browser,
    BrowserContext,
    ConsoleMessage,
    Locator,
    Page,
    Playwright,
    Request,
    expect,
)

ROOT = Path(__file__).parents[1]

expect.set_options(timeout=40_000)

# A busy server may take long to begin a run, and until then the page looks idle.
_NOTE_UNANSWERED = """if (!("askedAt" in window)) {
    window.askedAt = 0;
    const send = WebSocket.prototype.send, answered = () => { window.askedAt = 0; };
    WebSocket.prototype.send = function (message) {
        window.askedAt = Date.now();
        this.addEventListener("message", answered);
        send.call(this, message);
    };
}"""


class Server:
    """Unless told otherwise it is shared, so that each browser has work of its own."""

    def __init__(
        self,
        folder: Path | str,
        command: Sequence[str] = (sys.executable, "-m", "railsched"),
        cwd: Path = ROOT,
        shared: bool = True,
    ) -> None:
        self.folder, self.command, self.cwd = Path(folder), command, cwd
        self.flags = ["--no-browser", *["--shared"] * shared]
        self.log = self.folder / "server.log"
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://localhost:{self.port}"

    def __enter__(self) -> Server:
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, "app", "--port", str(self.port), *self.flags],
                cwd=self.cwd,
                env=os.environ | {"RAILSCHED_DATA": str(self.folder)},
                stdout=log,
                stderr=log,
            )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        for _ in range(600):
            try:
                direct.open(f"{self.url}/_stcore/health", timeout=2).close()
            except OSError:
                time.sleep(0.1)
            else:
                return self
        self.__exit__()
        raise RuntimeError(self.log.read_text())

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def restart(self) -> None:
        self.__exit__()
        self.__enter__()

    def complaints(self) -> list[str]:
        """The log's lines other than the greeting."""
        lines = self.log.read_text().splitlines()
        harmless: tuple[str, ...] = ("URL", "You can now view", "Uvicorn server started")
        harmless += ("Couldn't find fragment",)  # A timer went off as its page was replaced.
        return [line for line in lines if line.strip() and not any(h in line for h in harmless)]


def launch(playwright: Playwright) -> Browser:
    """Chromium from CHROMIUM or the PATH, or else Playwright's own."""
    path = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    return playwright.chromium.launch(executable_path=path, args=quiet)


class Tab:
    """One page of the dashboard, driven as a user would."""

    def __init__(
        self, context: BrowserContext, server: Server, path: str = "", page: Page | None = None
    ) -> None:
        self.page, self.server = page or context.new_page(), server
        self.errors: list[str] = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._on_console)
        self.page.on("request", self._on_request)
        self.page.add_init_script(_NOTE_UNANSWERED)
        self.page.goto(f"{server.url}/{path}")
        self.ready()

    def _on_console(self, message: ConsoleMessage) -> None:
        # On a page's own address, Streamlit first looks for its server below that address.
        probing = "/_stcore/" in message.location.get("url", "") and "404" in message.text
        if message.type == "error" and not probing:
            self.errors.append(message.text)

    def _on_request(self, request: Request) -> None:
        if request.url.startswith("http") and not request.url.startswith(self.server.url):
            self.errors.append(f"asked for {request.url}")

    def ready(self) -> None:
        expect(self.button("Undo")).to_be_visible()
        self.settle()

    def settle(self) -> None:
        """Wait until no script has been running for a moment."""
        self.page.evaluate(
            """() => new Promise((done, fail) => {
                setTimeout(() => fail(new Error("the page never came to rest")), 150000);
                let calm = 0;
                const timer = setInterval(() => {
                    const app = document.querySelector('[data-testid=stApp]');
                    const asked = Date.now() < window.askedAt + 5000;
                    calm = app?.dataset.testScriptState === 'notRunning' && !asked ? calm + 1 : 0;
                    if (calm >= 12) done(clearInterval(timer));
                }, 25);
            })"""
        )
        expect(self.page.get_by_test_id("stException")).to_have_count(0, timeout=100)

    def button(self, name: str) -> Locator:
        labelled = self.page.get_by_text(name, exact=True)
        return self.page.locator("button:visible:not([kind=header])").filter(has=labelled).first

    def click(self, name: str) -> None:
        self.button(name).click()
        self.settle()

    def go(self, title: str) -> None:
        self.page.get_by_test_id("stTopNavLink").filter(has_text=title).locator(
            "visible=true"
        ).first.click()
        self.settle()

    def choose(self, label: str, option: str) -> None:
        box = self.page.get_by_role("combobox", name=label).locator("visible=true").first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def type(self, label: str, text: str) -> None:
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        field.fill(text)
        field.press("Enter")
        self.settle()

    def slider(self, label: str) -> Locator:
        return self.page.get_by_role("slider", name=label)

    def upload(self, network: Path | str | None = None, orders: Path | str | None = None) -> None:
        self.click("Upload")
        inputs = self.page.get_by_role("dialog").locator("input[type=file]")
        for index, path in enumerate((network, orders)):
            if path:
                inputs.nth(index).set_input_files(path)
                expect(
                    self.page.get_by_role("dialog").get_by_text(Path(path).name).first
                ).to_be_visible()
                self.settle()

    def download(self, name: str) -> Path:
        with self.page.expect_download() as waiting:
            self.button(name).click()
        path = self.server.folder / waiting.value.suggested_filename
        waiting.value.save_as(path)
        return path

    def figure(self, label: str) -> Locator:
        return (
            self.page.get_by_test_id("stMetric")
            .filter(has_text=re.compile(f"^{re.escape(label)}"))
            .get_by_test_id("stMetricValue")
        )

    def text(self, words: str) -> Locator:
        return self.page.get_by_text(words).locator("visible=true").first
