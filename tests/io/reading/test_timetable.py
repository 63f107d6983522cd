import datetime as dt
from dataclasses import replace

import pytest

from railsched import InputError, check, solve
from railsched.io import writers
from railsched.model import limits
from railsched.model.timetable import Closure, Slot
from tests.io.reading.making import at, file, from_the_mine, loaded

DATED = "release", "2026-03-16 03:00", "2026-03-18 09:00"
CLOCK_CHANGE = (
    "release",
    "2026-03-27T03:00+01:00",
    "2026-03-29T04:00+02:00",
    "2026-03-31T03:00+02:00",
)


def departures(row, orders=DATED, count=5):
    problem = from_the_mine(*orders, slots=f"from,to,departure,every,until\nMine,Yard,{row}\n")
    first = problem.orders[0].release
    times = sorted(time for slot in problem.slots for time in slot.times(first, first + 20_000))
    return [f"{problem.time_form.local(time):%d %H:%M}" for time in times[:count]]


def closure(row, orders=DATED):
    table = f"from,to,start,end,every,until,both\nMine,Yard,{row}\n"
    return from_the_mine(*orders, closures=table).closures


def test_repeats_with_plain_numbers_read_back():
    problem = loaded(
        closures="from,to,start,end,every,until,both\nMine,Yard,10,20,1 h,130,yes\n"
        "Port,Yard,1,2,,,\n",
        slots="from,to,departure,every (h)\nMine,Yard,30,2\n",
        trains="fewest",
        max_lateness=15,
    )
    assert problem.closures == (
        Closure("Mine", "Yard", 10, 20, 60, 130, True),
        Closure("Port", "Yard", 1, 2),
    )
    assert (problem.slots, problem.max_lateness) == ((Slot("Mine", "Yard", 30, 120),), 15)
    again = loaded(
        closures=writers.closures_frame(problem.closures, problem.time_form),
        slots=writers.slots_frame(problem.slots, problem.time_form),
    )
    assert (again.closures, again.slots) == (problem.closures, problem.slots)


def test_until_is_a_closures_end_where_it_has_no_other():
    assert loaded(closures="from,to,start,until\nMine,Yard,10,20\n").closures[0].end == 20


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("06:00", ["16 06:00", "17 06:00", "18 06:00", "19 06:00", "20 06:00"]),
        ("02:00,,2026-03-18", ["17 02:00", "18 02:00"]),
        ("06:00,12 h", ["16 06:00", "16 18:00", "17 06:00", "17 18:00", "18 06:00"]),
        ("06:00,120,08:00", ["16 06:00", "16 08:00", "17 06:00", "17 08:00", "18 06:00"]),
        ("22:00,3 h,04:00", ["16 04:00", "16 22:00", "17 01:00", "17 04:00", "17 22:00"]),
        ("Wed 06:00", ["18 06:00", "25 06:00"]),
        ("2026-03-16 06:00", ["16 06:00"]),
        ("2026-03-16 00:00,daily,2026-03-17", ["17 00:00"]),
    ],
)
def test_slots_beside_dated_orders(row, expected):
    assert departures(row) == expected


def test_a_daily_slot_or_closure_keeps_its_local_time_across_a_clock_change():
    assert departures("06:00", CLOCK_CHANGE) == [f"{day} 06:00" for day in range(27, 32)]
    assert departures("06:00,,2026-03-29", CLOCK_CHANGE) == ["27 06:00", "28 06:00", "29 06:00"]
    nights = closure("22:00,23:00,daily,2026-03-30", CLOCK_CHANGE)
    starts = [start for one in nights for start, _ in one.periods(0, 10**8)]
    assert starts == [at(f"2026-03-{day}T22:00+0{1 + (day > 28)}:00") for day in range(27, 31)]


@pytest.mark.parametrize(
    ("row", "start", "end"),
    [
        ("08:00,09:00", "16 08:00", "16 09:00"),
        ("22:00,05:00", "15 22:00", "16 05:00"),  # In force at the first release.
        ("01:00,02:00", "17 01:00", "17 02:00"),
        ("00:00,24:00", "16 00:00", "17 00:00"),
        ("2026-03-17,2026-03-17", "17 00:00", "18 00:00"),
        ("2026-03-17 22:00,05:00", "17 22:00", "18 05:00"),
    ],
)
def test_closures_beside_dated_orders(row, start, end):
    assert closure(row) == (Closure("Mine", "Yard", at(f"2026-03-{start}"), at(f"2026-03-{end}")),)


