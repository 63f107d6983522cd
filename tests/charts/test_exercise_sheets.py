import re
from itertools import pairwise

import pytest

from railsched.analysis.replay.exercises import TOPICS, make_exercise
from railsched.charts.exercise_sheets import answers_page, sheets_page


def rows_of(page):
    lines = re.findall("<tr>(.*?)</tr>", page, re.DOTALL)
    return [cells for line in lines if (cells := re.findall("<td>(.*?)</td>", line, re.DOTALL))]


def trains_in(cell):
    """{track: [(departure, orders)]} from a line of the key."""
    return {
        line[:5]: [
            (int(time), load.split(", ")) for time, load in re.findall(r"(\d+) \((.*?)\)", line)
        ]
        for line in cell.splitlines()
    }


@pytest.mark.parametrize("topic", TOPICS)
def test_the_printed_key_solves_the_printed_sheet(topic):
    exercises = [make_exercise(topic, 6, 5, sheet) for sheet in (1, 2)]
    sheets = sheets_page(exercises).decode().split("<section>")[1:]
    key = rows_of(answers_page(exercises).decode().split("<section>")[1])
    for sheet, (number, y, objective, cell) in zip(sheets, key, strict=True):
        assert f"Sheet {number}:" in sheet
        assert f"y = {y}</b>" in sheet
        tracks = {row[0]: [*map(int, row[1:])] for row in rows_of(sheet) if "→" in row[0]}
        trains, costs = trains_in(cell), []
        for track, (running, _, size, headway) in tracks.items():
            times = [time for time, _ in trains[track]]
            opposing = [time for time, _ in trains.get(f"{track[-1]} → {track[0]}", [])]
            assert {len(load) for _, load in trains[track]} == {size}
            assert all(b - a >= headway for a, b in pairwise(times))
            assert all(abs(a - b) >= running for a in times for b in opposing)
        for name, start, end, release, weight, *_ in rows_of(sheet)[len(tracks) :]:
            now = due = int(release)
            for track in ["A → B", "B → C"] if start + end == "AC" else [f"{start} → {end}"]:
                (leaves,) = (time for time, load in trains[track] if name in load)
                assert leaves >= now
                now, due = leaves + tracks[track][0], due + tracks[track][1]
            costs.append(int(weight) * (now - due))
        assert int(objective.replace("−", "-")) == max(costs) < int(y)


def test_nothing_that_a_student_sees_names_the_seed():
    exercise = make_exercise("waits", 6, 987654)
    assert "987654" not in sheets_page([exercise]).decode() + exercise.scenario.name
    assert "seed 987654" in answers_page([exercise]).decode()
