"""The flags that name files and rules, and the scenario that they make."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from railsched.io.loading import load_scenario
from railsched.io.reading import quantities
from railsched.io.source import TIME_FORMS, ReadOptions
from railsched.model.errors import InputError, naming, quote
from railsched.model.numbers import Number
from railsched.model.scenario import PARAMETERS, Scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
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


def pairs(texts: Sequence[str], flag: str) -> list[tuple[str, str]]:
    if bad := [text for text in texts if "=" not in text]:
        raise InputError(f"{flag} needs a name, = and a value, not {quote(bad[0])}")
    return [(name.strip(), value) for name, _, value in (text.partition("=") for text in texts)]


def read_options(given: Any) -> ReadOptions:
    columns = dict(pairs(given.column, "--column"))
    return ReadOptions(columns, given.times, given.decimal, given.encoding, given.sheet)


def read_scenario(given: Any) -> Scenario:
    rules = {name: getattr(given, name) for name in ("trains", "spare", "transfer")}
    values = {key: getattr(given, key) for key in PARAMETERS}
    scenario = load_scenario(
        given.network,
        given.orders,
        given.closures,
        rules,
        values,
        read_options(given),
        given.skip_bad_rows,
    )
    with naming(Path(given.orders or given.network).name):
        _ = scenario.problem
    return scenario
