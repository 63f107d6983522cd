"""One sheet of a workbook, and what the readers of zipped XML share."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from railsched.io.source import Room


@dataclass
class Sheet:
    """Cells as text. Rows and columns count from 0, and a row may stop short of the others.

    `merged` holds top, left, bottom and right, the last two exclusive. `uncalculated` holds the
    row and column of each formula whose result the file lacks.
    """

    room: Room
    rows: list[list[str]] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    uncalculated: list[tuple[int, int]] = field(default_factory=list)
    cells: int = 0

    def __post_init__(self) -> None:
        self._most_rows = self.room.lines

    def put(self, index: int, row: list[str]) -> None:
        """Set a row. One far cell must not make a small file fill the memory."""
        self.cells += len(row)
        if self.cells > self.room.cells or not 0 <= index < self._most_rows:
            raise self.room.exceeded()
        if index >= len(self.rows):
            self.rows += [[]] * (index + 1 - len(self.rows))
        self.rows[index] = row

    def spread_merged(self) -> None:
        """Give every cell of a merged range the range's value."""
        width = max(map(len, self.rows), default=0) if self.merged else 0
        for top, left, bottom, right in self.merged:
            if top < len(self.rows) and left < len(self.rows[top]) and self.rows[top][left]:
                value, end = self.rows[top][left], min(right, width)
                for index in range(top, min(bottom, len(self.rows))):
                    row = self.rows[index]
                    filled = row[:left] + [""] * (left - len(row)) + [value] * (end - left)
                    self.cells -= max(len(row) - (end - left), 0)
                    self.put(index, filled + row[end:])


def growing_tree(archive: zipfile.ZipFile, path: str) -> Iterator[tuple[Element, bool]]:
    """An XML part's root again and again as it is parsed, and whether it is complete.

    The caller removes the elements that it has dealt with, so memory stays small. This is about
    twice as quick as `iterparse`, which reports every element.
    """
    builder = TreeBuilder()
    holder, parser = builder.start("holder", {}), XMLParser(target=builder)
    with archive.open(path) as stream:
        while chunk := stream.read(2**16):
            parser.feed(chunk)
            if len(holder):
                yield holder[0], False
    parser.close()
    yield holder[0], True


def take_children(parent: Element, complete: bool) -> list[Element]:
    """Remove and return the children that are fully parsed: the last may not be yet."""
    done = slice(None if complete else -1)
    children = parent[done]
    del parent[done]
    return children
