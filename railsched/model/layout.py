"""A tidy drawing of a forest: the longest line runs left to right, and branches get own rows."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import networkx as nx

from railsched.model.problem import Track, forest
from railsched.model.scenario import Station

COLUMN, ROW, SECTION = 150.0, 80.0, 75.0


def laid_out(tracks: Iterable[Track], stations: Iterable[str] = ()) -> tuple[Station, ...]:
    graph = forest(tracks, stations)
    places: dict[str, tuple[int, int]] = {}
    top = 0
    for piece in sorted(nx.connected_components(graph), key=len, reverse=True):
        own = _place(graph, next(name for name in graph if name in piece))
        highest = min(row for _, row in own.values())
        places |= {name: (column, row - highest + top) for name, (column, row) in own.items()}
        top = max(row for _, row in places.values()) + 1
    return tuple(Station(name, places[name][0] * COLUMN, places[name][1] * ROW) for name in graph)


def with_room(stations: Sequence[Station], a: str, b: str, sections: int) -> tuple[Station, ...]:
    """The drawing, pulled apart between two stations if their link is too short to be split."""
    first, last = (next(s for s in stations if s.name == end) for end in (a, b))
    axis = "x" if abs(last.x - first.x) >= abs(last.y - first.y) else "y"
    low, high = sorted((getattr(first, axis), getattr(last, axis)))
    lacking = max(sections * SECTION - (high - low), 0)
    return tuple(
        replace(s, **{axis: getattr(s, axis) + lacking}) if getattr(s, axis) >= high > low else s
        for s in stations
    )


def longest_line(graph: nx.Graph[str], inside: str) -> list[str]:
    """A longest path in the piece of `inside`, from the end that is nearer to it."""
    far = list(nx.single_source_shortest_path_length(graph, inside))[-1]
    return list(nx.single_source_shortest_path(graph, far).values())[-1][::-1]


def _place(graph: nx.Graph[str], inside: str) -> dict[str, tuple[int, int]]:
    """Subtrees are packed against each other's outlines, so that links never cross."""
    root = longest_line(graph, inside)[0]
    children = dict(nx.bfs_successors(graph, root))
    outline: dict[str, list[tuple[int, int]]] = {}  # Top and bottom row in each column.
    shift: dict[str, int] = {root: 0}
    for name in reversed(list(nx.bfs_tree(graph, root))):
        packed: list[tuple[int, int]] = []
        for child in sorted(children.get(name, ()), key=lambda c: -len(outline[c])):
            own = outline.pop(child)
            pairs = list(zip(packed, own, strict=False))
            below = max((taken[1] - rows[0] + 1 for taken, rows in pairs), default=0)
            above = min((taken[0] - rows[1] - 1 for taken, rows in pairs), default=0)
            offset = shift[child] = below if below <= -above else above
            for column, (top, bottom) in enumerate(own):
                if column == len(packed):
                    packed.append((top + offset, bottom + offset))
                taken = packed[column]
                packed[column] = min(taken[0], top + offset), max(taken[1], bottom + offset)
        outline[name] = [(0, 0), *packed]
    places = {root: (0, 0)}
    for parent, child in nx.bfs_edges(graph, root):
        places[child] = places[parent][0] + 1, places[parent][1] + shift[child]
    return places
