from dataclasses import replace

import pytest
from playwright.sync_api import expect

import railsched
from railsched.io.examples import example
from railsched.io.storage import scenario_file
from railsched.model import edits
from railsched.model.timetable import Closure


def open_scenario(tab, scenario, name="Mine"):
    path = tab.server.folder / "scenario.json"
    path.write_bytes(scenario_file.to_bytes(replace(scenario, name=name)))
    tab.click("File")
    tab.page.locator("input[type=file]").set_input_files(path)
    expect(tab.page.get_by_role("combobox", name="Scenario or example")).to_have_value(name)
    tab.page.keyboard.press("Escape")
    tab.settle()


def x_of(tab, time):
    """Where a time lies on a chart with ticks at 10 and 20."""
    boxes = (
        tab.page.locator(".tick").get_by_text(t, exact=True).bounding_box() for t in ("10", "20")
    )
    ten, twenty = (box["x"] + box["width"] / 2 for box in boxes)
    return ten + (time - 10) * (twenty - ten) / 10


def drag(tab, y, from_x, to_x):
    mouse = tab.page.mouse
    mouse.move(from_x, y)
    mouse.down()
    mouse.move(to_x, y, steps=3)
    mouse.up()


def rest(tab):
    expect(tab.page.locator(".st-key-waiting")).to_have_count(0)
    tab.settle()


def test_a_zoom_outlasts_a_slider_and_the_view_but_not_the_scenario(tab):
    rest(tab)
    ticks = tab.page.locator(".tick")
    drag(tab, tab.page.locator(".body").bounding_box()["y"] + 3, x_of(tab, 8), x_of(tab, 14))
    expect(ticks.get_by_text("20", exact=True)).to_have_count(0)
    nine = ticks.get_by_text("9", exact=True)
    place = nine.get_attribute("x")

    tab.slider("Running time p").press("PageUp")
    expect(tab.figure("Last arrival")).not_to_have_text("27")
    expect(nine).to_have_attribute("x", place)
    tab.click("Trains")
    tab.click("Time–distance")
    expect(nine).to_be_visible()
    expect(ticks.get_by_text("20", exact=True)).to_have_count(0)
    tab.choose("Scenario or example", "Two stations")
    expect(tab.page.get_by_role("button", name="Show the whole schedule")).to_be_disabled()


def test_the_cause_is_marked_and_the_offer_leads_to_the_fewest_trains(tab):
    expect(tab.text("because B → C gets only 4 trains")).to_be_visible()
    expect(tab.page.locator(".body rect.cause")).to_have_count(1)
    expect(tab.text("Order 1 is due at 9")).to_be_visible()
    tab.click("1 more train puts all on time")
    expect(tab.text("All on time with 9 trains; no plan has fewer.")).to_be_visible()
    expect(tab.figure("Total lateness")).to_have_text("0 units")
    expect(tab.page.locator(".body .cause, .body .critical")).to_have_count(0)
    expect(tab.page.get_by_text("What would help?")).to_have_count(0)

    tab.type("Lateness allowed", "6")
    expect(tab.text("All at most 6 units late with 8 trains")).to_be_visible()
    tab.type("Lateness allowed", "-50")
    expect(tab.text("The best there is: all")).to_be_visible()


def test_a_train_is_picked_and_dragged_unless_it_has_left_or_cannot_go_then(tab):
    scenario = example("three_stations")
    plan = railsched.solve(scenario.problem).schedule.rides()
    open_scenario(tab, replace(scenario, plan=plan, now=6, closures=(Closure("A", "B", 26, 27),)))
    expect(tab.page.locator(".train.past")).to_have_count(1)
    trains = tab.page.locator(".train")

    def move(train, by):
        rest(tab)
        box = train.locator("rect").bounding_box()
        drag(tab, box["y"] + 5, box["x"] + 20, box["x"] + 20 + x_of(tab, by) - x_of(tab, 0))

    move(trains.nth(3), 2)
    expect(tab.text("18 to 25 · 2 of 2 wagons")).to_be_visible()
    expect(tab.page.locator(".train.picked .pin")).to_have_count(1)
    expect(tab.page.locator(".body .was").first).to_be_visible()
    tab.page.wait_for_function(  # The chart makes room for the train's panel.
        "([chart, panel]) => chart.getBoundingClientRect().bottom <= "
        "panel.getBoundingClientRect().top",
        arg=[tab.page.locator(s).element_handle() for s in (".body", ".st-key-picked-train")],
    )

    move(trains.nth(3), 3)
    expect(tab.text("cannot leave at 21")).to_be_visible()
    rest(tab)
    assert trains.nth(3).locator("rect").bounding_box()["x"] == pytest.approx(x_of(tab, 18), abs=2)

    tab.page.locator(".body").focus()
    for key in ("ArrowRight", "Enter"):
        tab.page.keyboard.press(key)
    expect(tab.text("4 to 11 · 2 of 2 wagons")).to_be_visible()
    move(trains.first, 5)  # It has left, so this zooms.
    expect(tab.page.get_by_role("button", name="Show the whole schedule")).to_be_enabled()