def test_clock_times_follow_orders_that_run_past_midnight():
    table = "from,to,start,end\nMine,Yard,01:00,02:00\nYard,Port,21:00,23:00\n"
    problem = from_the_mine(
        "release", "23:30", "00:10", times="overnight", closures=table, now="00:30"
    )
    assert ([c.start for c in problem.closures], problem.now) == ([1500, 1260], 1470)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("06:00,,08:00", 'column until.*needs "every"'),
        ("06:00,0", "column every.*more than 0"),
        ("06:00,1 s,23:00", "slots a day"),
        ("soon", "column departure.*not a time"),
    ],
)
def test_bad_slots(row, words):
    with pytest.raises(InputError, match=f"(?s)slots.csv.*row 2.*{words}"):
        departures(row)


@pytest.mark.parametrize(
    ("orders", "now", "moment"),
    [
        (("release", "0"), 840, 840),
        (("release", "0"), "12.5", 12.5),
        (("release", "06:00"), "14:00", 840),
        (("release", "06:00"), 840, 840),
        (("release", "06:00"), dt.time(14), 840),
        (("release", "Mon 06:00"), "Tue 00:00", 1440),
        (("release", "16/03/2026 06:00"), "01/04/2026 14:00", at("2026-04-01 14:00")),
        (DATED, "14:00", at("2026-03-16 14:00")),
        (DATED, dt.datetime(2026, 3, 17), at("2026-03-17")),
        (DATED, at("2026-03-17"), at("2026-03-17")),
        (DATED, 46098.5, at("2026-03-17 12:00")),
        (CLOCK_CHANGE, "2026-03-30 12:00", at("2026-03-30T12:00+02:00")),
    ],
)
def test_now_is_written_as_the_orders_times_are(orders, now, moment):
    assert from_the_mine(*orders, now=now).now == moment


@pytest.mark.parametrize("now", ["soon", 840, True])
def test_a_bad_now(now):
    with pytest.raises(InputError, match="now: .*write"):
        from_the_mine(*DATED, now=now)


def test_a_plan_is_a_file_a_frame_or_a_schedule():
    schedule = solve(from_the_mine(*DATED, trains="flexible")).schedule
    frame = schedule.to_frame()
    rides = [replace(ride, name="") for ride in schedule.rides()]
    for plan in (schedule, frame, writers.to_csv(frame.assign(Remark="x"))):
        assert [replace(r, name="") for r in from_the_mine(*DATED, plan=plan).plan] == rides


def test_a_plan_has_pins_and_names_and_may_wish_for_what_is_gone(caplog):
    plan = (
        "order,from,to,train,departure,pinned,name\n1,mine,Yard,1,5,yes,Ore 1\n9,Mine,Mill,1,7,,\n"
    )
    problem = loaded(plan=plan)
    pinned, stale = problem.plan
    assert (pinned.origin, pinned.arrival, pinned.pinned, pinned.name) == (
        "Mine",
        65,
        True,
        "Ore 1",
    )
    assert (stale.order, stale.destination, stale.pinned) == ("9", "Mill", False)
    assert "not in the scenario are in row 3" in caplog.text
    assert loaded(plan=writers.plan_frame(problem.plan, problem.time_form)) == problem
    with pytest.raises(InputError, match='order "9" has left'):
        loaded(plan=plan, now=10)


def test_a_schedule_with_history_and_further_columns_reads_back():
    problem = loaded(plan="order,from,to,train,departure,arrival\n1,Mine,Yard,1,0,75\n", now=10)
    frame = solve(problem).schedule.to_frame().assign(Customer="Ore AB", Date="today")
    assert frame["arrival"].tolist() == [75, 105]
    assert check(problem, frame) == []


@pytest.mark.parametrize(
    "write", [lambda f: f, writers.to_csv, lambda f: writers.to_workbook({"Lists": f})]
)
def test_a_schedule_may_be_larger_than_any_other_table(write, monkeypatch):
    problem = from_the_mine("release;wagons", "0;120")
    monkeypatch.setattr(writers, "_SHEET_ROWS", 50)
    content = file(write(solve(problem).schedule.to_frame()))
    for limit in ("ROWS", "CELLS", "FILE_BYTES", "UNPACKED_BYTES"):
        monkeypatch.setattr(limits, limit, 50)
    assert check(problem, content) == []


def test_a_serial_date_with_two_decimals_is_no_clock_time():
    [night] = closure("46097.25,46097.75,,,")
    assert (night.start, night.end) == (at("2026-03-16 06:00"), at("2026-03-16 18:00"))
    assert departures("46097.25,,") == ["16 06:00"]
