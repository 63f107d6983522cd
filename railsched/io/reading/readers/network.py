"""A network, from a table of links or a list of stations."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

from railsched.io.reading import headers, quantities, units, words
from railsched.io.reading.rows import Reading, Rows, is_sheet_error
from railsched.io.reading.table import Doubt, Table
from railsched.io.source import ReadOptions
from railsched.model import limits
from railsched.model.errors import InputError, naming
from railsched.model.names import clean, loose
from railsched.model.numbers import Number, count_of, decimal_text, exact, not_negative, positive
from railsched.model.problem import Track, check_name, cycle_message

_LONGEST_TRAIN = 300  # Wagons. A larger k is more likely tonnes or metres.
_USUAL_LINK = 500  # Kilometres. If the links average more, they are more likely metres.


@dataclass
class NetworkReading(Reading[Track]):
    """`gaps` names the values that some row lacked, and `cut` has the links that close cycles."""

    transfers: dict[str, Number] = field(default_factory=dict)
    gaps: set[str] = field(default_factory=set)
    cut: list[Track] = field(default_factory=list)


class _Link(NamedTuple):
    """`row` is the index of the row that holds its values."""

    row: int
    origin: str
    destination: str
    km: Number | None


def read_network(table: Table, options: ReadOptions, defaults: Mapping[str, Any]) -> NetworkReading:
    """`defaults` fill empty cells, by column name. Without one, k is 1, α is 0 and δ is p."""
    with naming(table.name):
        rows = Rows(table, headers.NETWORK, options)
        if not rows.columns.keys() & {"p", "distance"} and defaults.get("p") is None:
            raise rows.choices.lacking("p", what="the running time p, or for a distance")
        mark = rows.decimal_mark("p", "delta", "alpha", "k", "distance", "speed", "to_transfer")
        values = _values(rows, mark)
        links, transfers = _links(rows, mark, values)
        _running_times(rows, links, values, defaults.get("p") is None)
    gaps = _fill_gaps(rows, links, values, defaults)
    tracks, cut = _tree(rows, _tracks(rows, links, values))
    if any(track.train_size > _LONGEST_TRAIN for track in tracks) and rows.header("k") != "k":
        rows.note(Doubt(f"{rows.header('k')} was read as wagons, but looks like tonnes or metres."))
    return NetworkReading(**vars(rows.reading(tracks)), transfers=transfers, gaps=gaps, cut=cut)


def _values(rows: Rows, mark: str | None) -> dict[str, list[Any]]:
    """Each row's values of a track, by field."""
    speed = rows.unit("speed") or (units.MPH if rows.unit("distance") == units.MILES else units.KMH)
    # The first station of a list may have zeros, for want of a link that leads to it.
    check = not_negative if rows.choices.lists_stations else positive
    speeds = _measures(rows, "speed", mark, speed, units.KMH)
    for i, own in enumerate(speeds):
        if own is not None and own <= 0 and not rows.choices.lists_stations:
            rows.reject(i, "speed", "the speed must be more than 0", rows.cells("speed")[i])
    return {
        "p": rows.durations("p", mark, partial(check, what="the running time p")),
        "delta": rows.durations("delta", mark, partial(not_negative, what="the allowed time δ")),
        "k": rows.counts("k", mark, "the train size k", 1),
        "alpha": rows.durations("alpha", mark, partial(not_negative, what="the headway α")),
        "spare": rows.counts("spare", mark, "spare trains", 0),
        "single": rows.switches("single"),
        "speed": speeds,
    }


def _measures(
    rows: Rows, name: str, mark: str | None, unit: units.Unit, usual: units.Unit
) -> list[Number | None]:
    return rows.read(
        name,
        lambda cell: quantities.measured(cell, mark, unit),
        unit=unit.name,
        show=lambda value: f"{decimal_text(max(min(value, 10**12), -(10**12)), 3)} {usual.name}",
    )


def _distances(rows: Rows, mark: str | None) -> list[Number | None]:
    usual = units.MILES if rows.unit("speed") == units.MPH else units.KM
    km = _measures(rows, "distance", mark, rows.unit("distance") or usual, units.KM)
    given = [own for own in km if own is not None]
    if given and not rows.unit("distance"):
        total = max(given) - min(given) if rows.choices.lists_stations else sum(given)
        if usual == units.MILES or total > _USUAL_LINK * len(given):
            rows.note(
                Doubt(
                    f"{rows.header('distance')} was read as {usual.name}. "
                    "If it is not, choose the unit (--unit distance=UNIT)."
                )
            )
    return km