# Holds back the request with which the page asks whether the cause is known yet.
_HOLD_THE_QUESTION = """() => {
    const send = WebSocket.prototype.send;
    WebSocket.prototype.send = function (message) {
        if (new TextDecoder().decode(message).includes('"due"'))
            window.askAgain ??= ((copy) => () => send.call(this, copy))(message.slice());
        else send.call(this, message);
    };
}"""


def test_a_late_question_about_the_cause_leaves_the_next_page_alone(tab):
    tab.page.evaluate(_HOLD_THE_QUESTION)
    open_scenario(tab, edits.set_value(example("three_stations"), "running_time", 29, None))
    tab.page.wait_for_function("'askAgain' in window")
    open_scenario(tab, edits.blank(), "Empty")
    expect(tab.text("Nothing to schedule yet")).to_be_visible()
    tab.page.evaluate("askAgain()")
    tab.settle()
    expect(tab.page.locator(".chart, .st-key-waiting")).to_have_count(0)


def test_sliders_reach_a_real_railways_values_from_blank(tab):
    line = edits.add_station(edits.add_station(edits.blank(), "A", 0, 0), "B", 100, 0)
    open_scenario(tab, edits.add_link(line, "A", "B"))
    expect(tab.text("Running time p (min)")).to_be_visible()
    for label, least in (("Train size k", 68), ("Running time p", 240), ("Allowed time δ", 480)):
        assert float(tab.slider(label).get_attribute("max")) >= least
    tab.slider("Running time p").press("End")
    tab.settle()
    expect(tab.slider("Allowed time δ")).to_have_value("600")
    tab.slider("Train size k").press("End")
    tab.settle()
    expect(tab.slider("Train size k")).to_have_attribute("max", "200")


def test_on_a_phone_nothing_overlaps_or_spills_and_each_page_has_a_heading(tab):
    for title in ("Network", "Orders", "Walkthrough", "What-if", "Schedule"):
        tab.go(title)
        expect(tab.page.get_by_role("heading", name=title, level=1)).to_be_attached()
    tab.choose("Scenario or example", "Iron Ore Line")
    expect(tab.text("of 240")).to_be_visible()
    size = tab.page.viewport_size
    try:
        tab.page.set_viewport_size({"width": 390, "height": 844})
        expect(tab.page.locator(".name.above").first).to_be_attached()
        expect(tab.page.get_by_role("button", name="Expand sidebar")).to_be_visible()
        boxes = tab.page.locator(".tick, .name, [data-testid=stMetric]").evaluate_all(
            "nodes => nodes.map((node) => node.getBoundingClientRect().toJSON())"
        )
        assert tab.page.locator(".body").bounding_box()["width"] > 350
        for label in ("Hand-outs", "Filter", "Replan", "Export"):
            expect(tab.text(label)).to_be_in_viewport(ratio=1)
    finally:
        tab.page.set_viewport_size(size)
    assert len(boxes) > 24
    for index, a in enumerate(boxes):
        assert 0 <= a["left"] < a["right"] <= 390
        for b in boxes[:index]:
            across = min(a["right"], b["right"]) - max(a["left"], b["left"])
            assert across <= 0 or min(a["bottom"], b["bottom"]) - max(a["top"], b["top"]) < 2
