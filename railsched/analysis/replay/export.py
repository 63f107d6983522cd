"""A walkthrough's steps as one table, in the order in which the algorithms take them."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from railsched.analysis.replay.steps import Step, TrackStep
from railsched.analysis.replay.walkthrough import RunKey, Walkthrough, runs_of

_MOST_LEGS = 10_000
_COLUMNS = (
    "round,y,algorithm,step,kind,failed,track,train,time,order,station,bad orders,"
    "values,explanation"
)

_Row = dict[str, object]


def steps_frame(walk: Walkthrough) -> pd.DataFrame:
    """Each run of Algorithm 1 stands before the repair step that it decides."""
    rows, legs_left = list[_Row](), _MOST_LEGS
    start, *ends = walk.round_steps()
    rows.append({"algorithm": "2", "kind": "start", **_said(start.text, start.values, False)})
    for index, (round_, end) in enumerate(zip(walk.rounds, ends, strict=True)):
        own: list[_Row] = []
        runs, bad = runs_of(round_, walk.instance.track_count), set[int]()
        for node, step in enumerate(round_.steps or ()):
            for track in (track for at, track in runs if at == node):
                span = walk.instance.span(track)
                if legs_left > 0:
                    own += _track_rows(walk, RunKey(index, node, track))
                    if (legs_left := legs_left - (span.stop - span.start)) <= 0:
                        own.append(_note("Later runs of Algorithm 1 are left out, as too many."))
            bad = (bad | set(step.now_bad)) - set(step.now_good)
            own.append(_repair_row(walk, node, step) | {"bad orders": len(walk.words.names(bad))})
        if round_.steps is None or round_.steps_cut:
            own.append(_note("The rest of this round's steps were not recorded."))
        own.append({"algorithm": "2", "kind": "round", **_said(end.text, end.values, end.failed)})
        rows += [row | {"round": index + 1, "y": float(round_.y / walk.words.unit)} for row in own]
    whole = dict.fromkeys(["round", "step", "train", "bad orders"], "Int64")
    return pd.DataFrame(rows, columns=_COLUMNS.split(",")).astype(whole)


def _track_rows(walk: Walkthrough, key: RunKey) -> Iterator[_Row]:
    run, words = walk.run(key), walk.words
    first = walk.instance.span(key.track).start
    shared: _Row = {"algorithm": "1", "track": words.track(key.track).name}
    for number, step in enumerate(run.steps, 1):
        yield shared | {
            "step": number,
            "train": step.train + 1 or None,
            "time": None if step.time is None else words.in_full(step.time),
            "order": " ".join(words.names(first + wagon for wagon in step.wagons)),
            **_step_cells(step),
        }
        for order, *cells in run.table.rows if number == 1 else ():
            pairs = zip(["r =", "d =", "w =", "opens at", "t′ ="], cells, strict=True)
            values = "; ".join(map(" ".join, pairs))
            yield shared | {"step": 1, "kind": "window", "order": order, "values": values}


def _repair_row(walk: Walkthrough, index: int, step: Step) -> _Row:
    row: _Row = {"algorithm": "3, 4", "step": index + 1, **_step_cells(step)}
    if step.track >= 0:
        row["track"] = walk.words.track(step.track).name
    if step.legs and "bad" in step.values:
        leg = step.legs[0]
        row |= {"order": walk.words.order(leg).id, "station": walk.words.track_of(leg).destination}
    return row


def _step_cells(step: Step | TrackStep) -> _Row:
    return {"kind": step.kind, **_said(step.text, step.values, step.failed)}


def _said(text: str, values: dict[str, str], failed: bool) -> _Row:
    shown = "; ".join(values.values())
    return {"failed": "yes" if failed else "no", "values": shown, "explanation": text}


def _note(text: str) -> _Row:
    return {"kind": "note", "explanation": text}
