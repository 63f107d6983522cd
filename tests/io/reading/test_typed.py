from dataclasses import replace

import pytest

from railsched import InputError
from railsched.io.examples import example
from railsched.io.reading.typed import typed_closure, typed_slots
from railsched.model.timeform import DAY, TimeForm

NUMBERS = example("three_stations")
CLOCK = replace(NUMBERS, time_form=TimeForm("clock"))
MONDAY = 29_540_160  # 2026-03-02 00:00
DATED = replace(
    NUMBERS,
    orders=(replace(NUMBERS.orders[0], release=MONDAY + 480),),
    time_form=TimeForm("date"),
)
ZONED = replace(DATED, time_form=TimeForm("date", offsets=((0, 60),)))
AB = "A", "B"


@pytest.mark.parametrize(
    ("scenario", "start", "end", "shown"),
    [
        (NUMBERS, "5", "45", ("5", "45")),
        (CLOCK, "22:00", "04:00", ("22:00", "28:00")),
        (DATED, "22:00", "04:00", ("2026-03-02 22:00", "2026-03-03 04:00")),
        (DATED, "07:00", "09:00", ("2026-03-02 07:00", "2026-03-02 09:00")),
        (DATED, "01:00", "04:00", ("2026-03-03 01:00", "2026-03-03 04:00")),
        (DATED, "2026-03-05 22:00", "23:00", ("2026-03-05 22:00", "2026-03-05 23:00")),
        (ZONED, "22:00", "04:00", ("2026-03-02 22:00+01:00", "2026-03-03 04:00+01:00")),
        (
            replace(DATED, now=MONDAY + 2 * DAY),
            "22:00",
            "23:00",
            ("2026-03-04 22:00", "2026-03-04 23:00"),
        ),
    ],
)
def test_a_bare_clock_time_is_the_next_that_matters(scenario, start, end, shown):
    closure = typed_closure(scenario, AB, start, end)
    assert tuple(map(scenario.time_form.show, (closure.start, closure.end))) == shown


def test_every_night_for_a_week_is_one_closure():
    closure = typed_closure(DATED, AB, "22:00", "04:00", both=True, every="night", times=7)
    assert (closure.every, closure.until - closure.start, closure.both) == (DAY, 6 * DAY, True)


@pytest.mark.parametrize(
    ("texts", "slots"),
    [
        (("06:00", "2 h", ""), [(360, 120, None)]),
        (("06:00", "every 2h", "2026-03-03 00:00"), [(360, 120, MONDAY + DAY)]),
        (("06:00", "", ""), [(360, DAY, None)]),
        (("2026-03-02 06:00", "", ""), [(360, None, None)]),
        (("22:00", "2:00", "02:30"), [(1320, DAY, None), (1440, DAY, None), (1560, DAY, None)]),
    ],
)
def test_slots_beside_dated_orders(texts, slots):
    made = typed_slots(DATED, [AB], *texts)
    assert [(slot.departure - MONDAY, slot.every, slot.until) for slot in made] == slots


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: typed_closure(DATED, AB, "22:00", ""), "^Until: fill in a time"),
        (lambda: typed_closure(DATED, AB, "soon", "4"), "^Closed from: .* or as 2026-03-02"),
        (lambda: typed_closure(NUMBERS, AB, "22:00", "4"), "^Closed from: .* plain numbers"),
        (lambda: typed_closure(NUMBERS, AB, "9", "4"), "^Until: .* after 9"),
        (lambda: typed_closure(NUMBERS, AB, "1", "4", times=7), "^Repeat every: say how often"),
        (lambda: typed_closure(NUMBERS, AB, "1", "4", every="day"), "a number above 0"),
        (lambda: typed_closure(CLOCK, AB, "1:00", "4:00", every="2 h"), "never open"),
        (lambda: typed_slots(CLOCK, [AB], "06:00", "-5"), "^Every: .* not a length of time"),
        (lambda: typed_slots(CLOCK, [AB], "06:00", "", "09:00"), "^Every: say how often"),
        (lambda: typed_slots(DATED, [AB], "06:00", "1", "22:00"), "more than 300"),
    ],
)
def test_a_complaint_names_the_field(make, words):
    with pytest.raises(InputError, match=words):
        make()
