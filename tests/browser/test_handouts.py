import re

import pandas as pd
from playwright.sync_api import expect

# Notes what is printed, since a test cannot see the browser's dialog.
PRINTER = "window.print = () => (top.printed ??= []).push(document.title)"


def test_hand_out_a_sheet_a_list_and_a_filtered_export(tab):
    tab.page.add_init_script(PRINTER)
    tab.choose("Scenario or example", "Ofoten Line")
    tab.click("Hand-outs")
    tab.choose("Station", "Katterat")
    expect(tab.text("The peak is")).to_be_visible()
    assert "leaves for Rombak" in tab.download("Sheet (CSV)").read_text("utf-8-sig")
    for count in (1, 2):
        tab.click("Print")
        tab.page.wait_for_function(f"window.printed?.length === {count}")
    assert tab.page.evaluate("printed[0]").startswith("Katterat")
    sheets = tab.download("All stations")

    tab.choose("Hand-out", "Customer's orders")
    tab.choose("Customer", "Fish farm")
    orders = pd.read_csv(tab.download("List (CSV)"), sep=";")
    assert set(orders["customer"]) == {"Fish farm"}

    tab.click("Filter")
    tab.choose("Tracks", "Rombak → Katterat")
    tab.page.keyboard.press("Escape")
    tab.click("Export")
    tab.text("Only what the Filter leaves").click()
    tab.settle()
    trains = pd.read_csv(tab.download("Trains (CSV)"), sep=";")
    assert set(trains["from"] + trains["to"]) == {"RombakKatterat"}

    tab.page.goto(sheets.as_uri())
    expect(tab.page.locator("h1")).to_have_count(7)
    pdf = tab.page.pdf(prefer_css_page_size=True)
    width, height = map(float, re.search(rb"/MediaBox \[0 0 (\S+) (\S+)\]", pdf).groups())
    assert (round(width * 25.4 / 72), round(height * 25.4 / 72)) == (210, 297)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == 7
