import datetime as dt
from datetime import datetime
from random import Random
from zoneinfo import ZoneInfo

import pytest
from babel.dates import format_date

from railsched import InputError, check, solve
from railsched.io.reading.times import TimeReader
from tests.io.reading.making import at, from_the_mine

MORNING = at("2026-03-16 06:30")


def releases(header, *rows, **options):
    return [order.release for order in from_the_mine(header, *rows, **options).orders]


@pytest.mark.parametrize("language", ["en", "de", "fr", "es", "it", "pl", "sv", "ru", "zh"])
@pytest.mark.parametrize("style", ["full", "long", "medium", "d MMM y"])
def test_every_month_and_weekday_in_each_language(language, style):
    style = "y年MMMd日" if (language, style) == ("zh", "d MMM y") else style
    days = [dt.date(2026, month, 13 + month) for month in range(1, 13)]
    cells = [f"{format_date(day, style, language)} 06:30" for day in days]
    assert releases("release", *cells) == [at(f"{day} 06:30") for day in days]


@pytest.mark.parametrize(
    "cell",
    [
        "16. März 2026 um 6.30 Uhr",
        "Mo, 16.03.2026 06:30",
        "16-Mrz-26 06:30",
        "16 mars 2026 à 6h30",
        "16/03/2026 06h30",
        "lunes, 16 de marzo de 2026, 6:30",
        "16 marzo 2026 alle ore 6:30",
        "16 marca 2026 r., godz. 6:30",
        "den 16 mars 2026 kl. 06.30",
        "16 МАРТА 2026 г. в 6:30",
        "2026年3月16日6时30分",
        "2026年3月16日 上午6:30",
        "March 16th, 2026 at 6:30 am",
        "16MAR2026 06:30",
        "06:30 16.03.2026",
        "20260316 0630",
        "20260316T0630",
        "202603160630",
        "20260316063000",
    ],
)
def test_ways_to_write_a_moment(cell):
    assert releases("release", cell) == [MORNING]


@pytest.mark.parametrize(
    "day", ["2026-03-16", "20260316", "16032026", "46097", "16. März 2026", "2026-03-16 00:00:00"]
)
@pytest.mark.parametrize(
    "time",
    ["06:30", "6.30", "6,30", "0630", "630", "063000", "63000", "6h30", "6:30 AM", "0.270833333"],
)
def test_any_date_column_joins_any_time_column(day, time):
    order = from_the_mine("Date;Time;Due date;Due time", f"{day};{time};{day};{time}").orders[0]
    assert order.release == order.due == MORNING


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Datum;Uhrzeit", "16.03.2026;6.3", "17.03.2026;14.15"),
        ("Ready;Time", "16.03.2026;630", "17.03.2026;1415"),
        ("Date;Ready date;Ready time", "1.1.2026;16.03.2026;6:30", "1.1.2026;17.03.2026;14:15"),
        ("Date;Time (h)", "16.03.2026;6.5", "17.03.2026;14.25"),
        ("Date;Time", "16.03.2026;6:30", "16.03.2026;38:15"),
        ("Date;Time", "16.03.2026;1899-12-30 06:30:00", ";17.03.2026 14:15"),
        ("Date (yymmdd);Time", "260316;6:30", "260317;14:15"),
    ],
)
def test_date_and_time_columns(header, first, second):
    assert releases(header, first, second) == [MORNING, at("2026-03-17 14:15")]


def test_a_date_column_leaves_plain_numbers_alone_and_says_so(caplog):
    assert releases("date;release", "2026-03-16;0", "2026-03-17;1570") == [0, 1570]
    assert releases("date;release", "2026-03-16;0", "2026-03-17;10") == [0, 10]
    assert "The column date was not used" in caplog.text


def test_hours_with_decimals_and_parts_of_a_day_join_too():
    for first, second in (("6.0", "18.75"), ("0.25", "0.78125")):
        times = releases("Date;Time", f"16.03.2026;{first}", f"17.03.2026;{second}")
        assert times == [at("2026-03-16 06:00"), at("2026-03-17 18:45")]


