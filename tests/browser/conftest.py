import pytest
from playwright.sync_api import sync_playwright

from scripts.browser import Server, Tab, launch

# Far from UTC and from English, where a mistake with either shows.
ABROAD = {
    "viewport": {"width": 1366, "height": 768},
    "timezone_id": "Asia/Tokyo",
    "locale": "sv-SE",
}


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
        contexts.append(browser.new_context(**ABROAD))
        return contexts[-1]

    yield make
    for context in contexts:
        context.close()


@pytest.fixture(scope="session")
def warm_page(browser):
    return browser.new_context(**ABROAD).new_page()


@pytest.fixture
def visit(warm_page):
    """Opens the dashboard as a newcomer, in a page that has its scripts cached already."""
    context = warm_page.context
    yield lambda server, path="": Tab(context, server, path, warm_page)
    for page in context.pages[1:]:
        page.close()
    warm_page.goto("about:blank")
    context.clear_cookies()
    context.set_offline(False)


@pytest.fixture
def tab(visit, server):
    opened = visit(server)
    yield opened
    assert opened.errors == []
