import re
from dataclasses import replace

from playwright.sync_api import expect

from railsched.analysis.replay.exercises import make_exercise
from railsched.charts.exercise_sheets import sheets_page
from railsched.io.examples import example
from railsched.io.storage import scenario_file
from railsched.model.scenario import Scenario
from railsched.model.timetable import Slot


def replay(tab, title):
    tab.page.get_by_role("combobox", name="Replay").click()
    tab.page.get_by_role("option", name=title).click()
    tab.settle()


def press(page, times):
    for _ in range(times):
        page.keyboard.press("ArrowRight")


def answer(page, *options):
    for option in options:
        page.locator(".options").get_by_role("button", name=option, exact=True).click()


def test_stepping_through_a_lesson_and_playing_it_offline(tab):
    tab.go("Walkthrough")
    sentence, badge = tab.page.locator(".sentence"), tab.page.locator(".badge")
    expect(sentence).to_contain_text("That makes it a bad order")
    press(tab.page, 1)
    expect(sentence).to_contain_text("Method 1: hold order 4")

    replay(tab, "Lesson 3")
    expect(sentence).to_contain_text("schedules each track alone, for a lateness below y = 1")
    ticks, seen = tab.page.locator(".axis").inner_html(), []
    for number in range(1, 10):
        expect(tab.page.locator(".counter")).to_have_text(f"Step {number} of 9")
        marked = tab.page.locator(".wagon.bad").evaluate_all("all => all.map(w => w.dataset.order)")
        assert badge.inner_text().startswith(f"{len(set(marked))} bad")
        assert tab.page.locator(".axis").inner_html() == ticks
        seen.append(" ".join(tab.page.locator(".choice > text").all_text_contents()))
        press(tab.page, 1)
    assert seen[4:] == ["9 10 ✕", "9 10 ✕ ✕", "9 10 ✕ ✕", "9 10 ✕ ✕ ✓", "9 10 ✕ ✕ ✓ done"]
    expect(tab.button("Play")).to_be_in_viewport(ratio=1)
    expect(tab.button("Undo")).to_be_disabled()

    press(tab.page, 2)
    tab.button("See it fail in Algorithm 1").click()
    expect(sentence).to_contain_text("Orders 2, 3, 4, 6 and 7 must all leave before 18")
    expect(tab.page.locator(".numbers")).to_contain_text("19, by Method 1")
    tab.button("Back to the repair").click()
    expect(sentence).to_contain_text("Method 1: hold order 9")

    tab.click("Export")
    assert "Go back to order" in tab.download("Steps (CSV)").read_text("utf-8")
    saved = tab.download("Replay for slides (HTML)")
    tab.page.context.set_offline(True)
    offline = tab.page.context.new_page()
    offline.goto(saved.as_uri())
    offline.get_by_label("Predict").check()
    offline.get_by_role("button", name="Play").click()
    expect(offline.locator(".wagon.bad")).to_have_count(0)
    answer(offline, "6")
    expect(offline.locator(".sentence")).to_contain_text(
        "✕ You said: 6. The answer is: 9. Order 6 reaches B at 16, and its train to C leaves at 17."
    )
    expect(offline.locator(".wagon.bad.focus")).to_have_count(2)
    offline.get_by_role("button", name="Continue").click()
    answer(offline, "Yes")
    expect(offline.locator(".sentence")).to_contain_text("✓ Right: Yes. That holds")
    expect(offline.locator(".badge")).to_have_text("1 of 2 right")
    offline.get_by_label("Predict").uncheck()
    offline.get_by_label("Speed").select_option("16")
    offline.get_by_role("button", name="Play").click()
    expect(offline.locator(".sentence")).to_contain_text("no earlier repair has a method left")


def test_the_other_views_a_target_of_ones_own_and_a_meet(tab):
    tab.choose("Scenario or example", "Two stations")
    tab.go("Walkthrough")
    sentence = tab.page.locator(".sentence")
    expect(tab.text("No order is ever bad here")).to_be_visible()
    expect(sentence).to_contain_text("Each bar is a window")
    tab.click("Open a lesson with bad orders")
    expect(sentence).to_contain_text("schedules each track alone")

    tab.page.get_by_role("tab", name="Rounds").click()
    press(tab.page, 3)
    expect(sentence).to_contain_text("proves 6 optimal")
    expect(tab.page.locator(".wagon.sets-y")).to_have_attribute("data-order", "1")
    tab.page.locator(".point circle").nth(2).click()
    tab.button("Open this round's steps").click()
    expect(sentence).to_contain_text("below y = 7")
    tab.click("Try your own y")
    tab.type("Can every order's lateness be below y?", "-3")
    expect(sentence).to_contain_text("no schedule has a maximum lateness below y = −3")

    replay(tab, "Lesson 5")
    tab.button("Next meet").click()
    expect(sentence).to_contain_text("That is a meet. Its repair goes beyond the paper.")
    expect(tab.page.locator(".wagon.meets.focus")).to_have_count(4)
    press(tab.page, 4)  # That meet is mended, and its trains' next is not yet taken up.
    expect(tab.page.locator(".wagon.meets")).to_have_count(4)
    expect(tab.page.locator(".wagon.focus")).to_have_count(0)