@pytest.mark.parametrize(
    "header", ["Ready date;Time;Due date;Time", "Datum;Uhrzeit;Termin;Uhrzeit"]
)
def test_a_bare_time_column_belongs_to_the_date_before_it(header):
    order = from_the_mine(header, "16.03.2026;06:30;18.03.2026;07:00").orders[0]
    assert (order.release, order.due) == (MORNING, at("2026-03-18 07:00"))


def test_a_header_may_say_minutes_and_seconds():
    assert releases("release (mm:ss)", "90:30") == [90.5]


def test_days_may_be_counted():
    assert releases("Day;Time", "1;06:30", "3;01:00") == [390, 2940]


def test_each_due_cell_is_decided_by_itself():
    dues = "2026-03-17", "2026-03-17 00:00", "2026-03-17 24:00", "17 mars 2026", "20260317", "Tue"
    orders = from_the_mine("release;due", *(f"2026-03-16 06:30;{due}" for due in dues)).orders
    assert [(o.due - at("2026-03-17")) / 1440 for o in orders] == [1, 0, 1, 1, 1, 1]
    rows = (f"2026-03-16 06:30;{due}" for due in ("2026-03-17;", "2026-03-17;00:00", ";05:00", ";"))
    orders = from_the_mine("release;Due;Due time", *rows).orders
    assert [o.due for o in orders] == [
        at("2026-03-18"),
        at("2026-03-17"),
        at("2026-03-17 05:00"),
        None,
    ]


def test_a_header_may_give_the_order_of_day_and_month():
    assert releases("Ready (TT.MM.JJJJ hh:mm)", "04.03.2026 06:00") == [at("2026-03-04 06:00")]
    assert releases("Ready (mm/dd/yyyy)", "04/03/2026") == [at("2026-04-03")]


@pytest.mark.parametrize(
    ("cells", "words", "choice", "first"),
    [
        (("20260316", "20260401"), "dates", "digits", at("2026-03-16")),
        (("16032026", "1042026"), "dates", "digits", at("2026-03-16")),
        (("1773642600", "1773646200"), "Unix time", "unix", MORNING),
        (("630", "945", "1415"), "clock times", "clock", 390),
        (("63000", "141500"), "clock times", "clock", 390),
        (("6.30", "14.15"), "clock times", "clock", 390),
    ],
)
def test_numbers_that_look_like_times_stay_numbers_with_a_choice(
    cells, words, choice, first, caplog
):
    assert float(releases("release", *cells)[0]) == float(cells[0])
    assert (
        f"look like {words}. If they are, choose the form of the times (--times {choice})"
        in caplog.text
    )
    assert releases("release", *cells, times=choice)[0] == first


def test_ordinary_numbers_get_no_note(caplog):
    releases("release", "0", "5", "20", "130")
    releases("release", "1.5", "2.25", "7.75")
    releases("release", "120", "480", "1440")
    assert caplog.text == ""


@pytest.mark.parametrize(
    "cells",
    [
        ("Mon 06:30", "Wednesday 1:00 PM"),
        ("Mo. 6.30 Uhr", "Mi 13:00"),
        ("lundi 6h30", "mer. 13h"),
        ("пн 06:30", "среда, 13:00"),
        ("周一 06:30", "星期三13:00"),
    ],
)
def test_weekday_and_time(cells):
    assert releases("release", *cells) == [390, 2 * 1440 + 780]


