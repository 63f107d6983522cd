from contextlib import suppress

import pytest
from playwright.sync_api import expect

import railsched
from scripts.browser import Server, Tab


def centre(locator):
    # The canvas may be drawn again at any moment, which replaces the element.
    box = next(filter(None, (locator.bounding_box() for _ in range(20))))
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def dot(tab, name):
    return centre(tab.page.locator(f'[data-dot="{name}"] .dot'))


def drag(tab, start, end):
    tab.page.mouse.move(*start)
    tab.page.mouse.down()
    tab.page.mouse.move(*end, steps=4)
    tab.page.mouse.up()


def saved_problem(tab):
    tab.click("File")
    problem = railsched.load(tab.download("Save scenario file"))
    tab.page.keyboard.press("Escape")
    return problem


def edit_cell(tab, table, keys, text, field=".gdg-input"):
    """Click the table's first cell, walk to another with `keys`, and type."""
    grid = tab.page.get_by_test_id("stDataFrame").nth(table)
    grid.scroll_into_view_if_needed()
    chosen = grid.locator("td[aria-selected=true]")
    for _ in range(20):  # Just after a scroll, the grid may take a click for no more than focus.
        grid.click(position={"x": 70, "y": 50})
        with suppress(AssertionError):
            expect(chosen).to_have_id("glide-cell-1-0", timeout=2000)
            break
    for key in keys:
        before = chosen.get_attribute("id")
        tab.page.keyboard.press(key)
        expect(chosen).not_to_have_id(before)
    tab.page.keyboard.press("Enter")
    tab.page.locator(f"{field}:focus").fill(text)
    tab.page.wait_for_timeout(150)
    tab.page.keyboard.press("Enter")
    tab.page.wait_for_timeout(300)
    tab.settle()


def test_draw_generate_solve_undo_refresh_restart(new_browser, tmp_path):
    with Server(tmp_path) as server:
        context = new_browser()
        tab = Tab(context, server, "network")
        tab.click("Start from blank")
        # With no pause in between, as a quick hand would.
        tab.page.mouse.click(400, 380)
        drag(tab, dot(tab, "A"), (560, 380))
        drag(tab, dot(tab, "B"), (720, 380))
        drag(tab, dot(tab, "B"), (700, 240))
        tab.page.mouse.click(900, 380)
        expect(tab.text("E is not connected")).to_be_visible()
        tab.go("Schedule")
        expect(tab.text("E is not connected")).to_be_visible()
        tab.text("Go on drawing").click()
        expect(tab.page.locator("[data-dot]")).to_have_count(5)
        tab.settle()
        drag(tab, dot(tab, "C"), dot(tab, "E"))
        drag(tab, dot(tab, "D"), dot(tab, "E"))
        expect(tab.text("would close a cycle")).to_be_visible()
        expect(tab.text("5 stations and 4 links")).to_be_visible()

        x, y = dot(tab, "D")
        label = centre(tab.page.locator('[data-name="D"]'))
        drag(tab, label, (label[0] - 90, label[1]))
        tab.settle()
        assert dot(tab, "D") == pytest.approx((x - 90, y), abs=2)

        tab.go("Orders")
        tab.click("Generate orders")
        expect(tab.figure("Late orders")).to_contain_text("of 20")
        expect(tab.figure("Best possible?")).to_have_text("Proven optimal")
        tab.click("Undo")
        expect(tab.text("There are no orders yet")).to_be_visible()
        tab.page.reload()
        tab.ready()
        tab.click("Redo")
        expect(tab.figure("Late orders")).to_contain_text("of 20")
        tab.page.close()

        server.restart()
        expect(Tab(context, server).figure("Late orders")).to_contain_text("of 20")
        expect(Tab(new_browser(), server).figure("Late orders")).to_contain_text("of 10")
        assert server.complaints() == []


def test_no_quick_click_is_lost(tab):
    tab.go("Network")
    for i in range(20):
        tab.page.mouse.click(360 + 70 * (i % 10), 180 + 80 * (i // 10))
        tab.page.wait_for_timeout(3 * i)
    tab.settle()
    tab.page.reload()
    expect(tab.page.locator("[data-dot]")).to_have_count(23)


def test_the_panel_edits_what_is_selected(tab):
    tab.go("Network")
    tab.page.mouse.click(*dot(tab, "C"))
    expect(tab.text("removes 8 orders")).to_be_visible()
    tab.type("Name", "Coast")
    tab.page.mouse.click(*centre(tab.page.locator("g[data-link='0'] .rail")))
    tab.choose("Direction", "A → B")
    tab.type("Running time p", "12")
    tab.click("Insert a station")
    problem = saved_problem(tab)
    assert [(t.name, t.running_time) for t in problem.tracks[:2]] == [("A → C", 6), ("C → A", 3)]
    assert sum(order.destination == "Coast" for order in problem.orders) == 8


def test_tables_keep_every_edit_and_take_a_paste(tab):
    tab.go("Network")
    edit_cell(tab, 1, [], "Mine")
    edit_cell(tab, 0, ["ArrowRight"] * 2, "1:30")
    tab.go("Orders")
    edit_cell(tab, 0, ["ArrowRight"] * 3, "soon")
    tab.go("Network")
    tab.go("Orders")
    expect(tab.text("Not applied yet")).to_be_visible()
    edit_cell(tab, 0, ["ArrowRight"] * 3, "40")
    edit_cell(tab, 0, ["ArrowRight"] * 3 + ["ArrowDown"], "41")
    tab.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    tab.page.evaluate("navigator.clipboard.writeText('42\\t2\\n43\\t3')")
    tab.page.keyboard.press("Control+v")
    tab.page.wait_for_timeout(600)
    tab.settle()
    problem = saved_problem(tab)
    assert (problem.tracks[0].name, problem.tracks[0].running_time) == ("Mine → B", 90)
    assert [(o.release, o.weight) for o in problem.orders[:4]] == [
        (40, 1),
        (41, 1),
        (42, 2),
        (43, 3),
    ]


def test_a_new_row_in_the_links_table_grows_a_branch(tab):
    tab.go("Network")
    grid = tab.page.get_by_test_id("stDataFrame").first
    grid.scroll_into_view_if_needed()
    # The toolbar takes the mouse only while it hovers, and a late change of layout can end that.
    grid.get_by_role("button", name="Add row").dispatch_event("click")
    tab.settle()
    edit_cell(tab, 0, ["ArrowDown"] * 2, "b")
    edit_cell(tab, 0, ["ArrowDown"] * 2 + ["ArrowRight"], "Quarry")
    assert saved_problem(tab).tracks[-2].name == "B → Quarry"


def test_two_tabs_keep_each_others_edits(tab):
    other = Tab(tab.page.context, tab.server)
    tab.slider("Train size k").press("ArrowRight")
    expect(tab.button("Undo")).to_be_enabled()
    other.click("Flexible")
    problem = saved_problem(other)
    assert (problem.tracks[0].train_size, problem.trains) == (3, "flexible")


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("schedule", "Proven optimal"),
        ("orders", "10 orders"),
        ("walkthrough", "Next bad order"),
        ("what_if", "What would help?"),
    ],
)
def test_each_page_works_as_the_first_even_with_a_damaged_store(path, words, visit, tmp_path):
    (tmp_path / "workspaces.sqlite").write_text("not a database" * 99)
    with Server(tmp_path) as server:
        tab = visit(server, path)
        expect(tab.text(words)).to_be_visible()
        expect(tab.text("Your work is not being saved")).to_be_visible()
        expect(tab.page.get_by_role("dialog")).to_have_count(0)
        assert server.complaints() == tab.errors == []
