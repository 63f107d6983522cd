import datetime as dt
import io

import openpyxl
import pytest

from railsched import check, solve
from railsched.io import writers
from tests.io.reading.making import file, from_the_mine, loaded


def first_row(problem):
    frame = writers.orders_frame(problem.orders, problem.time_form)
    book = openpyxl.load_workbook(io.BytesIO(writers.to_workbook({"A": frame}, problem.time_form)))
    return {header.value: cell for header, cell in zip(*book["A"].rows, strict=False)}


@pytest.mark.parametrize(
    ("release", "value", "code"),
    [
        ("2026-03-16 06:30", dt.datetime(2026, 3, 16, 6, 30), r"yyyy\-mm\-dd hh:mm"),
        ("16.03.2026 00:00", dt.datetime(2026, 3, 16), r"dd\.mm\.yyyy hh:mm"),
        ("2026-03-16T06:30+01:00", dt.datetime(2026, 3, 16, 6, 30), r'yyyy\-mm\-dd hh:mm"+01:00"'),
        ("46097.27083", dt.datetime(2026, 3, 16, 6, 30), "yyyy-mm-dd hh:mm"),
        ("26:20", dt.timedelta(hours=26, minutes=20), "[hh]:mm"),
        ("12.5", 12.5, "General"),
    ],
)
def test_excel_gets_real_times_that_read_back(release, value, code):
    network = "from,to,p\nMine,Port,52.285714\n"
    problem = from_the_mine("release", release, network=network)
    cell = first_row(problem)["release"]
    assert (cell.value, cell.number_format) == (value, code)
    book = writers.to_workbook({"A": solve(problem).schedule.to_frame()}, problem.time_form)
    assert check(problem, file(book)) == []


def test_excel_gets_numbers_but_names_stay_text():
    cells = first_row(from_the_mine("id;release;Tonnes;Code;Shift", "12;06:00;51.5;007;06:00"))
    assert [cells[name].value for name in ("id", "Tonnes", "Code", "Shift")] == [
        "12",
        51.5,
        "007",
        "06:00",
    ]


def test_details_are_exported_and_never_take_a_fields_place():
    problem = from_the_mine("release;Customer;Wagons", "0;=Ore;7", "5;;", columns={"wagons": ""})
    content = writers.to_csv(writers.orders_frame(problem.orders, problem.time_form))
    first, second = loaded(content).orders
    assert (first.wagons, dict(first.details)) == (1, {"Customer": "=Ore", "Wagons in file": "7"})
    assert second.details == ()
