"""A student's sheet: the problem, the tasks, and every rule that it takes to solve them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from railsched.analysis.replay.exercises import Exercise
from railsched.charts.exercise_sheets.parts import Solved, grid, page, table
from railsched.model.numbers import readable

_MODEL = (
    "Each order is one wagon, released at r and due at d = r + the δ of each track on its route. "
    "Its lateness L is its arrival minus d. Every train is full: it takes k wagons and runs for p.",
    "A window opens at r + the p of the tracks before. It ends just before t′ = d − p + y/w, where "
    "p is all the running that is left.",
)
_ALGORITHM_1 = (
    "Train m leaves at the latest of three times: when k·m windows have opened, α after the train "
    "before it, and the time until which it is held.",
    "It takes the k waiting orders with the least t′; in a tie, the lower number.",
    "If it would leave at or after a waiting order’s t′, the most urgent such order is missed. "
    "Find the last earlier train that carries an order with a later t′. If there is none, there is "
    "no schedule.",
    "Hold that train until the first opening among the missed order and those on the trains "
    "between. Go on from that train.",
)
_BAD_ORDERS = (
    "An order is bad if it leaves B before it has arrived there. Take the one that leaves B first; "
    "in a tie, the lower number. Say it leaves A at t and reaches B at t + p.",
    "<i>Method 1:</i> open its window on B → C at t + p, and run Algorithm 1 there again.",
    "If that fails, undo it. <i>Method 2:</i> end its window on A → B at t, and run Algorithm 1 "
    "there again.",
    "If both fail, go back to the last Method 1 that held, undo it and all since, and try Method 2 "
    "there.",
)
_MEETS = (
    "Opposing trains meet if they are under way at once; one may leave as the other arrives. Take "
    "the meet that ends first, at T, when its first train arrives. If both arrive at T, the train "
    "from A counts as the first.",
    "Close the other train’s direction just before T: a train that would leave there in "
    "[T − p, T) waits until T. Run Algorithm 1 on it again.",
    "If that fails, undo it, and close the first train’s direction instead.",
)


def sheets_page(exercises: Sequence[Exercise]) -> bytes:
    """One page an exercise. It names no seed, with which a student could make the answer."""
    return page("Exercise sheets", (_sheet(Solved(exercise)) for exercise in exercises))


def _sheet(solved: Solved) -> str:
    words, single = solved.words, solved.tracks[0].single
    aim = f"{'w·' * words.weighted}L &lt; y = {solved.exercise.y}"
    tasks = [
        "Fill in each order’s due time d and its window [opens, t′) on each track that it uses.",
        "Run Algorithm 1 on each track alone. Note every train that is held, and why.",
        f"Draw the final schedule below. What is its maximum {words.lateness}?",
    ]
    rules: dict[str, Sequence[str]] = {"Model": _MODEL, "Algorithm 1": _ALGORITHM_1}
    if single:
        tasks.insert(2, "Repair the meets. Say why each try holds or fails.")
        rules["Repair (beyond the paper)"] = _MEETS
    elif len(solved.tracks) > 1:
        tasks.insert(2, "Repair the bad orders. Say why each try holds or fails.")
        rules["Repair"] = _BAD_ORDERS
    end = (solved.makespan // 10 + 2) * 10  # The axis must not give the makespan away.
    return (
        f"<header><h1>Sheet {solved.exercise.sheet}: trains and lateness</h1><span>Name</span>"
        f"</header><p>Find a schedule in which every order has <b>{aim}</b>."
        f"{' The link between A and B is single track.' * single}</p>"
        f"{_tracks_table(solved)}{_orders_table(solved)}<ol>{_items(tasks)}</ol>"
        + grid(solved, end, with_trains=False)
        + "".join(f"<h3>{name}</h3><ul>{_items(rule)}</ul>" for name, rule in rules.items())
    )


def _tracks_table(solved: Solved) -> str:
    heads = "Track", "Running time p", "Allowed time δ", "Train size k", "Headway α"
    rows = [
        [t.name, *map(readable, (t.running_time, t.allowed_time, t.train_size, t.headway))]
        for t in solved.tracks
    ]
    return table(heads, rows)


def _orders_table(solved: Solved) -> str:
    to_fill = ["d", *(f"Window on {track.name}" for track in solved.tracks)]
    rows = [
        [o.id, o.origin, o.destination, readable(o.release), readable(o.weight)]
        + [""] * len(to_fill)
        for o in solved.words.problem.orders
    ]
    return table(["Order", "From", "To", "r", "w", *to_fill], rows, "blanks")


def _items(texts: Iterable[str]) -> str:
    return "".join(f"<li>{text}</li>" for text in texts)
