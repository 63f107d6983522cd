import itertools

import railsched
from railsched.analysis.trains import trains_of
from railsched.charts.gantt import MOST_BARS, gantt_chart
from railsched.model.generator import random_problem


def bars(figure):
    return [
        bar
        for trace in figure.data
        if trace.type == "bar"
        for bar in zip(trace.y, trace.base, trace.x, strict=True)
    ]


def test_one_bar_a_train_and_none_overlap():
    schedule = railsched.solve(railsched.load_example("iron_ore_line")).schedule
    drawn = sorted(bars(railsched.gantt(schedule)))
    assert len(drawn) == len(trains_of(schedule))
    for (lane, start, length), (next_lane, next_start, _) in itertools.pairwise(drawn):
        assert lane != next_lane or start + length <= next_start


def test_late_and_critical_trains_differ_by_more_than_colour():
    figure = railsched.gantt(railsched.solve(railsched.load_example("iron_ore_line")).schedule)
    assert len({trace.marker.pattern.shape for trace in figure.data if trace.type == "bar"}) == 3


def test_a_huge_schedule_is_drawn_with_few_bars_until_filtered():
    schedule = railsched.solve(random_problem("line", 2, 20_000, 1), 0).schedule
    assert len(bars(gantt_chart(schedule))) <= MOST_BARS + 1
    assert gantt_chart(schedule, window=(0, 1000)).layout.meta["trains_per_bar"] == 1
