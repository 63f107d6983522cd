"""Every chart shows times as the file gave them. The browser is in Tokyo."""

import pytest
from playwright.sync_api import expect

NETWORK = "from,to,p,delta,k,alpha\nMine,Port,180,60,1,30\n"
# The orders' releases. The last leaves at once, at 06:00, and arrives at 09:00.
FILES = {
    "no offset": ("2026-03-16 00:00", "2026-03-16 03:00", "2026-03-16 06:00"),
    "a clock change": (
        "2026-03-29T00:00+01:00",
        "2026-03-29T03:00+02:00",
        "2026-03-29T06:00+02:00",
    ),
}
# The time that the axis gives for the left and right edges of the rightmost thing drawn.
_READ_OFF = """(chart, [things, ticks]) => {
    const box = (node) => node.getBoundingClientRect();
    const middle = (node) => box(node).x + box(node).width / 2;
    const thing = [...chart.querySelectorAll(things)].map(box)
        .sort((a, b) => a.right - b.right).at(-1);
    const labels = [...chart.querySelectorAll(ticks)].flatMap((tick) => {
        const [, hours, minutes] = tick.textContent.match(/^(\\d\\d):(\\d\\d)/) ?? [];
        return hours ? [[middle(tick), 60 * hours + +minutes]] : [];
    }).sort((a, b) => a[0] - b[0]).slice(-3);
    const [[x0, t0], [x1, t1]] = labels;
    return [thing.left, thing.right].map((x) => t0 + ((x - x0) * (t1 - t0)) / (x1 - x0));
}"""
_PLOTLY = ".barlayer .point path", ".xtick text"


def minutes_read_off(chart, things, ticks):
    expect(chart.locator(things).first).to_be_attached()
    return chart.evaluate(_READ_OFF, [things, ticks])


@pytest.mark.parametrize("kind", FILES)
def test_a_train_at_six_is_drawn_at_six(tab, tmp_path, kind):
    network, orders = tmp_path / "n.csv", tmp_path / "o.csv"
    network.write_text(NETWORK)
    rows = (f"{name},Mine,Port,{time}\n" for name, time in zip("abc", FILES[kind], strict=True))
    orders.write_text("id,from,to,release\n" + "".join(rows))
    tab.upload(network, orders)
    tab.click("Use this data")
    expect(tab.figure("Last arrival")).to_contain_text("09:00")
    six_to_nine = pytest.approx([360, 540], abs=4)

    chart = tab.page.locator(".chart")
    assert minutes_read_off(chart, ".train rect", ".tick") == six_to_nine
    tab.click("Time–distance")
    assert minutes_read_off(chart, ".train .run", ".tick") == six_to_nine

    tab.click("Export")
    report = tab.page.context.new_page()
    report.goto(tab.download("Report (HTML)").as_uri())
    assert minutes_read_off(report.locator(".js-plotly-plot").first, *_PLOTLY) == six_to_nine
    report.close()
    tab.page.keyboard.press("Escape")

    tab.choose("Order", "Order c")
    tab.go("What-if")
    split = tab.page.locator(".js-plotly-plot").filter(has_text="Running: 180 min")
    assert minutes_read_off(split, *_PLOTLY) == six_to_nine

    tab.go("Orders")
    releases = tab.page.locator(".js-plotly-plot").filter(has_text="Wagons released")
    assert minutes_read_off(releases, *_PLOTLY)[0] == pytest.approx(360, abs=4)
