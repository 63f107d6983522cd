import datetime as dt
import io
import zipfile
from fractions import Fraction

import openpyxl
import pandas as pd
import pytest

from railsched import InputError, load, solve
from railsched.io.source import File
from railsched.model import limits

NETWORK = "from,to,p,delta,k,alpha\nÅre,Łódź,90,130,2,30\n"


def read(orders, network=NETWORK, encoding_used="utf-8", **options):
    content = orders if isinstance(orders, bytes) else orders.encode(encoding_used)
    return load(File("network.csv", network.encode()), File("orders.csv", content), **options)


def with_times(*times, due="", **options):
    rows = "".join(f'Åre,Łódź,"{time}",{due}\n' for time in times)
    return read("origin,destination,release,due\n" + rows, **options)


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


CLEAN = "id,origin,destination,release,weight\n007,Åre,Łódź,0,1.5\n8,Łódź,Åre,1200.25,1\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1257"),
        CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("Åre,", "Åre\0\0,"),
        CLEAN.replace("weight\n", "weight\n,,,-,-\n"),
        f"```csv\n{CLEAN}```\n",
        "sep=,\nOrders, week 11\n\n" + CLEAN + ",,,,\n\n",
        CLEAN.replace("1200.25", '"1,200.25"'),
        CLEAN.replace("Åre", " A\u030aRE\u00a0").replace("Łódź", "łódź"),
        (
            ",Priority w,Note,To Station,FROM,Ready time (min),Order "
            "No.\n,1.5,,Łódź,Åre,0,007\n,,,Åre,Łódź,1200.25,8\n"
        ),
        workbook(
            Notes=[["nothing here"]],
            Orders=[
                ["Title"],
                [],
                ["id", "from", "to", "r", "w"],
                ["007", "Åre", "Łódź", 0, 1.5],
                [8, "Łódź", "Åre", 1200.25],
            ],
        ),
    ],
)
def test_ordinary_files_read_as_the_clean_one(content):
    assert read(content) == read(CLEAN)
    assert read(content).orders[0].id == "007"


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("22:00", "24:20"),
        ("09:00 AM", "11:20 AM"),
        ("2026-03-13 22:00", "2026-03-14 00:20"),
        ("2026-03-13T22:00:00", "2026-03-14T00:20:00"),
        ("12.03.2026 22:00", "13.03.2026 00:20"),
        ("03/12/26 10:00 PM", "03/13/26 12:20 AM"),
        ("13 Mar 2026 22:00", "14 Mar 2026 00:20"),
        ("March 13, 2026 22:00", "March 14, 2026 00:20"),
        ("2026-03-29T00:00:00+01:00", "2026-03-29T03:20:00+02:00"),
    ],
)
def test_times_are_understood_and_given_back_as_they_came(first, second):
    problem = with_times(first, second, trains="flexible")
    assert problem.orders[1].release - problem.orders[0].release == 140
    assert solve(problem).schedule.to_frame()["departure"].tolist() == [first, second]


@pytest.mark.parametrize(
    ("times", "words", "choice", "gap"),
    [
        (("04/03/2026 22:00", "05/03/2026 22:00"), "day and month", "day-first", 1440),
        (("04/03/2026 22:00", "05/03/2026 22:00"), "day and month", "month-first", 30 * 1440),
        (("23:30", "00:10"), "past midnight", "overnight", 40),
        (("23:30", "00:10"), "past midnight", "clock", -1400),
        (("46000.5", "46001"), "serial", "excel", 720),
        (("0830", "1015"), "numbers or clock times", "clock", 105),
    ],
)
def test_ambiguous_times_are_asked_about(times, words, choice, gap):
    with pytest.raises(InputError, match=f"orders.csv: .*{words}.*{choice}"):
        with_times(*times)
    first, second = with_times(*times, times=choice).orders
    assert second.release - first.release == gap


def test_serial_dates_are_recognised_to_the_second():
    problem = with_times("46094.91667", "46095.01389")
    assert [problem.time_form.show(o.release) for o in problem.orders] == [
        "2026-03-13 22:00",
        "2026-03-14 00:20",
    ]


@pytest.mark.parametrize("release", ["23:00", "2026-03-13 23:00", "2026-03-13T23:00+01:00"])
def test_a_due_clock_time_may_fall_after_midnight(release):
    order = with_times(release, due="01:30").orders[0]
    assert order.due - order.release == 150


def test_a_bare_due_date_is_the_end_of_its_day_and_an_overdue_order_is_noted(caplog):
    early, late = with_times("2026-03-13 22:00", "2026-03-15 08:00", due="2026-03-13").orders
    assert (early.due - early.release, late.due) == (120, early.due)
    assert "Due before being released: 1 order, such as 2" in caplog.text


def test_a_serial_among_dates_is_a_date(caplog):
    order = with_times("2026-03-13 22:00", due="46095").orders[0]
    assert "46095 was read as the midnight that starts that day" in caplog.text
    assert order.due - order.release == 120


