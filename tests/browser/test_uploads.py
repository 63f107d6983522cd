from playwright.sync_api import expect

from tests.io.reading.making import xlsx

POSTS = [["Bahnhof", "km"], ["Mine", 0], ["Yard", 60], ["Port", 90]]
ORDERS = [
    ["Auftrag", "Von", "Nach", "Bereit", "Gewicht (t)", "Kunde", "Menge"],
    ["K7", "Mine", "Port", 20260316, 1800, "Ore AB", 3],
    ["K7", "Mine", "Yard", 20260317, 900, "Steel <b>", 4],
]


def cell(tab, text):
    return tab.page.get_by_role("cell", name=text, exact=True).first


def test_one_workbook_with_kilometre_posts_and_dates_as_digits(tab, tmp_path):
    (tmp_path / "week.xlsx").write_bytes(xlsx([], Strecke=POSTS, Aufträge=ORDERS))
    tab.upload(tmp_path / "week.xlsx")
    expect(tab.text("once a speed is known")).to_be_visible()
    tab.type("Speed (km/h)", "60")
    expect(tab.text("look like dates")).to_be_visible()
    tab.choose("Form of the times", "Dates as digits")
    expect(cell(tab, "Mon 16 Mar 2026 00:00")).to_be_attached()
    tab.click("Use this column")
    tab.click("Use this data")

    tab.go("Orders")
    expect(tab.text("2 orders, 7 wagons")).to_be_visible()
    exported = tab.download("Orders (CSV)").read_text("utf-8").splitlines()
    assert exported[2] == "K7 (2);Mine;Yard;2026-03-17 00:00;1;4;;900;Steel <b>"


def test_a_missing_column_opens_the_picker_and_a_cycle_can_be_cut(tab, tmp_path):
    (tmp_path / "ring.csv").write_text("from,to,ticks\nA,B,1\nC,A,9\nB,C,1\n")
    tab.upload(tmp_path / "ring.csv")
    expect(tab.text("no column was found for the running time")).to_be_visible()
    tab.choose("Running time p", "ticks")
    expect(tab.text("form a cycle")).to_be_visible()
    expect(tab.button("Use this data")).to_have_count(0)
    tab.text("Keep a tree, and leave out these links").click()
    expect(tab.text("1 link went: C – A")).to_be_visible()
    expect(tab.button("Use this data")).to_be_visible()
