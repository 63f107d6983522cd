import contextlib
import csv
import io
import json
from fractions import Fraction

import openpyxl
from hypothesis import given, settings
from hypothesis import strategies as st

from railsched import Closure, InputError, Order, Track, check, load, solve
from railsched.analysis.summary import workbook_frames
from railsched.io import writers
from railsched.io.examples import example
from railsched.io.source import File
from railsched.io.storage import scenario_file
from railsched.model.layout import laid_out
from railsched.model.names import clean, loose
from railsched.model.scenario import Scenario
from railsched.model.timeform import TimeForm

AWKWARD = [
    "=1+1",
    "<b>x</b>",
    "*a_b*",
    "$5",
    "'=x",
    "-3",
    "@a",
    "+",
    'a"b',
    "a,b;c",
    "007",
    "#1",
    "東京",
]
names = st.sampled_from(AWKWARD) | st.text(
    st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=6
).map(clean).filter(loose)
FORMS = {
    "number": TimeForm(),
    "clock": TimeForm("clock", "%H:%M"),
    "day-first": TimeForm("date", "%d/%m/%Y %H:%M"),
    "month-first": TimeForm("date", "%m/%d/%y %I:%M %p"),
    "auto": TimeForm("date", "%Y-%m-%dT%H:%M:%S", ((29_557_000, 60), (29_557_900, 120))),
    "excel": TimeForm("serial"),
}


@st.composite
def scenarios(draw):
    choice = draw(st.sampled_from(list(FORMS)))
    form = FORMS[choice]
    amounts = st.integers(1, 30_000).map(lambda n: Fraction(n, 1000 if choice == "number" else 60))
    moments = amounts.map(lambda n: 3 * n + 29_557_000 * form.has_dates)
    stations = draw(st.lists(names, min_size=2, max_size=4, unique_by=loose))
    tracks = [
        Track(
            stations[draw(st.integers(0, i))],
            name,
            draw(amounts),
            draw(amounts),
            draw(st.integers(1, 3)),
            draw(amounts),
            draw(st.none() | st.just(1)),
        )
        for i, name in enumerate(stations[1:])
    ]
    orders = []
    for name in draw(st.lists(names, min_size=1, max_size=5, unique=True)):
        release, weight = draw(moments), Fraction(draw(st.integers(1, 3000)), 1000)
        due = draw(st.none() | amounts.map(release.__add__))
        orders.append(
            Order(
                name,
                *draw(st.permutations(stations))[:2],
                release,
                weight,
                draw(st.integers(1, 3)),
                due,
            )
        )
    closures = tuple(
        Closure(*tracks[0].ends, start, start + draw(amounts))
        for start in draw(st.lists(moments, max_size=2))
    )
    return choice, Scenario(
        draw(names),
        laid_out(tracks),
        tuple(tracks),
        tuple(orders),
        closures=closures,
        time_form=form,
    )


WRITERS = st.sampled_from(
    [
        lambda frame, _: writers.to_csv(frame),
        lambda frame, _: writers.to_csv(frame, True),
        lambda frame, form: writers.to_workbook({"Sheet": frame}, form),
    ]
)


@given(scenarios(), WRITERS)
def test_tables_read_back_as_they_were_written(drawn, write):
    choice, scenario = drawn
    form = scenario.time_form
    network, orders, closures = (
        File("file", write(frame, form))
        for frame in (
            writers.network_frame(scenario.tracks),
            writers.orders_frame(scenario.orders, form),
            writers.closures_frame(scenario.closures, form),
        )
    )
    problem = load(network, orders, closures=closures, times=choice)
    assert (problem.tracks, problem.orders, problem.closures) == (
        scenario.tracks,
        scenario.orders,
        scenario.closures,
    )
    assert check(problem, File("schedule", write(solve(problem).schedule.to_frame(), form))) == []


@given(scenarios())
def test_scenario_files_read_back(drawn):
    assert scenario_file.from_file(File("s.json", scenario_file.to_bytes(drawn[1]))) == drawn[1]


@given(scenarios())
@settings(max_examples=25)
def test_no_export_holds_a_formula(drawn):
    result = solve(drawn[1].problem)
    frames = workbook_frames(result)
    book = writers.to_workbook(frames, drawn[1].time_form)
    assert all(
        cell.data_type != "f"
        for sheet in openpyxl.load_workbook(io.BytesIO(book))
        for row in sheet
        for cell in row
    )
    assert check(drawn[1].problem, File("book.xlsx", book)) == []
    for frame in frames.values():
        for row in csv.reader(io.StringIO(writers.to_csv(frame).decode("utf-8-sig"))):
            for cell in row:
                assert not cell.startswith(tuple("=+-@")) or float(cell) < 0


JUNK = [
    b"",
    b'"',
    b",",
    b"\n",
    b"\0",
    b"\xff",
    b"-",
    b"1e400",
    b"nan",
    b"9" * 30,
    b":",
    b"/",
    b".",
    "²".encode(),
    b"+99:99",
]
damage = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(JUNK) | st.binary(max_size=3)),
    min_size=1,
    max_size=4,
)


def damaged(content, blows):
    for where, length, junk in blows:
        at = int(where * len(content))
        content = content[:at] + junk + content[at + length :]
    return content


@given(scenarios(), WRITERS, st.integers(0, 3), damage)
@settings(max_examples=300)
def test_damaged_tables_raise_only_input_errors(drawn, write, which, blows):
    scenario, form = drawn[1], drawn[1].time_form
    frames = (
        writers.network_frame(scenario.tracks),
        writers.orders_frame(scenario.orders, form),
        writers.closures_frame(scenario.closures, form),
        solve(scenario.problem, 0).schedule.to_frame(),
    )
    files = [
        File("f", damaged(write(frame, form), blows * (i == which)))
        for i, frame in enumerate(frames)
    ]
    with contextlib.suppress(InputError):
        problem = load(files[0], files[1], closures=files[2])
        assert check(problem, solve(problem, 0).schedule) == []
        check(problem, files[3])


SAVED = scenario_file.to_bytes(example("two_stations"))
values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from(["", "A", "1/0", "1/7", "%", "date", "\ud800"]),
    lambda inner: (
        st.lists(inner, max_size=7)
        | st.dictionaries(st.sampled_from(["kind", "headway", "x"]), inner)
    ),
    max_leaves=6,
)


@given(st.data(), values, damage)
@settings(max_examples=400)
def test_damaged_scenario_files_raise_only_input_errors(data, value, blows):
    document = place = json.loads(SAVED)
    while True:
        key = data.draw(
            st.sampled_from(list(place) if isinstance(place, dict) else range(len(place)))
        )
        if not (
            isinstance(place[key], dict | list) and place[key] and data.draw(st.integers(0, 3))
        ):
            break
        place = place[key]
    place[key] = value
    for content in (json.dumps(document).encode(), damaged(SAVED, blows)):
        with contextlib.suppress(InputError):
            problem = load(File("s.json", content))
            assert check(problem, solve(problem, 0).schedule) == []
