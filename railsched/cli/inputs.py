"""The flags that name files and rules, and the scenario that they make."""

from __future__ import annotations

import argparse
import logging
from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

from railsched.io.loading import load_scenario
from railsched.io.reading import quantities
from railsched.io.source import TIME_FORMS, ReadOptions
from railsched.model.errors import InputError, naming, quote
from railsched.model.numbers import Number
from railsched.model.rules import TrainRule
from railsched.model.scenario import PARAMETERS, Scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "network",
        metavar="NETWORK",
        help="the network; or alone, a scenario file or a workbook with both tables",
    )
    parser.add_argument("orders", metavar="ORDERS", nargs="?")
    rules = parser.add_argument_group(
        "rules",
        (
            "k, alpha, delta and p fill the empty cells of their column; "
            "if it has none, they replace it"
        ),
    )
    rules.add_argument(
        "--trains", choices=get_args(TrainRule), help="the train rule (default: full)"
    )
    rules.add_argument("--spare", type=int, metavar="N", help="spare trains on each track")
    rules.add_argument(
        "--max-lateness",
        type=_signed_amount,
        metavar="L",
        help="the lateness allowed under fewest (default: 0)",
    )
    for key, parameter in PARAMETERS.items():
        rules.add_argument(f"--{key}", type=_amount, help=parameter.name.lower())
    rules.add_argument(
        "--transfer", type=_amount, metavar="T", help="time at each station on the way"
    )
    rules.add_argument("--closures", metavar="FILE", help="when tracks are closed")
    rules.add_argument("--slots", metavar="FILE", help="the times at which trains may leave")
    rules.add_argument("--plan", metavar="FILE", help="an earlier schedule to replan from")
    rules.add_argument(
        "--now", metavar="TIME", help="written as the orders' times; what left before it stays"
    )
    files = parser.add_argument_group("reading files")
    files.add_argument(
        "--column",
        action="append",
        default=[],
        metavar="FIELD=HEADER",
        help="as in release=Ready; repeat as needed",
    )
    files.add_argument(
        "--unit",
        action="append",
        default=[],
        metavar="FIELD=UNIT",
        help="as in p=h; repeat as needed",
    )
    files.add_argument(
        "--times", choices=list(TIME_FORMS), default="auto", help="the form of the times"
    )
    files.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    files.add_argument("--encoding", help="such as cp1250")
    files.add_argument("--sheet", help="the workbook's sheet with the orders")
    files.add_argument("--network-sheet", metavar="SHEET", help="the sheet with the network")
    files.add_argument("--speed", type=float, metavar="KM/H", help="for links with only a distance")
    files.add_argument(
        "--keep-tree", action="store_true", help="drop the slowest link of each cycle"
    )
    files.add_argument("--skip-bad-rows", action="store_true", help="go on with the good orders")


def _amount(text: str) -> Number:
    try:
        return quantities.duration(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{quote(text)}: {error}") from None


def _signed_amount(text: str) -> Number:
    """A negative lateness asks for time to spare."""
    return -_amount(text[1:]) if text.startswith("-") else _amount(text)


def pairs(texts: Sequence[str], flag: str) -> list[tuple[str, str]]:
    if bad := [text for text in texts if "=" not in text]:
        raise InputError(f"{flag} needs a name, = and a value, not {quote(bad[0])}")
    return [(name.strip(), value) for name, _, value in (text.partition("=") for text in texts)]


def read_options(given: Any) -> ReadOptions:
    names = "times", "decimal", "encoding", "sheet", "network_sheet", "speed", "keep_tree"
    return ReadOptions(
        columns=dict(pairs(given.column, "--column")),
        units=dict(pairs(given.unit, "--unit")),
        **{name: getattr(given, name) for name in names},
    )


def read_scenario(given: Any) -> Scenario:
    rules = {name: getattr(given, name) for name in ("trains", "spare", "transfer", "max_lateness")}
    values = {key: getattr(given, key) for key in PARAMETERS}
    scenario = load_scenario(
        given.network,
        given.orders,
        given.closures,
        rules,
        values,
        read_options(given),
        given.skip_bad_rows,
        slots=given.slots,
        plan=given.plan,
        now=given.now,
    )
    if given.max_lateness is not None and scenario.trains != "fewest":
        logging.getLogger("railsched").warning("--max-lateness counts only with --trains fewest.")
    with naming(Path(given.orders or given.network).name):
        _ = scenario.problem
    return scenario
