import pandas as pd
import pytest
from playwright.sync_api import expect

from tests.browser.test_schedule_charts import rest

# Each order has a train to itself, and 60 minutes to spare.
NETWORK = "from,to,p,delta,k,alpha\nKiruna,Boden,120,150,1,20\nBoden,Luleå,90,120,1,20\n"
ORDERS = "id,from,to,release,Customer\n" + "".join(
    f"{name},Kiruna,Luleå,2026-03-16 {hour}:00,{name} works\n"
    for name, hour in (("ore", "06"), ("steel", "10"), ("timber", "14"))
)


@pytest.fixture
def line(tab, tmp_path):
    (tmp_path / "network.csv").write_text(NETWORK, "utf-8")
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    tab.upload(tmp_path / "network.csv", tmp_path / "orders.csv")
    tab.click("Use this data")
    expect(tab.figure("Maximum lateness")).to_have_text("60 min to spare")
    return tab


def pick(tab, name):
    """The train of that name on its first track."""
    rest(tab)
    tab.page.locator(".train").filter(has_text=name).first.click()
    expect(tab.text(f"Train {name}, Kiruna → Boden")).to_be_visible()
    tab.settle()


def replan(tab, choice):
    tab.click("Replan")
    tab.click(choice)


def test_a_day_of_replanning(line):
    tab, page = line, line.page
    replan(tab, "Adopt this plan")
    expect(tab.text("Every train runs as adopted")).to_be_visible()
    tab.click("Replan")
    tab.type("Now", "07:00")
    expect(page.locator(".train.past")).to_have_count(1)

    replan(tab, "Add an order")
    tab.choose("Customer", "steel works")
    tab.type("Ready at", "05:30")  # It would have gone first, had it been known.
    expect(tab.text("2 trains added; 1 order now late")).to_be_visible()

    tab.click("Orders")
    tab.click("Replan")
    tab.choose("Delay, move or pin a train", "T1, Kiruna → Boden")
    expect(page.locator(".train.picked")).to_have_count(1)
    tab.type("Late by (min)", "100")
    cost = "T1 running 100 min late costs 10 min of maximum lateness and 40 min of total lateness."
    expect(tab.text(cost)).to_be_visible()

    pick(tab, "T3")
    tab.type("Leaves at", "13:00")
    reason = "order timber cannot be at Kiruna before 2026-03-16 14:00"
    expect(tab.text(f"T3 cannot leave at 2026-03-16 13:00: {reason}.")).to_be_visible()
    tab.type("Leaves at", "15:10")
    expect(tab.text("Moving T3 to 2026-03-16 15:10 costs 10 min of total")).to_be_visible()
    tab.click("Undo")
    pick(tab, "T2")
    tab.click("Pin")

    page.reload()
    changes = "1 train running late, 1 moved, 2 added; 2 orders now late"
    expect(tab.text(f"It is 2026-03-16 07:00. Against the adopted plan: {changes}")).to_be_visible()
    expect(page.locator(".body .pin")).to_have_count(1)
    tab.click("Hand-outs")
    tab.choose("Station", "Boden")
    sheet = pd.read_csv(tab.download("Sheet (CSV)"), sep=";")
    assert sheet[sheet["train"] == "T1"]["time"].tolist() == ["2026-03-16 09:40"] * 2
    assert sheet[sheet["train"] == "T1"]["note"].iloc[0] == "arrives 100 min later"
    tab.choose("Hand-out", "Customer's orders")
    tab.choose("Customer", "steel works")
    expect(tab.text("2 orders with 2 wagons")).to_be_visible()

    replan(tab, "Close a track")
    page.get_by_label("Closed from").fill("09:00")
    tab.type("Until", "11:00")
    expect(tab.text("No schedule exists")).to_be_visible()
    tab.click("Let go of the plan")
    expect(tab.figure("Best possible?")).to_have_text("Proven optimal")
    expect(page.get_by_text("Against the adopted plan")).to_have_count(0)


def test_a_schedule_edited_elsewhere_is_drawn_judged_and_mended(line, tmp_path):
    tab = line
    tab.click("Export")
    exported = tab.download("Schedule (CSV)").read_text("utf-8-sig")
    tab.page.keyboard.press("Escape")
    # Steel leaves Boden an hour before it is there.
    edited = exported.replace("12:00;2026-03-16 13:30", "11:00;2026-03-16 12:30")
    (tmp_path / "mine.csv").write_text(edited, "utf-8")

    replan(tab, "Upload a schedule")
    tab.page.get_by_role("dialog").locator("input[type=file]").set_input_files(
        tmp_path / "mine.csv"
    )
    tab.click("Draw this schedule")
    expect(tab.text("mine.csv has 1 fault")).to_be_visible()
    expect(tab.page.locator(".body .fault").first).to_be_visible()
    tab.click("Replan from it")
    expect(tab.text("Against the adopted plan: 1 train moved; no order")).to_be_visible()
    expect(tab.page.locator(".body .fault")).to_have_count(0)
