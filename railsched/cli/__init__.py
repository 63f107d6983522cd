"""The command line.

Exit codes: 0 done; 1 the schedule breaks a rule; 2 bad input, no schedule, or output that cannot be
written; 3 a fault of the program's own.
"""

from __future__ import annotations

import logging
import sys
import traceback
from collections.abc import Sequence

from railsched.cli import output
from railsched.cli.parsing import parse
from railsched.model.errors import InputError


def main(arguments: Sequence[str] | None = None) -> int:
    output.prepare_streams()
    given = parse(sys.argv[1:] if arguments is None else arguments)
    logging.basicConfig(format="%(message)s")
    try:
        return int(given.run(given))
    except InputError as error:
        output.complain(str(error))
        return 2
    except BrokenPipeError:
        return 141  # The reader, such as `head`, has had enough.
    except KeyboardInterrupt:
        return 130
    except Exception:  # Python's own exit code would be 1, and pass for a verdict.
        output.complain(f"something went wrong; please report this.\n{traceback.format_exc()}")
        return 3
