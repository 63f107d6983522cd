"""The command line. Exit codes: 0 done, 1 the schedule breaks a rule, 2 bad input."""

from __future__ import annotations

import argparse
import contextlib
import json
import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from railsched.analysis.batch import solve_all
from railsched.analysis.explain import journey
from railsched.analysis.summary import summary_frame, workbook_frames
from railsched.analysis.sweep import Sweep, parse_axis
from railsched.io.examples import SITE
from railsched.io.loading import load_scenario, load_schedule
from railsched.io.reading import quantities
from railsched.io.source import TIME_FORMS, ReadOptions
from railsched.io.writers import to_csv, to_workbook
from railsched.model.checker import violations
from railsched.model.errors import InputError, naming, quote
from railsched.model.numbers import Number, count_of, readable
from railsched.model.scenario import PARAMETERS, Scenario
from railsched.model.schedule import Result
from railsched.solver.solve import solve


def main(arguments: Sequence[str] | None = None) -> int:
    given = _parser().parse_args(arguments)
    logging.basicConfig(format="%(message)s")
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page must not choke on α or a station's name.
        getattr(stream, "reconfigure", dict)(errors="replace")
    try:
        return int(given.run(given))
    except InputError as error:
        print(f"railsched: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "railsched", description="Schedule freight wagons on a tree of stations."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[Any], int], name: str) -> argparse.ArgumentParser:
        sub = commands.add_parser(
            name, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        sub.set_defaults(run=run)
        return sub

    app = command(_app, "app")
    app.add_argument("--port", type=int, help="default: 8501, or the next free one")
    app.add_argument(
        "--host", help="address to listen on (default: localhost; 0.0.0.0 lets others in)"
    )
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    solving, checking, sweeping = (
        command(_solve, "solve"),
        command(_check, "check"),
        command(_sweep, "sweep"),
    )
    for sub in (solving, checking, sweeping):
        _add_input_arguments(sub)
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
    return parser


def _add_input_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("network", metavar="NETWORK", help="the network, or a scenario file alone")
    parser.add_argument("orders", metavar="ORDERS", nargs="?")
    rules = parser.add_argument_group(
        "rules",
        (
            "k, alpha, delta and p fill the empty cells of their column; "
            "if it has none, they replace it"
        ),
    )
    rules.add_argument(
        "--trains", choices=["full", "flexible"], help="the train rule (default: full)"
    )
    rules.add_argument("--spare", type=int, metavar="N", help="spare trains on each track")
    for key, parameter in PARAMETERS.items():
        rules.add_argument(f"--{key}", type=_amount, help=parameter.name.lower())
    rules.add_argument(
        "--transfer", type=_amount, metavar="T", help="time at each station on the way"
    )
    rules.add_argument("--closures", metavar="FILE")
    files = parser.add_argument_group("reading files")
    files.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="as in release=Ready; repeat as needed",
    )
    files.add_argument(
        "--times", choices=list(TIME_FORMS), default="auto", help="the form of the times"
    )
    files.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    files.add_argument("--encoding", help="such as cp1250")
    files.add_argument("--sheet", help="the workbook's sheet with the orders")
    files.add_argument("--skip-bad-rows", action="store_true", help="go on with the good orders")


def _amount(text: str) -> Number:
    try:
        return quantities.duration(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{quote(text)}: {error}") from None


def _pairs(texts: Sequence[str], flag: str) -> list[tuple[str, str]]:
    if bad := [text for text in texts if "=" not in text]:
        raise InputError(f"{flag} needs a name, = and a value, not {quote(bad[0])}")
    return [(name.strip(), value) for name, _, value in (text.partition("=") for text in texts)]


def _options(given: Any) -> ReadOptions:
    columns = dict(_pairs(given.column, "--column"))
    return ReadOptions(columns, given.times, given.decimal, given.encoding, given.sheet)


def _scenario(given: Any) -> Scenario:
    rules = {name: getattr(given, name) for name in ("trains", "spare", "transfer")}
    values = {key: getattr(given, key) for key in PARAMETERS}
    scenario = load_scenario(
        given.network,
        given.orders,
        given.closures,
        rules,
        values,
        _options(given),
        given.skip_bad_rows,
    )
    with naming(Path(given.orders or given.network).name):
        _ = scenario.problem
    return scenario


def _check_out(given: Any, *suffixes: str) -> None:
    """Before the solve, so that no time and no input file is lost."""
    out: Path | None = given.out
    if out is None:
        return
    if out.is_dir() or not out.parent.is_dir():
        raise InputError(f"{out}: cannot be written; give a file in a folder that exists")
    if out.suffix.lower() not in ("", ".csv", ".txt", *suffixes):
        raise InputError(f"{out}: the name must end in one of {', '.join(['.csv', *suffixes])}")
    inputs = [Path(name) for name in (given.network, given.orders, given.closures) if name]
    if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
        raise InputError(f"{out}: this is one of the input files; choose another name")


def _app(given: Any) -> int:
    """Start the dashboard."""
    command = [sys.executable, "-m", "streamlit", "run", str(SITE / "app.py")]
    flags = {"port": given.port, "address": given.host, "headless": given.no_browser or None}
    command += [f"--server.{name}={value}" for name, value in flags.items() if value is not None]
    if os.name == "posix":
        os.execv(sys.executable, command)
    return subprocess.call(command)


def _solve(given: Any) -> int:
    """Find the schedule with the least maximum lateness. Ctrl-C keeps the best so far."""
    _check_out(given, ".xlsx", ".html")
    scenario = _scenario(given)

    def report(best: Result) -> None:
        _progress(
            f"{best.seconds:.0f} s: best {readable(best.objective)}, "
            f"bound {readable(best.lower_bound)}"
        )

    with _stop_on_interrupt() as stop:
        result = solve(
            scenario.problem,
            given.time_limit,
            prove_makespan=given.prove_makespan,
            on_progress=report if sys.stderr.isatty() else None,
            stop=stop,
        )
    if given.out and given.out.suffix.lower() == ".html":
        from railsched.charts.report import report_html  # noqa: PLC0415 (Plotly is slow to import)

        _write(given.out, report_html(scenario, result))
    elif given.out:
        _write_tables(given, result.schedule.to_frame(), lambda: workbook_frames(result))
    if given.json:
        print(json.dumps(result.to_dict()))
    else:
        for name, value in summary_frame(result).itertuples(index=False):
            print(f"{name:<33}{value}")
        print(journey(result.schedule).sentence())
    return 0


def _check(given: Any) -> int:
    """Name every rule that a schedule breaks."""
    schedule = load_schedule(_scenario(given).problem, given.schedule, _options(given))
    broken = violations(schedule)
    if given.json:
        print(json.dumps({"valid": not broken, "violations": [vars(fault) for fault in broken]}))
    elif broken:
        print(f"The schedule is not valid: {count_of(len(broken), 'fault')}.", *broken, sep="\n  ")
        if any(fault.rule == "train rule" for fault in broken):
            print("If it was made with --trains or --spare, give the same here.")
    else:
        end = schedule.problem.time_form.show(schedule.end)
        print(
            f"The schedule is valid. Objective {readable(schedule.objective)}, last arrival {end}."
        )
    return 1 if broken else 0


def _sweep(given: Any) -> int:
    """Solve for many values of one or two parameters. Ctrl-C keeps the points so far."""
    _check_out(given, ".xlsx")
    sweep = Sweep(
        _scenario(given), tuple(parse_axis(*pair) for pair in _pairs(given.vary, "--vary"))
    )
    outcomes, total = {}, len(sweep.points)
    with _stop_on_interrupt() as stop:
        for index, outcome in solve_all(sweep.variants(), given.time_limit, stop):
            outcomes[index] = outcome
            _progress(f"{len(outcomes)} of {total} points")
    frame = sweep.frame(outcomes)
    if given.out:
        _write_tables(given, frame, lambda: {"Sweep": frame})
    print(
        json.dumps({"points": frame.to_dict("records")})
        if given.json
        else frame.to_string(index=False)
    )
    return 0


@contextlib.contextmanager
def _stop_on_interrupt() -> Iterator[threading.Event]:
    stop = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, usual)
        _progress("")


def _progress(line: str) -> None:
    if sys.stderr.isatty():
        print(f"\r{line:<60}\r", end="", file=sys.stderr, flush=True)


def _write_tables(
    given: Any, frame: pd.DataFrame, sheets: Callable[[], dict[str, pd.DataFrame]]
) -> None:
    workbook = given.out.suffix.lower() == ".xlsx"
    _write(given.out, to_workbook(sheets()) if workbook else to_csv(frame, given.semicolons))


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror})") from None
