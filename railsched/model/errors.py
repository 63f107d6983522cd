"""The exceptions that bad input raises."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

_ROWS_IN_MESSAGE = 200


@dataclass(frozen=True)
class BadRow:
    """One fault in a file. `row` counts as a spreadsheet does, from 1."""

    row: int
    column: str
    value: str
    cause: str

    def __str__(self) -> str:
        place = f"row {self.row}, column {self.column}" if self.column else f"row {self.row}"
        value = f", value {quote(self.value)}" if self.value else ""
        return f"{place}{value}: {self.cause}"


class InputError(ValueError):
    """Input that cannot be used. `bad_rows` lists every faulty row, where rows are at fault."""

    def __init__(self, message: str, bad_rows: Sequence[BadRow] = ()) -> None:
        self.summary = message
        self.bad_rows = tuple(bad_rows)
        super().__init__("\n".join([message, *list_rows(self.bad_rows)]))


class NoSchedule(InputError):  # noqa: N818
    """Slots that run out, or pins that conflict, leave no schedule.

    `track` is where it fails, as (origin, destination), and `orders` has the ids of those that
    cannot travel. `proven` is False if time ran out before any schedule was found. `reason` is the
    cause alone, without advice, for a caller that refuses an edit in its own words.
    """

    def __init__(
        self,
        message: str,
        track: tuple[str, str] | None = None,
        orders: Sequence[str] = (),
        proven: bool = True,
        reason: str | None = None,
    ) -> None:
        super().__init__(message)
        self.track, self.orders, self.proven = track, tuple(orders), proven
        self.reason = reason or message


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before any complaint."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error.summary}", error.bad_rows) from None


def list_rows(bad_rows: Sequence[BadRow]) -> list[str]:
    lines = [f"  {row}" for row in bad_rows[:_ROWS_IN_MESSAGE]]
    if len(bad_rows) > _ROWS_IN_MESSAGE:
        lines.append(f"  … and {len(bad_rows) - _ROWS_IN_MESSAGE:,} more")
    return lines


def quote(text: object) -> str:
    """A user's value for a message: in quotes, on one line, and never a whole page long."""
    shown = "".join(c if c.isprintable() else " " for c in str(text)[:61])
    return f'"{shown[:60]}…"' if len(shown) > 60 else f'"{shown}"'