def _links(
    rows: Rows, mark: str | None, values: Mapping[str, list[Any]]
) -> tuple[list[_Link], dict[str, Number]]:
    """The links, and the stations' own transfer times."""
    spellings: dict[str, str] = {}

    def station(cell: str) -> str:
        check_name(
            "" if is_sheet_error(cell) or cell in rows.table.formulas else clean(cell), "a station"
        )
        return spellings.setdefault(loose(cell), clean(cell))

    sides = ("station",) if rows.choices.lists_stations else ("from", "to")
    names = [rows.read(side, station, required=True) for side in sides]
    if len(spellings) > limits.STATIONS:
        raise InputError(f"the network has more than {limits.STATIONS:,} stations")
    km = _distances(rows, mark)
    transfers: dict[str, Number] = {}
    for name, stations in (("from_transfer", names[0]), ("to_transfer", names[-1])):
        times = rows.durations(name, mark, partial(not_negative, what="the transfer time"))
        for i, (own, time) in enumerate(zip(stations, times, strict=True)):
            if own and time is not None and transfers.setdefault(own, time) != time:
                cause = f"{own} has the transfer time {decimal_text(transfers[own])} in another row"
                rows.reject(i, name, cause, rows.cells(name)[i])
    if rows.choices.lists_stations:
        return _along_list(rows, names[0], km, values), transfers
    if "to_transfer" in rows.columns and "to" not in rows.header("to_transfer").lower():
        rows.note(f"{rows.header('to_transfer')} holds at the station under {rows.header('to')}.")
    ends = enumerate(zip(*names, strict=True))
    return [_Link(i, a, b, km[i]) for i, (a, b) in ends if a and b], transfers


def _along_list(
    rows: Rows, names: list[str | None], posts: list[Number | None], values: Mapping[str, list[Any]]
) -> list[_Link]:
    """Links between neighbours in a list. A branch starts with its junction, or with a new line."""
    lines, seen, pairs, line = rows.read("line", loose), set(), [], None
    for i, name in enumerate(names):
        same_line, line = lines[i] in (None, line), lines[i] or line
        starts_branch = not same_line or (name in seen and "line" not in rows.columns)
        if i and name and names[i - 1] and not starts_branch:
            pairs.append(i)
        seen.add(name)
    given = [any(own[i] for own in values.values()) for i in (0, -1)] if names else []
    to_next = given == [True, False]  # The last station has no link that leaves it.
    side = "to the next station" if to_next else "from the station before"
    rows.note(f"Each station was linked to the next; a row's values are for the link {side}.")
    _doubt_running_total(rows, values["p"])
    links, header = [], rows.header("distance")
    lengths: list[Number | None] = [None] * len(posts)
    is_named = words.hints_at("gap", header) and not (any(posts) and posts[0] and posts[-1])
    if any(posts) and posts[0] and not posts[-1] and (is_named or _goes_up_and_down(posts)):
        rows.note(Doubt(f"{header} was read as the distance to the next station, not as a post."))
        posts, lengths = lengths, [None, *posts]
    elif any(posts) and (is_named or posts[0] is None or _are_gaps(posts, pairs)):
        rows.note(
            Doubt(f"{header} was read as the distance from the station before, not as a post.")
        )
        posts, lengths = lengths, posts
    elif any(posts):
        rows.note(f"{header} was read as each station's place along the line.")
    for i in pairs:
        before, after = posts[i - 1], posts[i]
        km = lengths[i] if before is None or after is None else abs(Fraction(after - before))
        links.append(_Link(i - to_next, str(names[i - 1]), str(names[i]), km))
    return links


def _doubt_running_total(rows: Rows, times: Sequence[Number | None]) -> None:
    rising = all(a is not None and b is not None and a < b for a, b in pairwise(times))
    if len(times) > 2 and times[0] == 0 and rising:
        rows.note(
            Doubt(
                f"{rows.header('p')} was read as the time from the station before. If it counts "
                "from the first station, write each link's own time instead."
            )
        )


def _goes_up_and_down(posts: Sequence[Number | None]) -> bool:
    """Whether all rows but the last have a number, and these cannot be posts."""
    given = [post for post in posts if post]
    is_full = posts[-1] is None and len(given) == len(posts) - 1
    return is_full and given not in (sorted(given), sorted(given, reverse=True))


def _are_gaps(posts: list[Number | None], pairs: list[int]) -> bool:
    """Posts run one way along a line. Numbers that go up and down from 0 are lengths of links."""
    steps = {
        i: b - a for i in pairs if (a := posts[i - 1]) is not None and (b := posts[i]) is not None
    }
    turns = [i for i in steps if i - 1 in steps and steps[i] * steps[i - 1] <= 0]
    if turns and posts[0] != 0:
        raise InputError(
            "the kilometre posts do not run one way; put the stations in their order along the "
            "line, and start each branch with the station that it leaves from"
        )
    return bool(turns)


