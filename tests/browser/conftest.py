import pytest
from playwright.sync_api import sync_playwright

from tests.browser.harness import Server, Tab, launch


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running
    assert running.complaints() == []


@pytest.fixture
def new_browser(browser):
    """Makes browsers that share no cookies."""
    contexts = []

    def make():
        contexts.append(browser.new_context(viewport={"width": 1366, "height": 768}))
        return contexts[-1]

    yield make
    for context in contexts:
        context.close()


@pytest.fixture
def tab(new_browser, server):
    opened = Tab(new_browser(), server)
    yield opened
    assert opened.errors == []