def test_a_week_runs_on_past_sunday_and_reads_back(caplog):
    problem = from_the_mine(
        "Day;Time;due", "Sat;22:00;Mon", "Sun;23:30;01:00", "Mon;01:00;", trains="flexible"
    )
    assert "The weekdays jump back" in caplog.text
    times = [(o.release, o.due) for o in problem.orders]
    assert times == [(8520, 8 * 1440), (10050, 7 * 1440 + 60), (7 * 1440 + 60, None)]
    frame = solve(problem).schedule.to_frame()
    assert "Mon 01:00 (week 2)" in set(frame["departure"])
    assert check(problem, frame) == []


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (("16 March 06:00",), "has no year"),
        (("16.03. 06:00",), "has no year"),
        (("2026-02-30 06:00",), "no such day"),
        (("16 Brumaire 2026",), "this is not a time"),
        (("2026-03-16 06:00 CST",), "time after this date cannot be read"),
        (
            ("5", "7", "16. März 2026"),
            "this is a date, but the orders' other times are plain numbers",
        ),
        (("2026-03-16", "2026-03-17", "06:00"), "clock time with no day"),
    ],
)
def test_a_message_names_the_true_cause(cells, words):
    with pytest.raises(InputError, match=words):
        releases("release", *cells)


@pytest.mark.parametrize(
    "cell",
    [
        "16 III 2026 06:30",
        "16 Maerz 2026 06:30",
        "16 三月 2026 06:30",
        "Mon Mar 16 06:30:00 2026",
        "16MAR2026:06:30:00",
        "16MAR26 0630",
        "2026-03-16-06.30.00",
        "20260316_0630",
        "16/03/2026 6:30 a. m.",
        "2026-03-16 07:30 CET",
    ],
)
def test_dates_as_other_programs_write_them(cell):
    assert from_the_mine("release", cell).orders[0].release == at("2026-03-16 06:30")


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Year;Month;Day;Time", "2026;3;31;06:30"),
        ("Tag;Monat;Jahr;Zeit", "31;März;26;06:30"),
        ("Date;Hour;Minute", "2026-03-31;6;30"),
        ("Service day;Ready time", "31.03.2026;06:30"),
        ("Ready time;Betriebstag", "0630;20260331"),
        ("date;time", "20260331.0;630.0"),
        ("date;time", "2026-03-31;0 days 06:30:00"),
    ],
)
def test_a_moment_in_several_columns(header, cells):
    assert from_the_mine(header, cells).orders[0].release == at("2026-03-31 06:30")


def test_a_date_column_goes_to_the_time_beside_it_unless_it_is_paperwork(caplog):
    order = from_the_mine("release;Wanted;Due time", "2026-03-16 06:00;2026-03-19;07:00").orders[0]
    assert order.due == at("2026-03-19 07:00")
    assert from_the_mine("Booked on;release", "2026-03-01;06:00").orders[0].release == 360
    assert 'choose it (--column date="Booked on")' in caplog.text


def test_a_count_of_days_among_dates_is_a_bad_row():
    with pytest.raises(InputError, match="row 3"):
        from_the_mine("date;time", "16.03.2026;06:30", "+1;06:30")


def test_a_day_of_the_week_beside_serial_dates_raises_no_doubt(caplog):
    assert from_the_mine("day;release", "1;46097.27083").orders[0].release == at("2026-03-16 06:30")
    assert "--times" not in caplog.text


@pytest.mark.parametrize(
    "pattern",
    ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M %p", "%Y-%m-%dT%H:%M:%S%z", "%d %b %y"],
)
def test_a_column_read_at_once_means_what_its_cells_do_one_by_one(pattern):
    zone, random = ZoneInfo("Europe/Stockholm"), Random(1)
    seconds = (at("2026-03-20") * 60 + random.randrange(20 * 86400) for _ in range(300))
    cells = [datetime.fromtimestamp(own, zone).strftime(pattern) for own in seconds]
    cells[7] = f" {cells[7]} "
    times = TimeReader(cells)
    releases = [order.release for order in from_the_mine("release", *cells).orders]
    assert releases == [times.read(cell) for cell in cells]
    assert [offset for _, offset in times.form.offsets] == [60, 120] * ("%z" in pattern)
    assert times.read_usual(0).count(None) in (0, 1, 300 * ("%M" not in pattern))
