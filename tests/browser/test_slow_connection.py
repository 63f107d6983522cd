"""A browser that acts again before the server's answer arrives sends its widgets' old values."""

from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from scripts.browser import Tab


class SlowTab(Tab):
    def __init__(self, context, server):
        self.held = None
        context.route_web_socket("**/_stcore/stream", self._connect)
        super().__init__(context, server)

    def _connect(self, socket):
        self.socket = socket
        socket.connect_to_server().on_message(
            lambda message: socket.send(message) if self.held is None else self.held.append(message)
        )

    @contextmanager
    def unanswered(self):
        """The server hears everything, but the browser hears nothing until the end."""
        self.held = []
        yield
        while self.held:
            self.socket.send(self.held.pop(0))
        self.held = None
        self.settle()

    def until_server_is_quiet(self):
        heard = len(self.held)
        for _ in range(200):
            if len(self.held) > heard:
                break
            self.page.wait_for_timeout(50)
        while len(self.held) > heard:
            heard = len(self.held)
            self.page.wait_for_timeout(400)


@pytest.fixture
def slow(new_browser, server):
    opened = SlowTab(new_browser(), server)
    yield opened
    assert opened.errors == []


def test_drawing_neither_reopens_the_example_nor_renames(slow):
    slow.go("Network")
    for row in (180, 260):
        with slow.unanswered():
            for x in (400, 500):
                slow.page.mouse.click(x, row)
                slow.until_server_is_quiet()
    slow.page.reload()
    dots = slow.page.locator("[data-dot]")
    expect(dots).to_have_count(7)
    assert dots.evaluate_all("all => all.map(dot => dot.dataset.dot)") == list("ABCDEFG")


def test_two_undos_go_two_steps_back(slow):
    size = slow.slider("Train size k")
    for _ in range(2):
        size.press("ArrowRight")
        slow.page.wait_for_timeout(300)
        slow.settle()
    expect(size).to_have_value("4")
    with slow.unanswered():
        for _ in range(2):
            slow.button("Undo").click()
            slow.until_server_is_quiet()
    expect(size).to_have_value("2")
    expect(slow.button("Undo")).to_be_disabled()
    slow.click("Redo")
    expect(size).to_have_value("3")


def test_two_sliders_both_keep_their_move(slow):
    with slow.unanswered():
        for label in ("Train size k", "Headway α"):
            slow.slider(label).press("ArrowRight")
            slow.until_server_is_quiet()
    slow.page.reload()
    expect(slow.slider("Train size k")).to_have_value("3")
    expect(slow.slider("Headway α")).to_have_value("5")


def test_a_late_look_for_the_cause_ends_quietly_on_another_page(slow):
    slow.page.evaluate(
        """() => {
            const usual = setTimeout;
            window.setTimeout = (call, ms) => (ms === 600 ? (window.look = call) : usual(call, ms));
        }"""
    )
    slow.slider("Headway α").press("End")
    slow.page.wait_for_function("window.look !== undefined")
    slow.page.wait_for_timeout(2500)  # The cause is found meanwhile.
    with slow.unanswered():
        slow.page.get_by_test_id("stTopNavLink").filter(has_text="Walkthrough").last.click()
        slow.page.evaluate("window.look()")
        slow.until_server_is_quiet()
    expect(slow.text("Next bad order")).to_be_visible()
