"""The teacher's pages: a key to mark a class by, and each sheet's answer, step by step."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape

from railsched.analysis.replay.exercises import TOPICS, Exercise
from railsched.analysis.replay.steps import Table, TrackRun
from railsched.analysis.replay.tables import lateness_table
from railsched.charts.exercise_sheets.parts import Solved, grid, page, table


def answers_page(exercises: Sequence[Exercise]) -> bytes:
    """Each answer starts a page. Before several stands a key with a line for each."""
    solved = [Solved(exercise) for exercise in exercises]
    key = [_key(solved)] if len(solved) > 1 else []
    return page("Worked answers", [*key, *map(_answer, solved)])


def _key(solved: list[Solved]) -> str:
    rows = []
    for one in solved:
        trains = [
            f"{track.name}: " + ", ".join(f"{time} ({load})" for time, load in one.trains(index))
            for index, track in enumerate(one.tracks)
        ]
        rows.append(
            [str(one.exercise.sheet), str(one.exercise.y), one.objective, "\n".join(trains)]
        )
    heads = "Sheet", "y", "max w·L", "Trains: departure (orders)"
    return f"<h1>Key</h1>{table(heads, rows, 'key')}"


def _answer(solved: Solved) -> str:
    exercise, words = solved.exercise, solved.words
    alone = [solved.run(track) for track in range(len(solved.tracks))]
    parts = {
        "Windows": [_numbers(run.table) for run in alone],
        "Each track alone": [f"<h3>{words.track(run.track).name}</h3>{_run(run)}" for run in alone],
        **({"Repair": list(_repair(solved))} if len(alone) > 1 else {}),
        f"The schedule: its maximum {words.lateness} is {solved.objective}": [
            grid(solved, solved.makespan + 1, with_trains=True),
            _numbers(lateness_table(words, solved.departures)),
        ],
    }
    body = "".join(
        f"<h2>{number}. {title}</h2>{''.join(content)}"
        for number, (title, content) in enumerate(parts.items(), 1)
    )
    # A table's head is repeated on every page, so a second page still says whose it is.
    return (
        f'<table class="paged"><thead><tr><td><h1>Answer to sheet {exercise.sheet}</h1></td></tr>'
        f"</thead><tr><td><p>{TOPICS[exercise.topic].name}, {len(words.problem.orders)} orders, "
        f"seed {exercise.seed}. y = {exercise.y}. r₍ᵢ₎ is when the i-th wagon is there.</p>"
        f"{body}</td></tr></table>"
    )


def _repair(solved: Solved) -> Iterator[str]:
    for index, step in enumerate(solved.steps[1:], 1):
        is_try = step.node == index
        yield f'<p class="{"try" if is_try else "fault"}">{escape(step.text)}</p>'
        if is_try:
            yield _run(solved.run(step.track, index))


def _run(run: TrackRun) -> str:
    """Algorithm 1, a line a step. The verdict is left to the sentence above it."""
    rows = []
    for step in run.steps:
        if step.kind == "send":
            rows.append([step.values["leave"], f"takes {step.values['take']}"])
        elif step.kind == "missed":
            rows.append([step.values["leave"], f"misses {step.values['missed']}"])
        elif step.kind == "hold":
            rows.append([step.values["hold"], step.text])
    return table([], rows, "run")


def _numbers(numbers: Table) -> str:
    return f"<h3>{escape(numbers.title)}</h3>{table(numbers.heads, numbers.rows)}"
