from playwright.sync_api import expect


def test_stepping_through_a_lesson_and_playing_it_offline(tab):
    tab.go("Walkthrough")
    sentence, badge = tab.page.locator(".sentence"), tab.page.locator(".badge")
    expect(sentence).to_contain_text("That makes it a bad order")

    tab.choose("Replay", "Lesson 3")
    ticks = tab.page.locator(".axis").inner_html()
    seen = []
    while badge.inner_text() != "0 bad orders" or "No bad order" not in sentence.inner_text():
        marked = tab.page.locator(".wagon.bad").evaluate_all("all => all.map(w => w.dataset.order)")
        assert badge.inner_text().startswith(f"{len(set(marked))} bad")
        assert tab.page.locator(".axis").inner_html() == ticks
        seen.append(sentence.inner_text())
        tab.button("Forward ▶").click()
    assert any("Go back to order" in text for text in seen)
    expect(tab.button("Play")).to_be_in_viewport(ratio=1)
    expect(tab.button("Undo")).to_be_disabled()

    tab.click("Export")
    assert "Go back to order" in tab.download("Steps (CSV)").read_text("utf-8")
    replay = tab.download("Replay for slides (HTML)")
    tab.page.context.set_offline(True)
    offline = tab.page.context.new_page()
    offline.goto(replay.as_uri())
    offline.get_by_label("Speed").select_option("16")
    offline.get_by_role("button", name="Play").click()
    expect(offline.locator(".sentence")).to_contain_text("no earlier repair has a method left")


def test_the_other_views_and_a_target_of_ones_own(tab):
    tab.choose("Scenario or example", "Two stations")
    tab.go("Walkthrough")
    sentence = tab.page.locator(".sentence")
    expect(tab.text("No order is ever bad here")).to_be_visible()
    expect(sentence).to_contain_text("Each bar is a window")
    tab.click("Open a lesson with bad orders")
    expect(sentence).to_contain_text("That makes it a bad order")

    tab.click("Rounds (Algorithm 2)")
    expect(sentence).to_contain_text("proves 6 optimal")
    tab.page.locator(".point.met circle").nth(2).click()
    expect(sentence).to_contain_text("below y = 7")
    tab.click("Try your own y")
    tab.type("Can every order's weighted lateness be below y?", "-3")
    expect(sentence).to_contain_text("no schedule has a maximum lateness below y = −3")


def test_a_larger_scenario_records_a_track_on_demand(tab):
    tab.choose("Scenario or example", "Iron Ore Line")
    tab.go("Walkthrough")
    tab.click("One track (Algorithm 1)")
    tab.page.locator(".player").get_by_label("Track").select_option(label="Narvik → Riksgränsen")
    expect(tab.page.locator(".sentence")).to_contain_text("for leaving Narvik")
