"""The commands and their flags."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from railsched.cli import app, check, inputs, solve, sweep


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    whole = argparse.ArgumentParser(
        "railsched", description="Schedule freight wagons on a tree of stations."
    )
    commands = whole.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[Any], int], name: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        sub.set_defaults(run=run)
        return sub

    serving = command(app.run, "app")
    serving.add_argument("--port", type=int, help="default: 8501, or the next free one")
    serving.add_argument(
        "--host", help="address to listen on (default: localhost; 0.0.0.0 lets others in)"
    )
    serving.add_argument(
        "--shared",
        action="store_true",
        help="keep each browser's work apart, as with --host; for use behind a proxy",
    )
    serving.add_argument("--no-browser", action="store_true", help="do not open a browser")

    solving, checking, sweeping = (
        command(solve.run, "solve"),
        command(check.run, "check"),
        command(sweep.run, "sweep"),
    )
    for sub in (solving, checking, sweeping):
        inputs.add_arguments(sub)
    checking.add_argument("schedule", metavar="SCHEDULE")
    sweeping.add_argument(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=VALUES",
        help=(
            "once or twice: k, alpha, "
            "delta, p or spare, "
            "as in k=1,2,4 or alpha=10:60:5 "
            "or p=80%%:120%%:10%%"
        ),
    )
    for sub, kinds, each in (
        (solving, ".csv, .xlsx or .html", ""),
        (sweeping, ".csv or .xlsx", " a point"),
    ):
        sub.add_argument(
            "--time-limit", type=float, default=10, metavar="S", help=f"seconds{each} (default: 10)"
        )
        sub.add_argument("--out", type=Path, metavar="FILE", help=f"write a {kinds} file")
        sub.add_argument("--semicolons", action="store_true", help="CSV with ; and decimal commas")
    for sub in (solving, checking, sweeping):
        sub.add_argument(
            "--json", action="store_true", help="print one JSON object and nothing else"
        )
    solving.add_argument(
        "--prove-makespan", action="store_true", help="spend the time left on the makespan"
    )
    if arguments and arguments[0] in commands.choices:  # So flags may stand between the files too.
        return commands.choices[arguments[0]].parse_intermixed_args(arguments[1:])
    return whole.parse_args(arguments)
