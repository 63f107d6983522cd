from dataclasses import replace

import openpyxl
from playwright.sync_api import expect

from railsched import Slot
from railsched.io.examples import example
from railsched.io.storage import scenario_file
from railsched.model.generator import random_problem
from tests.analysis.test_remedies import scenario_of


def remedy(tab, label):
    return tab.page.locator("[class*=st-key-row-]:visible").filter(has_text=label)


def open_file(tab, scenario, folder):
    (folder / "scenario.json").write_bytes(scenario_file.to_bytes(scenario))
    tab.click("File")
    tab.page.locator("input[type=file]").set_input_files(folder / "scenario.json")


def test_pin_close_explain_apply_compare_export(tab):
    tab.go("What-if")
    tab.click("Pin as baseline")
    tab.click("Disruptions")
    tab.page.get_by_label("Closed from").fill("5")
    tab.type("Until", "45")
    expect(tab.text("Track closed")).to_be_visible()
    expect(tab.page.get_by_test_id("stMetricDelta").first).to_contain_text("+")

    tab.click("Why, and what helps")
    expect(tab.text("In any schedule")).to_contain_text("A → B is closed from 5 to 45")
    expect(tab.text("Bottleneck: A → B")).to_be_visible()
    tab.text("The proof").click()
    expect(tab.text("Without any one of them")).to_be_visible()
    expect(tab.button("Cancel")).to_have_count(0)
    remedy(tab, "Keep A → B open from 5 to 45").get_by_role("button").click()
    expect(tab.figure("Maximum lateness")).to_have_text("6 units late")
    first = remedy(tab, "").first
    expect(first).to_contain_text("1 more train puts all on time")
    expect(first.locator("[data-name=Trains]")).to_have_text("9 +1")

    tab.click("Flexible")
    tab.click("Compare")
    expect(tab.text("From Baseline to Current")).to_be_attached()
    assert "input;Train rule;full;flexible" in tab.download("Comparison (CSV)").read_text()
    tab.click("Export")
    book = openpyxl.load_workbook(tab.download("Excel workbook"))
    assert book.sheetnames == ["Summary", "Trains", "Wagon lists", "Orders"]


def test_a_transfer_time_reaches_the_export_with_semicolons(tab):
    tab.go("What-if")
    tab.click("Disruptions")
    tab.type("Transfer time (time units)", "7")
    expect(tab.figure("Maximum lateness")).to_have_text("8 units late")

    tab.click("Export")  # The browser is Swedish, so semicolons are chosen already.
    lines = tab.download("Schedule (CSV)").read_text("utf-8-sig").splitlines()
    assert lines[0].startswith("order;from;to;train;departure;arrival;wagons")
    legs = [line.split(";") for line in lines if line.startswith("4;")]
    assert int(legs[1][4]) >= int(legs[0][5]) + 7


def test_saved_scenarios_and_loading_a_sweeps_point(tab):
    tab.go("What-if")
    tab.click("Saved")
    tab.type("Save the current scenario as", "Plan")
    tab.click("Duplicate")
    tab.click("Delete")
    tab.type("Name", "Kept")

    tab.click("Sweeps")
    tab.choose("And also", "Headway")
    tab.click("Run sweep")
    expect(tab.text("100 of 100 points solved")).to_be_visible()
    assert len(tab.download("Sweep (CSV)").read_text().splitlines()) == 101
    tab.page.locator(".scatterlayer .point").nth(4 * 10 + 2).click(force=True)
    expect(tab.text("Loaded: Train size k = 5, Headway α = 2")).to_be_visible()

    tab.click("Saved")
    tab.click("Open")
    names = tab.page.get_by_label("Name", exact=True)
    expect(names.first).to_have_value("Kept")
    expect(names.last).to_have_value("Plan (set aside)")
    expect(tab.figure("Maximum lateness")).to_have_text("6 units late")


def test_a_click_on_the_curve_plans_with_those_trains(tab):
    tab.go("What-if")
    tab.click("Trains needed")
    expect(tab.text("All on time takes 9 trains. With 8 trains")).to_be_visible()
    expect(tab.button("Cancel")).to_have_count(0)
    tab.page.locator(".scatterlayer .trace").last.locator(".point").nth(1).click(force=True)
    expect(tab.figure("Late orders")).to_have_text("0 of 10")
    expect(tab.figure("Trains")).to_have_text("9")


def test_slots_that_run_out_are_explained_swept_and_mended(tab, tmp_path):
    slotted = replace(example("three_stations"), slots=[Slot("A", "B", 0, every=10, until=20)])
    open_file(tab, slotted, tmp_path)
    expect(tab.text("runs out of slots")).to_be_visible()
    tab.page.keyboard.press("Escape")
    tab.go("What-if")
    tab.click("Trains needed")
    expect(tab.text("no number of trains gives a schedule")).to_be_visible()
    expect(tab.page.get_by_role("alert")).to_have_count(1)
    tab.click("Sweeps")
    tab.click("Run sweep")
    expect(tab.text("points of 10 (✕)")).to_be_visible()

    tab.go("Schedule")
    expect(tab.text("cannot travel")).to_be_visible()
    remedy(tab, "more slot").get_by_role("button").click()
    expect(tab.figure("Late orders")).to_contain_text("of 10")


def test_a_long_sweep_has_cancel_and_ends_with_its_scenario(tab):
    tab.choose("Scenario or example", "Iron Ore Line")
    tab.click("Fewest")
    tab.go("What-if")
    tab.click("Sweeps")
    tab.choose("And also", "Headway")
    tab.button("Run sweep").click()
    tab.button("Cancel").click()
    expect(tab.button("Cancel")).to_have_count(0)
    tab.button("Run sweep").click()
    expect(tab.button("Cancel")).to_be_visible()
    tab.choose("Scenario or example", "Three stations")
    expect(tab.text("Every point is solved for real")).to_be_visible()
    expect(tab.button("Cancel")).to_have_count(0)


def test_the_cause_can_be_read_on_a_phone(tab):
    tab.go("What-if")
    tab.page.set_viewport_size({"width": 390, "height": 800})
    try:
        tab.page.reload()
        for part in (tab.text("In any schedule"), remedy(tab, "1 more train")):
            expect(part).to_be_visible()
            assert 300 < part.bounding_box()["width"] < 390
    finally:
        tab.page.set_viewport_size({"width": 1366, "height": 768})


def test_a_long_solve_shows_its_best_and_can_be_stopped_and_resumed(tab, tmp_path):
    hard = random_problem("line", 8, 300, 4, load=1.5, seed=3)
    single = [replace(track, single=True) for track in hard.tracks]
    back = [replace(o, origin=o.destination, destination=o.origin) for o in hard.orders[1::2]]
    open_file(tab, scenario_of(single, [*hard.orders[::2], *back]), tmp_path)
    expect(tab.text("no schedule can beat")).to_be_visible()
    tab.page.keyboard.press("Escape")
    expect(tab.figure("Best possible?")).to_contain_text("Within")
    tab.button("Stop").click()
    tab.button("Keep searching").click()
    expect(tab.text("of at most 60 s")).to_be_visible()
    tab.button("Undo").click()
    expect(tab.figure("Best possible?")).to_have_text("Proven optimal")
    expect(tab.button("Stop")).to_have_count(0)