def test_a_student_predicts_on_a_phone(visit, server):
    tab = visit(server, "walkthrough?lesson=1&predict")
    page, size = tab.page, tab.page.viewport_size
    try:
        page.set_viewport_size({"width": 390, "height": 844})
        page.wait_for_function("() => document.querySelector('.stMain').clientWidth > 380")
        expect(page.locator(".player .wide").first).to_be_hidden()
        assert page.locator(".rows > svg").evaluate("plot => plot.width.baseVal.value") > 300
        tools = ["Try your own y", "Export", "The model", "Exercises"]
        assert len({tab.button(name).bounding_box()["y"] for name in tools}) == 1
        press(page, 1)
        answer(page, "1")
        press(page, 1)
        answer(page, "1", "3")
        expect(tab.button("Check")).to_be_in_viewport(ratio=1)
        press(page, 1)
        expect(page.locator(".sentence")).to_contain_text("You said: 1, 3. The answer is: 1, 2.")
    finally:
        page.set_viewport_size(size)
    assert tab.errors == []


def test_exercises_are_handed_out_without_their_answers(tab):
    tab.go("Walkthrough")
    tab.click("Exercises")
    tab.page.get_by_role("combobox", name="It must show").click()
    tab.page.get_by_role("option", name="Going back").click()
    tab.type("Students", "2")
    expect(tab.page.get_by_role("combobox", name="Sheet")).to_be_visible()
    tab.settle()
    sheets = tab.download("Sheets (HTML)").read_text("utf-8")
    answers = tab.download("Worked answers (HTML)").read_text("utf-8")
    assert [page.count("Go back to order") for page in (sheets, answers)] == [0, 2]
    assert [page.count("seed 1") for page in (sheets, answers)] == [0, 2]
    assert sheets.count("<section>") == 2
    paper = tab.page.context.new_page()
    paper.set_content(sheets_page([make_exercise("back", 12, 2027, 30)] * 2).decode())
    assert len(re.findall(rb"/Type\s*/Page\b", paper.pdf(format="Letter"))) == 2
    paper.close()
    tab.click("Open in the player")
    expect(tab.page.locator(".player").get_by_label("Round")).to_contain_text("Your target")
    press(tab.page, 1)
    expect(tab.page.locator(".sentence")).to_contain_text("That makes it a bad order")


def test_a_scenario_that_cannot_be_replayed_is_no_dead_end(tab, tmp_path):
    tab.go("Walkthrough")
    one_slot = replace(example("three_stations"), slots=(Slot("A", "B", 3),))
    for scenario, way_on in (one_slot, "See the Schedule page"), (Scenario(), "Go on drawing"):
        (file := tmp_path / f"{scenario.name}.json").write_bytes(scenario_file.to_bytes(scenario))
        tab.click("File")
        tab.page.locator("input[type=file]").set_input_files(file)
        expect(tab.text(way_on)).to_be_visible()
        expect(tab.button("Exercises")).to_be_visible()
        tab.page.keyboard.press("Escape")
        tab.settle()
    tab.click("Open a lesson with bad orders")
    expect(tab.page.locator(".sentence")).to_contain_text("schedules each track alone")


def test_a_larger_scenario_is_followed_closely_and_recorded_on_demand(tab):
    tab.choose("Scenario or example", "Iron Ore Line")
    tab.go("Walkthrough")
    player = tab.page.locator(".player")
    # It opens zoomed in on the bad order, and follows the repair along the line.
    expect(player.locator(".wagon.bad.focus text")).to_contain_text(["M009"])
    player.get_by_label("Step", exact=True).fill("121")
    expect(player.locator(".wagon.bad.focus")).to_have_count(2)
    expect(player.locator(".wagon.bad.focus").last).to_be_in_viewport()
    tab.page.get_by_role("tab", name="One track").click()
    player.get_by_label("Round").select_option(
        index=player.get_by_label("Round").locator("option").count() - 1
    )
    player.get_by_label("Track").select_option(label="Narvik → Riksgränsen")
    expect(tab.page.locator(".sentence")).to_contain_text("for leaving Narvik")

    # Names that are too long for a wagon are abridged, and a long badge moves nothing.
    tab.choose("Scenario or example", "Ofoten")
    label = player.locator('.wagon.focus[data-order="Empty 1"] text').first
    expect(label).to_have_text(re.compile("Emp?… 1"))
    assert player.locator(".top").bounding_box()["height"] < 50
