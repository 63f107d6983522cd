import json
import re

from playwright.sync_api import expect

import railsched

NETWORK = "from;to;p;delta;k;alpha\nGällivare;Boden;90;130;2;30\nBoden;Luleå;45;60;2;30\n"
ORDERS = (
    "Nr;Lastplats;To;Ready time\n1;Gällivare;Luleå;04/03/2026 22:00\n"
    "2;Gällivare;Boden;04/03/2026 23:25\n3;Boden;Luleå;05/03/2026 "
    "00:10\n4;Bodn;Luleå;05/03/2026 01:10\n"
)


def test_upload_tune_download(tab, tmp_path):
    expect(tab.figure("Best possible?")).to_have_text("Proven optimal")
    expect(tab.page.locator(".train").first).to_be_visible()
    network, orders = tmp_path / "net.csv", tmp_path / "week.csv"
    network.write_text(NETWORK, "cp1252")
    orders.write_text(ORDERS, "cp1252")

    tab.upload(network, orders)
    expect(tab.text("no column was found for origin")).to_be_visible()
    tab.choose("origin (needed)", "Lastplats")
    expect(tab.text("day and month cannot be told apart")).to_be_visible()
    tab.choose("Form of the times", "Dates, day first")
    tab.click("Use the 3 good orders and leave out 1 row")
    expect(tab.figure("Maximum lateness")).to_have_text("30 min late")

    tab.slider("Train size k").press("ArrowLeft")
    expect(tab.figure("Maximum lateness")).to_have_text("15 min to spare")
    tab.choose("Order", "Order 1")
    expect(tab.text("Journey of order 1")).to_be_visible()
    tab.click("Export")
    schedule = tab.download("Schedule (CSV)")
    assert "04/03/2026 22:00" in schedule.read_text("utf-8")
    options = {"columns": {"origin": "Lastplats"}, "times": "day-first", "skip_bad_rows": True}
    assert railsched.check(railsched.load(network, orders, k=1, **options), schedule) == []


def test_a_bad_network_changes_nothing(tab, tmp_path):
    before = tab.figure("Maximum lateness").inner_text()
    (tmp_path / "ring.csv").write_text("from,to,p\nA,B,1\nB,C,1\nC,A,1\n")
    tab.upload(tmp_path / "ring.csv")
    expect(tab.text("1 row cannot be used")).to_be_visible()
    expect(tab.page.get_by_text("form a cycle").first).to_be_attached()
    expect(tab.button("Use this data")).to_have_count(0)
    tab.page.keyboard.press("Escape")
    expect(tab.figure("Maximum lateness")).to_have_text(before)
    expect(tab.button("Undo")).to_be_disabled()


def test_tuning_one_track_and_scaling_all_and_the_scenario_file(tab):
    tab.slider("Running time p").press("ArrowRight")
    expect(tab.text("Running time p (4.2–7.35 time units)")).to_be_visible()
    tab.choose("Tune", "B → C")
    tab.slider("Headway α").press("ArrowRight")
    tab.settle()
    tab.click("File")
    saved = tab.download("Save scenario file")
    assert [track.headway for track in railsched.load(saved).tracks] == [4, 4, 5, 4]

    newer = saved.with_name("newer.json")
    newer.write_text(json.dumps(json.loads(saved.read_text()) | {"version": 99}))
    tab.page.locator("input[type=file]").set_input_files(newer)
    expect(tab.text("saved by a newer railsched")).to_be_visible()


def test_names_stay_text_on_every_page(tab, tmp_path):
    names = ["=1+1", "<b>x</b>", "*a_b*", "$5 :smile: $"]
    network, orders = tmp_path / "n.csv", tmp_path / "o.csv"
    network.write_text(
        "from,to,p,k\n" + "".join(f"{names[i]},{names[i + 1]},9,2\n" for i in range(3))
    )
    orders.write_text(
        f"id,from,to,release\n</script><i>,{names[0]},{names[3]},0\n2,{names[0]},{names[3]},5\n"
    )
    tab.upload(network, orders)
    tab.click("Use this data")
    for page in ("Network", "Walkthrough", "What-if", "Schedule"):
        tab.go(page)
        if page == "Walkthrough":
            tab.page.locator("[data-view=repair]").click()
        for name in names:
            expect(tab.page.locator("svg text").filter(has_text=name).first).to_be_visible()
    expect(tab.text(f"Order </script><i> ({names[0]} → {names[3]})")).to_be_visible()

    tab.click("Export")
    report = tab.page.context.new_page()
    report.goto(tab.download("Report (HTML)").as_uri())
    expect(report.get_by_role("cell", name="</script><i>", exact=True)).to_be_visible()
    expect(report.locator("svg text").filter(has_text=names[1]).first).to_be_visible()


def test_filters_outlast_a_slider_and_reach_the_tables(tab):
    tab.click("Filter")
    for _ in range(3):
        tab.slider(re.compile("^Time")).last.press("ArrowLeft")
        tab.settle()
    chosen = tab.slider(re.compile("^Time")).last.get_attribute("aria-valuetext")
    tab.choose("Tracks", "B → C")
    tab.page.keyboard.press("Escape")
    tab.figure("Trains").click()
    tab.slider("Headway α").press("ArrowLeft")
    tab.click("Trains")
    expect(tab.text("Filter leaves 4 of the 8 rows")).to_be_visible()
    tab.click("Filter")
    expect(tab.slider(re.compile("^Time")).last).to_have_attribute("aria-valuetext", chosen)
