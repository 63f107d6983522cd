"""Exercises as pages to print: the students' sheets, and apart from them the worked answers."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from pathlib import Path

import numpy as np

from railsched.analysis.replay.exercises import TOPICS, Exercise
from railsched.analysis.replay.steps import Step, Table, TrackRun
from railsched.analysis.replay.tables import lateness_table
from railsched.analysis.replay.walkthrough import RunKey, Walkthrough
from railsched.model.numbers import Ints, readable
from railsched.model.problem import Track

_WIDTH, _MARGIN, _LANE = 720, 56, 22

_ALGORITHM_1 = (
    "<b>Algorithm 1.</b> Train m leaves at the latest of three times: when k·m windows have "
    "opened, α after the train before it, and the time until which it is held. It takes the k "
    "waiting orders with the least t′; in a tie, the lower number. If it would leave at or after a "
    "waiting order’s t′, find the last earlier train that carries an order with a later t′. Hold "
    "that train until the first opening among the missed order and those on the trains between, "
    "and go on from it. If there is no such train, there is no schedule."
)
_BAD_ORDERS = (
    "<b>Repair.</b> An order is bad if it leaves B before it has arrived there. Take the one that "
    "leaves B first; in a tie, the lower number. Say it leaves A at t. <i>Method 1:</i> open its "
    "window on B → C at t + p, and run Algorithm 1 there again. If that fails, undo it and try "
    "<i>Method 2:</i> end its window on A → B at t, and run Algorithm 1 there again. If both fail, "
    "go back to the last Method 1 that held, undo it and all since, and try Method 2 there."
)
_MEETS = (
    "<b>Repair (beyond the paper).</b> Opposing trains meet if they are under way at once; one may "
    "leave as the other arrives. Take the meet that ends first, at T, when one of its trains "
    "arrives. Close the other train’s direction just before T, so that no train leaves there in "
    "[T − p, T), and run Algorithm 1 on it again. If that fails, undo it and close the first "
    "train’s direction instead. If both arrive at T, the train from A counts as the first."
)


def sheets_page(exercises: Sequence[Exercise]) -> bytes:
    """One page an exercise. It names no seed, with which a student could make the answer."""
    return _page("Exercise sheets", map(_sheet, exercises))


def answers_page(exercises: Sequence[Exercise]) -> bytes:
    return _page("Worked answers", map(_answer, exercises))


def _page(title: str, sections: Iterable[str]) -> bytes:
    style = Path(__file__).with_suffix(".css").read_text("utf-8")
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{style}</style>"
        f"{''.join(f'<section>{one}</section>' for one in sections)}</html>"
    ).encode()


def _solved(exercise: Exercise) -> tuple[Walkthrough, list[Step], Ints]:
    walk = Walkthrough(exercise.scenario)
    round_ = walk.try_target(exercise.y)
    assert round_.steps is not None
    assert round_.departures is not None
    return walk, round_.steps, round_.departures


def _tracks(walk: Walkthrough) -> list[Track]:
    return [walk.words.track(index) for index in range(walk.instance.track_count)]


def _sheet(exercise: Exercise) -> str:
    walk, _, departures = _solved(exercise)
    tracks, words = _tracks(walk), walk.words
    single, aim = tracks[0].single, f"{'w·' * words.weighted}L &lt; y = {exercise.y}"
    heads = ["Order", "From", "To", "r", "w", "d", *(f"Window on {t.name}" for t in tracks)]
    rows = [
        [o.id, o.origin, o.destination, readable(o.release), readable(o.weight)]
        + [""] * (1 + len(tracks))
        for o in walk.problem.orders
    ]
    values = [
        [t.name, *map(readable, (t.running_time, t.allowed_time, t.train_size, t.headway))]
        for t in tracks
    ]
    tasks = [
        "Fill in each order’s due time d and its window [opens, t′) on each track that it uses.",
        "Run Algorithm 1 on each track alone. Note every train that is held, and why.",
        *[f"Repair the {'meets' if single else 'bad orders'}. Say why each try holds or fails."]
        * (len(tracks) > 1),
        f"Draw the final schedule below. What is its maximum {words.lateness}?",
    ]
    model = (
        "<b>Model.</b> Each order is one wagon, released at r and due at d = r + the δ of each "
        "track on its route. Its lateness L is its arrival minus d. Every train is full: it takes "
        "k wagons and runs for p. A window opens at r + the p of the tracks before, and ends just "
        "before t′ = d − p + y/w, where p is all the running that is left."
    )
    rules = [model, _ALGORITHM_1, *[_MEETS if single else _BAD_ORDERS] * (len(tracks) > 1)]
    # The axis must not give the makespan away.
    end = (walk.instance.makespan(departures) // 10 + 2) * 10
    return (
        f"<header><h1>Sheet {exercise.sheet}: trains and lateness</h1><span>Name</span></header>"
        f"<p>Find a schedule in which every order has <b>{aim}</b>."
        f"{' The link between A and B is single track.' * single}</p>"
        + _table(["Track", "Running time p", "Allowed time δ", "Train size k", "Headway α"], values)
        + _table(heads, rows, "blanks")
        + f"<ol>{''.join(f'<li>{task}</li>' for task in tasks)}</ol>"
        + _chart(walk, end, None)
        + "".join(f'<p class="rule">{rule}</p>' for rule in rules)
    )


def _answer(exercise: Exercise) -> str:
    walk, steps, departures = _solved(exercise)
    index, words, parts = len(walk.rounds) - 1, walk.words, []
    alone = [walk.run(RunKey(index, 0, track)) for track in range(walk.instance.track_count)]
    parts.append(("Windows", "".join(_numbers(run.table) for run in alone)))
    runs = (f"<h3>{words.track(run.track).name}</h3>{_run(run)}" for run in alone)
    parts.append(("Each track alone", "".join(runs)))
    if len(alone) > 1:
        parts.append(("Repair", "".join(_repair(walk, index, steps))))
    objective = words.value(walk.instance.objective(departures))
    parts.append(
        (
            f"The schedule: its maximum {words.lateness} is {objective}",
            _chart(walk, walk.instance.makespan(departures) + 1, departures)
            + _numbers(lateness_table(words, departures)),
        )
    )
    return (
        f"<header><h1>Answer to sheet {exercise.sheet}</h1></header>"
        f"<p>{TOPICS[exercise.topic].name}, {len(walk.problem.orders)} orders, seed "
        f"{exercise.seed}. y = {exercise.y}. r₍ᵢ₎ is when the i-th wagon is there.</p>"
        + "".join(f"<h2>{i}. {title}</h2>{body}" for i, (title, body) in enumerate(parts, 1))
    )


def _repair(walk: Walkthrough, index: int, steps: list[Step]) -> Iterator[str]:
    for node, step in enumerate(steps[1:], 1):
        yield f'<p class="{"try" if step.node == node else "fault"}">{escape(step.text)}</p>'
        if step.node == node:
            yield _run(walk.run(RunKey(index, node, step.track)))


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
    return _table([], rows, "run")


def _numbers(table: Table) -> str:
    return f"<h3>{escape(table.title)}</h3>{_table(table.heads, table.rows)}"


def _table(heads: list[str], rows: list[list[str]], kind: str = "") -> str:
    lines = ["".join(f"<th>{escape(head)}</th>" for head in heads)] * bool(heads)
    lines += ["".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows]
    return f'<table class="{kind}">{"".join(f"<tr>{line}</tr>" for line in lines)}</table>'


def _chart(walk: Walkthrough, end: int, departures: Ints | None) -> str:
    """A row for each track over a grid of times; with `departures`, the trains on it."""
    tracks, unit, marks = _tracks(walk), (_WIDTH - _MARGIN - 10) / end, []
    lanes = max(2, *(-(-track.running_time // track.headway) for track in tracks))
    row = lanes * _LANE + 8
    height = 18 + row * len(tracks)
    for time in range(end + 1):
        x, kind = _MARGIN + time * unit, "minor" if time % 5 else "major"
        marks.append(f'<path class="{kind}" d="M{x:.1f},18V{height}"/>')
        marks += [f'<text x="{x:.1f}" y="12">{time}</text>'] * (kind == "major")
    for index, track in enumerate(tracks):
        top, span = 18 + index * row, walk.instance.span(index)
        marks.append(f'<path class="major" d="M0,{top + row - 0.5}H{_WIDTH - 10}"/>')
        marks.append(f'<text x="24" y="{top + row / 2 + 4}">{track.name}</text>')
        if departures is None:
            continue
        for number, time in enumerate(np.unique(departures[span]).tolist()):
            load = walk.words.names(span.start + np.flatnonzero(departures[span] == time))
            x, y = _MARGIN + time * unit, top + 5 + number % lanes * _LANE
            width = float(track.running_time) * unit
            marks.append(
                f'<rect x="{x:.1f}" y="{y}" width="{width:.1f}" height="{_LANE - 3}" rx="3"/>'
                f'<text x="{x + width / 2:.1f}" y="{y + 14}">{",".join(load)}</text>'
            )
    opening = f'<svg viewBox="0 0 {_WIDTH} {height}" role="img" aria-label="Schedule">'
    return f"{opening}{''.join(marks)}</svg>"
