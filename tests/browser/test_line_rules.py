from playwright.sync_api import expect

from railsched import Slot
from railsched.model.timeform import DAY
from tests.browser.test_drawing import dot, drag, edit_cell, saved_problem


def fill(tab, **texts):
    for label, text in texts.items():
        tab.page.get_by_role("textbox", name=label.replace("_", " "), exact=True).fill(text)


def test_draw_a_single_line_with_loops(tab):
    tab.go("Network")
    tab.click("Start from blank")
    tab.page.mouse.click(420, 380)
    drag(tab, dot(tab, "A"), (980, 380))
    tab.settle()
    tab.page.mouse.click(700, 380)
    tab.type("Running time p", "140")
    expect(tab.page.locator(".figure")).to_have_text("140 min")
    expect(tab.page.get_by_role("spinbutton", name="Allowed time δ")).to_have_value("280")

    tab.page.locator(".tools").get_by_text("Single track").click()
    expect(tab.page.locator(".link.single")).to_have_count(1)
    tab.page.get_by_role("spinbutton", name="Passing loops").fill("3")
    tab.click("Add passing loops")
    expect(tab.page.locator(".station.loop")).to_have_count(3)
    expect(tab.page.locator(".link.single")).to_have_count(4)
    tab.choose("Selected", "Link A – Loop 1")
    tab.page.locator(".tools").get_by_text("Single track").click()
    tab.choose("Selected", "Link Loop 1 – Loop 2")
    tab.click("All links too")
    expect(tab.button("All links too")).to_have_count(0)
    tab.page.mouse.click(*dot(tab, "Loop 3"))
    tab.click("Remove the loop")
    expect(tab.page.locator(".station.loop")).to_have_count(2)
    tab.page.mouse.click(*dot(tab, "Loop 2"))
    tab.type("Own transfer time (min)", "4")
    expect(tab.page.locator(".station.loop")).to_have_count(1)

    tab.page.reload()
    tab.ready()
    edit_cell(tab, 0, ["ArrowRight"] * 2, "50")
    edit_cell(tab, 0, ["ArrowRight"] * 6 + ["ArrowDown"], "double", "input[role=combobox]")
    tab.go("Orders")
    tab.click("Generate orders")
    problem = saved_problem(tab)
    assert [(t.running_time, t.allowed_time, t.single) for t in problem.tracks[::2]] == [
        (50, 100, True),
        (35, 70, False),
        (70, 140, True),
    ]
    assert problem.transfers == (("Loop 1", 0), ("Loop 2", 4))

    tab.choose("Scenario or example", "Two stations")
    tab.choose("Scenario or example", "Untitled (set aside)")
    assert saved_problem(tab) == problem


def test_nightly_closures_and_slots_from_the_forms(tab):
    tab.choose("Scenario or example", "Iron Ore Line")
    tab.go("What-if")
    tab.click("Disruptions")
    tab.choose("Track", "Luleå ⇄ Boden")
    tab.type("Closed from", "22:00")
    expect(tab.text("Until: fill in a time.")).to_be_visible()
    assert saved_problem(tab).closures == ()
    fill(tab, Until="04:00", Repeat_every="day")
    tab.type("Times", "7")
    expect(tab.page.get_by_role("textbox", name="Closed from")).to_be_empty()

    tab.click("Slots")
    tab.choose("Track", "Luleå → Boden")
    fill(tab, Every="2 h", From="06:00")
    tab.click("Add slots")
    problem = saved_problem(tab)
    [closure], [slot] = problem.closures, problem.slots
    assert (closure.start % DAY, closure.end - closure.start, closure.both) == (1320, 360, True)
    assert len(closure.periods(0, 10**9)) == 7
    assert (slot.departure % DAY, slot.every, slot.until) == (360, 120, None)

    tab.go("Network")
    tab.choose("Selected", "Link Luleå – Boden")
    tab.click("Delete link")
    expect(tab.text("That also deleted 1 closure and 1 slot")).to_be_visible()


def test_slots_that_run_out_can_be_mended_by_form_or_by_file(tab, tmp_path):
    tab.go("What-if")
    tab.click("Slots")
    tab.type("From", "0")
    expect(tab.figure("Best possible?")).to_have_count(0)
    fill(tab, Every="2")
    tab.type("From", "2")
    expect(tab.figure("Best possible?")).to_have_text("Proven optimal")

    (tmp_path / "slots.csv").write_text("from,to,departure,every\nB,C,1,5\n")
    tab.click("Upload slots")
    tab.page.get_by_role("dialog").locator("[type=file]").set_input_files(tmp_path / "slots.csv")
    tab.click("Use these slots")
    expect(tab.page.locator(".chart .legend")).to_contain_text("Unused slot")
    assert saved_problem(tab).slots == (Slot("B", "C", 1, every=5),)
