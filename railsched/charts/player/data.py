"""A walkthrough as the plain data that the player draws. Times are in ticks."""

from __future__ import annotations

from typing import Any, NamedTuple

from railsched.analysis.replay import steps
from railsched.analysis.replay.tables import lateness_table
from railsched.analysis.replay.walkthrough import LEGS_AT_ONCE, RunKey, Walkthrough
from railsched.analysis.summary import objective_axis
from railsched.model.numbers import plain, ratio
from railsched.model.openings import slot_departures
from railsched.solver.arrays.legs import FORWARD

_MOST_REPEATS = 2000


class Place(NamedTuple):
    """Where the player stands. `node` picks the run of Algorithm 1, and step −1 is the last."""

    view: str = "repair"
    round: int = 0
    track: int = 0
    node: int = 0
    step: int = 0


def first_place(walk: Walkthrough, round_: int = 0) -> Place:
    """A round's first step: of its repair if there is any, or else of the track that decides it."""
    own = walk.rounds[round_].steps
    track = own[0].track if own and own[0].failed else walk.busiest_track
    return Place("track" if walk.first_repair is None else "repair", round_, track)


def first_fault(walk: Walkthrough) -> Place:
    """The first bad order or meet; without any, a run in which a train is called back."""
    if walk.first_repair is not None:
        walk.open_round(walk.first_repair)
        return Place("repair", walk.first_repair, walk.busiest_track, step=1)
    for key in walk.runs_at_hand():
        kinds = [step.kind for step in walk.run(key).steps]
        if "hold" in kinds and "done" in kinds:
            return Place("track", key.round, key.track)
    return first_place(walk)


def player_data(walk: Walkthrough, place: Place) -> dict[str, Any]:
    """All that is small enough to send at once, and what `place` needs."""
    instance, words, problem = walk.instance, walk.words, walk.problem
    changes = bool((instance.legs.onward[FORWARD] >= 0).any())
    unused = [*steps.MEET_RULES * (not instance.has_meets)]
    unused += steps.BAD_ORDER_RULES * (instance.has_meets and not changes)
    round_steps = walk.round_steps()
    schedules = [walk.recording.first, *(round_.departures for round_ in walk.rounds)]
    at_hand = set(range(LEGS_AT_ONCE // len(instance.order)))
    at_hand.add(round_steps[place.step if place.view == "rounds" else 0].shown)
    begins = int(problem.ticks.release.min())
    ends = max(step.makespan for step in round_steps if step.makespan is not None)
    runs = {*walk.runs_at_hand(), RunKey(place.round, place.node, place.track)}
    return {
        "scale": words.scale,
        "time": {
            "kind": words.form.kind,
            "pattern": words.form.pattern,
            "offsets": [[plain(a), b] for a, b in words.form.offsets],
        },
        "objectiveName": objective_axis(problem),
        "stations": [vars(station) for station in walk.scenario.stations],
        "tracks": [_track(walk, i, begins, 2 * ends - begins) for i in range(instance.track_count)],
        "orders": [order.id for order in problem.orders],
        "legs": {
            "order": instance.order.tolist(),
            "track": instance.legs.track.tolist(),
            "onward": instance.legs.onward[FORWARD].tolist(),
        },
        "changes": changes,
        "meets": instance.has_meets,
        "begins": begins,
        "ends": ends,
        "best": walk.best.tolist(),
        "rules": {
            "track": steps.TRACK_RULES,
            "repair": {key: rule for key, rule in steps.REPAIR_RULES.items() if key not in unused},
            "rounds": steps.ROUND_RULES,
        },
        "rounds": [_round(walk, index) for index in range(len(walk.rounds))],
        "roundSteps": [vars(step) for step in round_steps],
        "schedules": {
            index: {"departures": own.tolist(), "table": lateness_table(words, own)._asdict()}
            for index, own in enumerate(schedules)
            if index in at_hand and own is not None
        },
        "runs": {":".join(map(str, key)): _run(walk.run(key)) for key in sorted(runs)},
        "place": place._asdict(),
        "predict": False,
    }


def _track(walk: Walkthrough, index: int, since: int, to: int) -> dict[str, Any]:
    track, scale = walk.words.track(index), walk.words.scale
    span = ratio(since, scale), ratio(to, scale)
    closed = [one for own in walk.problem.closures_on(track.ends) for one in own.periods(*span)]
    return {
        "from": track.origin,
        "to": track.destination,
        "p": int(track.running_time * scale),
        "opposite": int(walk.instance.legs.tracks["opposite"][index]),
        "closed": [[int(edge * scale) for edge in one] for one in sorted(closed)[:_MOST_REPEATS]],
        "slots": slot_departures(walk.problem, track, since, to)[:_MOST_REPEATS].tolist(),
    }


def _round(walk: Walkthrough, index: int) -> dict[str, Any]:
    round_, own = walk.rounds[index], index >= len(walk.recording.rounds)
    return {
        "name": "Your target" if own else f"Round {index + 1}",
        "own": own,
        "y": float(round_.y / walk.words.unit),
        "yText": walk.words.value(round_.y),
        "outcome": round_.outcome,
        "repairs": round_.repairs,
        "cut": round_.steps_cut or round_.outcome == "cut",
        "steps": None if round_.steps is None else [_step(step) for step in round_.steps],
    }


def _run(run: steps.TrackRun) -> dict[str, Any]:
    return vars(run) | {"steps": [_step(one) for one in run.steps], "table": run.table._asdict()}


def _step(step: steps.Step | steps.TrackStep) -> dict[str, Any]:
    return vars(step) | {"questions": [vars(question) for question in step.questions]}