def _running_times(
    rows: Rows, links: list[_Link], values: dict[str, list[Any]], required: bool
) -> None:
    """Work out p from distance and speed where it is not given."""
    given = None if rows.options.speed is None else exact(rows.options.speed)
    for row, _, _, km in links:
        speed = values["speed"][row] or given
        if values["p"][row] or not rows.is_good(row):
            continue
        if km is not None and speed is not None:
            try:
                minutes = round(60 * Fraction(km) / speed, limits.DECIMAL_PLACES)
                values["p"][row] = positive(minutes, "the running time from distance and speed")
                rows.note("Running times follow from distance and speed.")
            except InputError as error:
                rows.reject(row, "distance", error.summary, rows.cells("distance")[row])
        elif km is not None and required:
            raise InputError(
                "the running times follow from the distances once a speed is known; "
                "give one in km/h (--speed N), or add a column named speed"
            )
        elif required or values["p"][row] == 0:
            name = "p" if "p" in rows.columns else "distance"
            cause = "this cell must not be " + ("0" if values["p"][row] == 0 else "empty")
            rows.reject(row, name, cause, rows.cells(name)[row])


def _fill_gaps(
    rows: Rows, links: list[_Link], values: dict[str, list[Any]], defaults: Mapping[str, Any]
) -> set[str]:
    gaps = {}
    for name, usual in (("p", None), ("delta", "p"), ("k", 1), ("alpha", 0)):
        fill = usual if defaults.get(name) is None else defaults[name]
        for link in links:
            if values[name][link.row] is None and rows.is_good(link.row):
                values[name][link.row] = values["p"][link.row] if isinstance(fill, str) else fill
                gaps[name] = "the running time" if fill == "p" else f"{float(fill or 0):g}"
    for name, shown in gaps.items():
        label = headers.NETWORK.fields[name].label
        rows.note(f"Where the {label[0].lower()}{label[1:]} is not given, it is {shown}.")
    return set(gaps)


def _tracks(rows: Rows, links: list[_Link], values: Mapping[str, list[Any]]) -> dict[Track, int]:
    """Each good link's track, with its row."""
    first_row: dict[tuple[str, str], int] = {}
    single: dict[frozenset[str], bool] = {}
    column, tracks = "station" if rows.choices.lists_stations else "to", {}
    for i, a, b, _ in links:
        own = values["single"][i]
        if a == b:
            rows.reject(i, column, "a link must join two different stations", b)
        elif first_row.setdefault((a, b), i) != i:
            earlier = rows.table.numbers[first_row[a, b]]
            rows.reject(i, column, f"the track {a} → {b} is in row {earlier} already", b)
        elif own is not None and single.setdefault(frozenset((a, b)), own) != own:
            cause = f"the row of {b} → {a} says otherwise; a link is single both ways or not at all"
            rows.reject(i, "single", cause, rows.cells("single")[i])
        elif rows.is_good(i):
            p, delta, k, alpha = (values[name][i] for name in ("p", "delta", "k", "alpha"))
            tracks[Track(a, b, p, delta, k, alpha, values["spare"][i], bool(own))] = i
    return tracks


def _tree(rows: Rows, tracks: Mapping[Track, int]) -> tuple[list[Track], list[Track]]:
    """The tracks of the tree with the least running time (Kruskal), and one of each link cut."""
    tree: nx.Graph[str] = nx.Graph()
    pieces: Any = nx.utils.UnionFind()
    left_out: dict[frozenset[str], Track] = {}
    for track in sorted(tracks, key=lambda track: track.running_time):
        if pieces[track.origin] != pieces[track.destination]:
            pieces.union(*track.ends)
            tree.add_edge(*track.ends, track=track)
        elif not tree.has_edge(*track.ends):
            left_out.setdefault(frozenset(track.ends), track)
    cut = list(left_out.values())
    if cut and rows.options.keep_tree:
        names = ", ".join(" – ".join(track.ends) for track in cut[:20]) + ", …" * (len(cut) > 20)
        rows.note(f"To keep a tree, {count_of(len(cut), 'link')} went: {names}.")
    column = "station" if rows.choices.lists_stations else "to"
    # Each cycle costs a search, and nobody reads thousands.
    for track in () if rows.options.keep_tree else cut[: 2 * limits.STATIONS]:
        ring = nx.shortest_path(tree, *track.ends)
        links = (tree.edges[ends]["track"] for ends in pairwise(ring))
        last = max(track, *links, key=tracks.__getitem__)
        advice = "remove one of them, or choose to keep a tree (--keep-tree)"
        rows.reject(tracks[last], column, f"{cycle_message(ring)}; {advice}", last.destination)
    return [track for track in tracks if tree.has_edge(*track.ends)], cut
