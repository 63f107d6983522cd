import datetime as dt
import io
import re
import zipfile

import openpyxl
import pandas as pd
import pytest

from railsched import InputError, load
from railsched.io.reading.cells import formatter
from tests.io.reading.making import Formatted, at, file, loaded, ods, serial, xls, xlsx, zipped

every_format = pytest.mark.parametrize("book", [xlsx, xls, ods])
HEADER = ["from", "to", "release", "due"]
DATE, DATE_AND_TIME = "yyyy-mm-dd", "yyyy-mm-dd hh:mm"


@every_format
@pytest.mark.parametrize("from_1904", [False, True])
def test_the_format_says_whether_a_midnight_is_meant(book, from_1904):
    def row(due, code):
        release = Formatted(serial("2026-03-16 23:10", from_1904), DATE_AND_TIME)
        return ["Mine", "Port", release, Formatted(serial(due, from_1904), code)]

    rows = [
        row("2026-03-17", DATE),
        row("2026-03-17", DATE_AND_TIME),
        row("2026-03-17 07:00", DATE),
    ]
    orders = loaded(book([HEADER, *rows], from_1904=from_1904)).orders
    assert [o.due for o in orders] == [at("2026-03-18"), at("2026-03-17"), at("2026-03-17 07:00")]
    assert orders[0].release == at("2026-03-16 23:10")


@every_format
@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("code", ["hh:mm", "[h]:mm"])
def test_clock_times_from_midnight_to_past_24(book, from_1904, code):
    times = [0, 1320, 1440, 1580, 100 * 60]
    rows = [["Mine", "Port", Formatted(time / 1440, code)] for time in times]
    assert [o.release for o in loaded(book([HEADER, *rows], from_1904=from_1904)).orders] == times


@every_format
def test_merged_cells_hold_for_their_range(book):
    rows = [
        ["Week 12"],
        ["Order", "Route", None, "Ready", None, "Load", None],
        [None, "From", "To", "Date", "Time", "Wagons", "t"],
        ["A", "Mine", "Port", "2026-03-16", "06:00", 6, 300],
        ["B", None, None, None, "07:00", 4, 200],
    ]
    merged = [(0, 0, 0, 6), (1, 0, 2, 0), (1, 1, 1, 2), (1, 3, 1, 4), (1, 5, 1, 6)]
    merged += [(3, column, 4, column) for column in (1, 2, 3)]
    second = loaded(book(rows, merged)).orders[1]
    assert (second.id, second.origin, second.wagons) == ("B", "Mine", 4)
    assert second.release == at("2026-03-16 07:00")


@every_format
def test_a_heading_merged_across_the_table_is_no_order(book, caplog):
    rows = [HEADER, ["Monday's orders"], ["Mine", "Port", 5]]
    assert len(loaded(book(rows, [(1, 0, 1, 3)])).orders) == 1
    assert "Left out as totals or headings: row 2" in caplog.text


@every_format
def test_hidden_rows_are_read_with_a_note(book, caplog):
    rows = [HEADER, *(["Mine", "Port", time] for time in (0, 5, 9))]
    assert len(loaded(book(rows, hidden=[2])).orders) == 3
    assert "1 hidden row (row 3)" in caplog.text


@every_format
def test_formats_keep_leading_zeros_and_units(book):
    rows = [
        ["id", "from", "to", "release", "weight"],
        [Formatted(42, "00000"), "Mine", "Port", 1.125, Formatted(80, '0" t"')],
    ]
    order = loaded(book(rows)).orders[0]
    assert (order.id, order.release, order.weight) == ("00042", 1.125, 1)
    assert order.details == (("weight", "80 t"),)


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (7, '"K-"000', "K-007"),
        (1234567, "00-000", "1234-567"),
        (630, r"00\:00", "06:30"),
        (2.5, "0.00;[Red]-0.00", "2.5"),
        (1234, "#,##0", "1234"),
        (12, "0.00E+00", "12"),
        (12, "#,##0.00 [$SEK]", "12"),
        (46097, "[$-407]d. mmmm yyyy;@", "2026-03-16"),
        (46097.25, "h:mm AM/PM", "2026-03-16 06:00"),
        (46097.999999999, "dd/mm/yyyy", "2026-03-17"),
        (1.25, "d/m/yy h:mm", "30:00"),
        (90 / 86400, "mm:ss", "00:01:30"),
        (1 / 24, "[mm]", "01:00:00"),
        (1.5, '0.0 "h"', "1.5 h"),
    ],
)
def test_number_formats(number, code, text):
    assert formatter(code)(float(number)) == text


