"""The command line. Exit codes: 0 done, 1 the schedule breaks a rule, 2 bad input."""

from __future__ import annotations

import logging
import sys
from collections.abc import Sequence

from railsched.cli.parsing import parser
from railsched.model.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    given = parser().parse_args(arguments)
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
