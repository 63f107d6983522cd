"""The numbers behind a step, each with its formula filled in."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from railsched.analysis.replay.steps import Table
from railsched.analysis.replay.wording import Words, listed
from railsched.model.numbers import Ints, readable
from railsched.solver.arrays.integers import NONE
from railsched.solver.arrays.legs import BACKWARD, FORWARD
from railsched.solver.paper.exact_board import ExactBoard

MOST_ROWS = 300
_MOST_TERMS = 4


def window_end(board: ExactBoard, leg: int) -> Fraction:
    """The leg's t′ in ticks: the paper's, or sooner by Method 2 or a track's last slot."""
    return min(_papers_end(board, leg), Fraction(1 - int(board.windows.time[BACKWARD, leg])))


def _papers_end(board: ExactBoard, leg: int) -> Fraction:
    ticks, order = board.instance.problem.ticks, board.instance.order[leg]
    return int(ticks.due[order] - board.instance.tail[leg]) + Fraction(
        board.y, int(ticks.weight[order])
    )


def windows_table(words: Words, board: ExactBoard, track: int) -> Table:
    """A row for each order on the track, or several where its wagons' windows differ."""
    instance, span, own = words.instance, words.instance.span(track), words.track(track)
    alike: dict[tuple[int, ...], list[int]] = {}
    for wagon, key in enumerate(
        np.vstack([instance.order, board.windows.time])[:, span].T.tolist()
    ):
        alike.setdefault(tuple(key), []).append(wagon)
    rows, keys = [], list(alike.values())[:MOST_ROWS]
    for wagons in keys:
        leg = span.start + wagons[0]
        name, *given = _order_cells(words, int(instance.order[leg]))
        name += f" (×{len(wagons)})" if len(wagons) > 1 else ""
        rows.append([name, *given, _opening(words, board, leg), _ending(words, board, leg)])
    limit = words.problem.train_limit(own, span.stop - span.start)
    title = (
        f"Windows on {own.name}: p = {readable(own.running_time)}, k = {own.train_size}, "
        f"α = {readable(own.headway)}, y = {words.value(board.y)}"
        + ("" if limit is None else f", at most {limit:,} train{'s' * (limit > 1)}")
    )
    if moments := sorted(moment for closed, moment in board.closings if closed == track):
        barred = [words.barred(track, moment) for moment in moments]
        title += f"; no train may leave in {listed(barred, 4)}"
    heads = ["Order", "r", "d", "w", "Opens", "t′ = d − p + y/w"]
    return Table(title, heads, rows, keys, len(alike) - len(rows))


def lateness_table(words: Words, departures: Ints) -> Table:
    """Each order's w·L in a schedule. Of too many orders, the latest."""
    ticks, arrivals = words.problem.ticks, words.instance.completion(departures)
    costs = ticks.weight * (arrivals - ticks.due)
    orders = sorted(np.argsort(-costs, kind="stable")[:MOST_ROWS].tolist())
    rows = [
        [*_order_cells(words, order), words.at(arrivals[order]), cost_text(words, order, arrivals)]
        for order in orders
    ]
    heads = ["Order", "r", "d", "w", "Arrival", "w·L = w·(arrival − d)"]
    keys = [[order] for order in orders]
    return Table("Lateness in this schedule", heads, rows, keys, len(costs) - len(rows))


def cost_text(words: Words, order: int, arrivals: Ints) -> str:
    """Such as "3·(14 − 11) = 9"."""
    ticks = words.problem.ticks
    lateness = f"{words.at(arrivals[order])} {_signed('−', words.at(ticks.due[order]))}"
    if words.weighted:
        lateness = f"{readable(words.problem.orders[order].weight)}·({lateness})"
    return f"{lateness} = {words.value(ticks.weight[order] * (arrivals[order] - ticks.due[order]))}"


def _order_cells(words: Words, index: int) -> list[str]:
    order, ticks = words.problem.orders[index], words.problem.ticks
    times = ticks.release[index], ticks.due[index]
    return [order.id, *map(words.at, times), readable(order.weight)]


def _opening(words: Words, board: ExactBoard, leg: int) -> str:
    opens, head = board.windows.time[FORWARD, leg], words.instance.head[leg]
    if opens > head:
        return f"{words.at(opens)}, by Method 1"
    if not (terms := _stages(words, leg, BACKWARD)):
        return words.at(head)
    return f"{words.at(head - sum(terms))} {_terms(words, '+', terms[::-1])} = {words.at(head)}"


def _ending(words: Words, board: ExactBoard, leg: int) -> str:
    instance, end = words.instance, window_end(board, leg)
    if end < _papers_end(board, leg):
        if end > instance.latest[leg]:
            return f"just after {words.at(instance.latest[leg])}, the last chance"
        return f"{words.at(end)}, by Method 2"
    due = words.at(words.problem.ticks.due[instance.order[leg]])
    share = _signed("+", words.value(board.y))
    if words.weighted:
        share += f"/{readable(words.order(leg).weight)}"
    return f"{due} {_terms(words, '−', _stages(words, leg, FORWARD))} {share} {words.equals(end)}"


def _stages(words: Words, leg: int, side: int) -> list[int]:
    """The running and transfer times from this departure to the end, or back to the start."""
    legs, stages = words.instance.legs, []
    leg = leg if side == FORWARD else legs.onward[side, leg]
    while leg != NONE:
        row = legs.tracks[legs.track[leg]]
        goes_on = legs.onward[FORWARD, leg] != NONE
        stages += [row["running"], (row["crossing"] - row["running"]) * goes_on][:: 1 - 2 * side]
        leg = legs.onward[side, leg]
    return [int(stage) for stage in stages if stage]


def _terms(words: Words, sign: str, terms: list[int]) -> str:
    shown = terms if len(terms) <= _MOST_TERMS else [sum(terms)]
    return " ".join(f"{sign} {words.span(term)}" for term in shown)


def _signed(sign: str, number: str) -> str:
    return f"{sign} ({number})" if number[0] in "−-" else f"{sign} {number}"