def test_what_other_sheets_hold_changes_nothing():
    rows = [HEADER, ["Mine", "Port", "2026-03-16 23:10", Formatted(serial("2026-03-17"), DATE)]]
    assert loaded(xlsx(rows, Notes=[["=NA()", "#N/A"]])).orders == loaded(xlsx(rows)).orders


def test_formulas_that_were_never_calculated(caplog):
    rows = [[*HEADER, "note"], ["Mine", "Port", "=2+3"]]
    loaded(xlsx(rows))  # This writer puts 0 for each result.
    assert "1 formula with 0, perhaps never calculated (row 2)" in caplog.text
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(buffer)
    with pytest.raises(InputError, match="row 2, column release.*never calculated"):
        loaded(buffer.getvalue())


def test_xml_may_be_spelled_in_any_valid_way():
    with zipfile.ZipFile(io.BytesIO(xlsx([HEADER, ["Mine", "Port", 5]]))) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = re.sub(r' r="\w+"', "", parts["xl/worksheets/sheet1.xml"]).replace("xmlns=", "xmlns:x=")
    parts["xl/worksheets/sheet1.xml"] = re.sub(r"<(/?)(?=\w)", r"<\1x:", sheet).replace('"', "'")
    runs = "<r><t>Mi</t></r><r><t>ne</t></r><rPh><t>main</t></rPh>"
    parts["xl/sharedStrings.xml"] = parts["xl/sharedStrings.xml"].replace("<t>Mine</t>", runs)
    assert loaded(zipped(parts)).orders[0].release == 5


@pytest.mark.parametrize(
    "due",
    [
        pd.to_datetime(["2026-03-17", "2026-03-18", None]),
        pd.to_datetime(["2026-03-17 00:00", "2026-03-18 07:00", None]),
        pd.Series([dt.date(2026, 3, 17), dt.datetime(2026, 3, 18), None], dtype=object),
        pd.Categorical(["2026-03-17", "2026-03-18 00:00", None]),
        [dt.time(1, 30), dt.datetime(1900, 1, 1, 2, 20), None],
    ],
)
def test_a_data_frame_means_what_its_own_csv_does(due):
    frame = pd.DataFrame(
        {
            "id": [7, 8, 9],
            "from": "Mine",
            "to": "Port",
            "release": pd.Timestamp("2026-03-16 23:10"),
            "due": due,
            "weight": pd.Series([0.1, 2, None], dtype="float32"),
            "wagons": pd.Series([2, None, 3], dtype="Int64"),
        }
    ).set_index("id")
    links = pd.DataFrame({"from": ["Mine"], "to": "Port", "p": pd.Timedelta("26:30:00")})
    problem = loaded(frame, links)
    twin = loaded(frame.to_csv(), links.to_csv(index=False))
    assert (problem.orders, problem.tracks) == (twin.orders, twin.tracks)
    assert (problem.orders[0].id, problem.tracks[0].running_time) == ("7", 1590)


def test_a_data_frame_whose_header_is_below_a_title():
    frame = pd.read_csv(io.StringIO("Week 12,,\nfrom,to,release\nMine,Port,5\n"))
    assert loaded(frame).orders[0].release == 5


@pytest.mark.parametrize("names", [("A", "B"), ("Aufträge", "Netz")])
def test_one_workbook_holds_both_tables(names, caplog):
    orders = [["from", "to", "ready", "wagons"], ["Mine", "Port", 5, 3]]
    links = [["from", "to", "p"], ["Mine", "Port", 60]]
    shut = [["from", "to", "start", "end"], ["Mine", "Port", 0, 10]]
    book = file(xlsx([], **dict(zip(names, (orders, links), strict=True)), Shut=shut), "all.xlsx")
    problem = load(book)
    assert (problem.orders[0].wagons, problem.tracks[0].running_time) == (3, 60)
    assert 'The sheet "Shut" was not read' in caplog.text
    assert load(book, book, closures=book).closures[0].end == 10


def test_sheets_are_told_apart_by_name_or_by_choice():
    links, orders = ([["from", "to", "time"], ["Mine", "Port", time]] for time in (60, 5))
    assert load(file(xlsx([], Orders=orders, Network=links))).orders[0].release == 5
    book = file(xlsx([], A=orders, B=links))
    with pytest.raises(InputError, match="could each be meant.*--network-sheet"):
        load(book)
    assert load(book, network_sheet="B", sheet="A").tracks[0].running_time == 60


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"<html><table></table></html>", "web page"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (xls([HEADER])[:900], "damaged"),
        (ods([HEADER, ["Mine", "Port", "#DIV/0!"]]), "formula gave an error"),
    ],
    ids=range(4),
)
def test_refusals_name_the_cause(content, words):
    with pytest.raises(InputError, match=f"(?s)orders.csv.*{words}"):
        loaded(content)
