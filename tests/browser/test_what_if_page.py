import openpyxl
from playwright.sync_api import expect

from railsched.io.storage import scenario_file
from railsched.model.generator import random_problem
from tests.analysis.test_replay import as_scenario


def test_pin_close_explain_apply_compare_export(tab):
    tab.go("What-if")
    tab.click("Pin as baseline")
    tab.click("Disruptions")
    tab.page.get_by_label("Closed from").fill("5")
    tab.type("Until", "45")
    expect(tab.text("Track closed")).to_be_visible()
    expect(tab.page.get_by_test_id("stMetricDelta").first).to_contain_text("+")

    tab.click("Why, and what helps")
    expect(tab.text("because A → B is closed")).to_be_visible()
    expect(tab.text("Bottleneck: A → B")).to_be_visible()
    expect(tab.button("Cancel")).to_have_count(0)
    expect(tab.text("Keep A → B open")).to_be_visible()
    tab.click("Apply")
    expect(tab.figure("Maximum lateness")).to_have_text("6 units late")

    tab.click("Flexible")
    tab.click("Compare")
    expect(tab.text("From Baseline to Current")).to_be_attached()
    assert "input,Train rule,full,flexible" in tab.download("Comparison (CSV)").read_text()
    tab.click("Export")
    book = openpyxl.load_workbook(tab.download("Excel workbook"))
    assert book.sheetnames == ["Summary", "Trains", "Wagon lists", "Orders"]


def test_a_transfer_time_reaches_the_export_with_semicolons(tab):
    tab.go("What-if")
    tab.click("Disruptions")
    tab.type("Transfer time (time units)", "7")
    expect(tab.figure("Maximum lateness")).to_have_text("8 units late")

    tab.click("Export")
    tab.text("CSV with semicolons").click()
    tab.settle()
    lines = tab.download("Schedule (CSV)").read_text("utf-8-sig").splitlines()
    assert lines[0] == "order;from;to;train;departure;arrival;wagons"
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
    tab.choose("And also", "Spare trains")
    tab.click("Run sweep")
    expect(tab.text("60 of 60 points solved")).to_be_visible()
    assert len(tab.download("Sweep (CSV)").read_text().splitlines()) == 61
    tab.page.locator(".scatterlayer .point").nth(4 * 6 + 2).click(force=True)
    expect(tab.text("Loaded: Train size k = 5, Spare trains = 2")).to_be_visible()

    tab.click("Saved")
    tab.click("Open")
    expect(tab.page.get_by_label("Name", exact=True)).to_have_value("Kept")
    expect(tab.figure("Maximum lateness")).to_have_text("6 units late")


def test_a_long_solve_shows_its_best_and_can_be_stopped_and_resumed(tab, tmp_path):
    hard = random_problem("line", 8, 300, 4, load=1.5, seed=3)
    (tmp_path / "hard.json").write_bytes(scenario_file.to_bytes(as_scenario(hard)))
    tab.click("File")
    tab.page.locator("input[type=file]").set_input_files(tmp_path / "hard.json")
    expect(tab.text("no schedule can beat")).to_be_visible()
    tab.page.keyboard.press("Escape")
    expect(tab.figure("Best possible?")).to_contain_text("Within")
    tab.button("Stop").click()
    tab.button("Keep searching").click()
    expect(tab.text("of at most 60 s")).to_be_visible()
    tab.button("Undo").click()
    expect(tab.figure("Best possible?")).to_have_text("Proven optimal")
    expect(tab.button("Stop")).to_have_count(0)
