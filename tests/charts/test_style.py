from datetime import datetime

from railsched.charts.releases import releases_chart
from railsched.charts.style import TimeAxis
from railsched.model.problem import Order
from railsched.model.timeform import EPOCH, TimeForm


def utc(text):
    return int((datetime.fromisoformat(text) - EPOCH).total_seconds()) // 60


def test_dates_reach_plotly_as_the_local_text_of_the_file():
    noon = utc("2026-03-16 12:00")
    axis = TimeAxis(TimeForm("date", offsets=((noon, -300),)))
    assert axis([noon, float("nan")]).tolist() == ["2026-03-16T07:00:00.000", None]
    limits = axis.layout(noon, noon + 60)["autorangeoptions"]
    assert limits["minallowed"] == utc("2026-03-16 06:59") * 60_000


def test_ticks_stay_round_across_a_clock_change():
    start, change = utc("2026-03-28 11:00"), utc("2026-03-29 01:00")
    form = TimeForm("date", offsets=((start, 60), (change, 120)))
    texts = TimeAxis(form).layout(start, start + 30 * 60)["ticktext"]
    assert texts[2:4] == ["00:00<br>2026-03-29<br>+01:00", "06:00<br>2026-03-29<br>+02:00"]


def test_releases_are_counted_by_the_files_own_days():
    first = utc("2026-01-01 03:00")
    orders = [Order(str(day), "A", "B", first + day * 1440) for day in range(50)]
    chart = releases_chart(orders, TimeForm("date", offsets=((first, 330),)))
    assert chart.data[0].hovertext[0] == "1 wagon from 2026-01-01 00:00+05:30"
