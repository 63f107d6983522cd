import shutil
import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from scripts.browser import Server, Tab
from tests.io.storage.test_stored_formats import PLANNER
from tests.reference import FIXTURES

NO_COOKIES = "Object.defineProperty(document, 'cookie', {get: () => '', set: () => {}})"


def scenario(tab):
    return tab.page.get_by_role("combobox", name="Scenario or example")


def test_an_upgraded_planner_finds_everything_with_the_cookie_or_without(visit, tmp_path):
    shutil.copy(FIXTURES / "store-v1-dashboard.sqlite", tmp_path / "workspaces.sqlite")
    with Server(tmp_path, shared=False) as server:
        tab = visit(server)
        expect(scenario(tab)).to_have_value("Two stations, with weights")
        tab.click("File")
        tab.choose("Other work on this computer", "Short trains, with 2 saved scenarios")
        expect(scenario(tab)).to_have_value("Short trains")

        context = tab.page.context
        context.clear_cookies()
        context.add_cookies([{"name": "railsched_workspace", "value": PLANNER, "url": server.url}])
        tab = visit(server)
        expect(tab.button("Redo")).to_be_enabled()
        tab.click("Undo")
        expect(scenario(tab)).to_have_value("Week 13")

        context.clear_cookies()
        expect(scenario(visit(server))).to_have_value("Week 13")
    assert (tab.errors, server.complaints()) == ([], [])


def test_on_a_shared_server_only_the_private_link_leads_to_ones_work(tab, visit, server):
    tab.choose("Scenario or example", "Two stations")
    assert "work=" not in tab.page.url
    tab.click("File")
    tab.text("Show the private link").click()
    link = tab.page.get_by_test_id("stCode").text_content()

    tab.page.context.clear_cookies()
    expect(scenario(visit(server))).to_have_value("Three stations")
    visit(server, link.removeprefix(server.url).lstrip("/"))
    expect(scenario(tab)).to_have_value("Two stations, with weights")
    tab.click("Remember it in this browser")
    expect(tab.page).to_have_url(f"{server.url}/")
    expect(scenario(visit(server))).to_have_value("Two stations, with weights")


def test_without_cookies_the_address_keeps_the_work_and_uploads_arrive(new_browser, server):
    context = new_browser()
    context.add_init_script(NO_COOKIES)
    tab = Tab(context, server)
    expect(tab.text("This browser keeps no cookie")).to_be_visible()
    tab.choose("Scenario or example", "Two stations")
    tab.go("Orders")
    tab.page.reload()
    expect(scenario(tab)).to_have_value("Two stations, with weights")

    context.route("**/upload_file/**", lambda request: request.abort())
    (server.folder / "week.csv").write_text("from,to,release,wagons\nA,B,0,5\n")
    expect(tab.text("This browser keeps no cookie")).to_be_visible()
    tab.upload(orders=server.folder / "week.csv")
    tab.click("Use this data")
    expect(tab.text("1 order, 5 wagons")).to_be_visible()


def test_tabs_opened_together_share_their_work(warm_page, visit, server):
    # This tab connects before the other has written the cookie, and is drawn after.
    held = []
    late = warm_page.context.new_page()

    def hold(socket):
        real = socket.connect_to_server()
        real.on_message(lambda message: held.append((socket, message)))
        held.append((real, socket))

    late.route_web_socket("**/stream", hold)
    late.goto(server.url)
    while len(held) < 2:
        late.wait_for_timeout(50)
    first = visit(server)
    first.choose("Scenario or example", "Two stations")
    (real, socket), *messages = held
    real.on_message(socket.send)
    for _, message in messages:
        socket.send(message)
    box = late.get_by_role("combobox", name="Scenario or example")
    expect(box).to_have_value("Two stations, with weights")


def test_the_page_says_when_saving_fails_and_when_it_has_caught_up(tab, visit, server):
    with closing(sqlite3.connect(server.folder / "workspaces.sqlite")) as holder:
        holder.execute("BEGIN IMMEDIATE")
        tab.choose("Scenario or example", "Two stations")
        expect(tab.text("Your work is not being saved")).to_be_visible()
        tab.click("Replan")
        tab.click("Upload a schedule")
    expect(tab.page.get_by_text("Your work is not being saved")).to_have_count(0)
    tab.settle()
    expect(tab.page.get_by_role("dialog")).to_be_visible()  # News waits for it to be closed.
    tab.page.keyboard.press("Escape")
    expect(tab.text("everything is saved")).to_be_visible()