def test_date_and_time_in_two_columns():
    first, second = read(
        "from,to,date,time\nÅre,Łódź,2026-03-13,10:00\nÅre,Łódź,2026-03-14,9:00\n"
    ).orders
    assert second.release - first.release == 23 * 60


def test_typed_cells():
    times = [dt.time(22), dt.timedelta(hours=26, minutes=20)]
    rows = [["from", "to", "release"], *(["Åre", "Łódź", time] for time in times)]
    assert [order.release for order in read(workbook(Orders=rows)).orders] == [1320, 1580]
    frame = pd.DataFrame(
        {"origin": ["Åre"], "destination": ["Łódź"], "release": [0.1 + 0.2], "due": [None]}
    )
    assert load(File("n.csv", NETWORK.encode()), frame).orders[0].release == Fraction(3, 10)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("p", "1:30"), ("Running time (h)", "1.5"), ("p", "1 h 30 min"), ("travel_time_s", "5400")],
)
def test_durations(header, cell):
    assert read(CLEAN, f"from,to,{header}\nÅre,Łódź,{cell}\n").tracks[0].running_time == 90


def test_a_reverse_row_and_values_for_gaps_or_for_all():
    tracks = read(CLEAN, "from,to,p,k,α\nÅre,Łódź,5,4,1\nŁódź,Åre,7,,2\n", k=3, alpha=9).tracks
    assert [(t.running_time, t.allowed_time, t.train_size, t.headway) for t in tracks] == [
        (5, 5, 4, 9),
        (7, 7, 3, 9),
    ]


def test_a_mass_is_no_priority_and_the_user_is_told(caplog):
    assert read("from,to,release,Weight (t)\nÅre,Łódź,0,80\n").orders[0].weight == 1
    assert "Columns not used: Weight (t)" in caplog.text


def test_an_ambiguous_decimal_mark_is_asked_about():
    orders = "from\tto\trelease\nÅre\tŁódź\t1.250\n"
    with pytest.raises(InputError, match="decimal mark"):
        read(orders)
    assert read(orders, decimal="comma").orders[0].release == 1250


def test_all_bad_rows_are_listed_and_can_be_skipped(caplog):
    orders = CLEAN + "a,Åre,Łódz,0,1\nb,Åre,Łódź,nan,0\n\n8,Åre,Åre,1,1\nc,Åre,Łódź,1,1,5\n"
    with pytest.raises(InputError, match="orders.csv: 4 rows") as caught:
        read(orders)
    faults = [(bad.row, bad.column, bad.value) for bad in caught.value.bad_rows]
    assert faults == [
        (4, "destination", "Łódz"),
        (5, "release", "nan"),
        (5, "weight", "0"),
        (7, "destination", "Åre"),
        (8, "", "5"),
    ]
    assert 'did you mean "Łódź"?' in str(caught.value)
    assert read(orders, skip_bad_rows=True) == read(CLEAN)
    assert "Left out 4 rows" in caplog.text


def test_repeated_headers_must_be_told_apart():
    orders = "from,to,release,release\nÅre,Łódź,1,2\n"
    with pytest.raises(InputError, match="could each be release"):
        read(orders)
    assert read(orders, columns={"release": "release #4"}).orders[0].release == 2


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Łódź,C,1,1,1,1\nC,Åre,1,1,1,1", "row 4.*cycle"),
        ("C,D,1,1,1,1", "not connected"),
        ("Łódź,C,1,1,0,1", "row 3, column k.*1 or more"),
        ("Łódź,C,far,1,1,1", 'row 3, column p, value "far"'),
        ("Łódź,C,1e999,1,1,1", "row 3, column p"),
        ("Åre,Łódź,1,1,1,1", "in row 2 already"),
    ],
)
def test_bad_networks(rows, words):
    with pytest.raises(InputError, match=f"(?s)network.csv.*{words}"):
        read(CLEAN, NETWORK + rows)


def zipped(content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", content)
    return buffer.getvalue()


HEADER = ["from", "to", "release", "weight"]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        (CLEAN.encode() + b"\xff", "line 4 is not valid utf-8"),
        ("from,to,release\n", "no orders"),
        ('from,to,release,note\nÅre,Łódź,1,"oops\nÅre,Łódź,2,\n', "quote mark"),
        (workbook(A=[HEADER, ["Åre", "Łódź", 1, "#N/A"]]), "#N/A"),
        (workbook(A=[HEADER, ["Åre", "Łódź", 1, "=1+1"]]), "column weight"),
        (workbook(A=[HEADER], B=[HEADER]), "could each be meant"),
        (workbook(A=[HEADER, *[{16384: 1}] * 700]), "cells"),
        (zipped("not a workbook"), "damaged"),
    ],
)
def test_refusals(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("limit", "value", "content"),
    [
        ("FILE_BYTES", 60, CLEAN),
        ("UNPACKED_BYTES", 99, zipped(" " * 100)),
        ("ROWS", 1, CLEAN),
        ("STATIONS", 1, CLEAN),
        ("WAGON_TRIPS", 1, CLEAN),
    ],
)
def test_limits(limit, value, content, monkeypatch):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="(more|larger) than"):
        read(content)
