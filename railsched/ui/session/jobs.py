"""Work on threads of its own, so that no page waits for it."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Generic, TypeVar

from railsched.analysis.batch import Outcome, solve_all
from railsched.model.errors import InputError
from railsched.model.scenario import Scenario
from railsched.model.schedule import Schedule
from railsched.ui.session.turns import TURNS

_T = TypeVar("_T")
_PATIENCE = 0.6  # Seconds. Most jobs end sooner, and then no progress is ever shown.
_FAILED = "The solver failed. The server's log has the details; please report them."


class Job(Generic[_T]):
    """Runs `work(job)`, which must end soon after `job.stop` is set.

    `value` is what it returned, or meanwhile whatever it last put there; `share` is how far it has
    come, from 0 to 1, if it tells. `error` is the `InputError` that it raised, and `failure` says
    what went wrong, if anything did. A job is `dropped` if it was stopped because nobody was
    looking, rather than at the user's wish.
    """

    def __init__(self, work: Callable[[Job[_T]], _T], value: _T | None = None) -> None:
        self.value = value
        self.share = 0.0
        self.stop, self.done = threading.Event(), threading.Event()
        self.error: InputError | None = None
        self.failure: str | None = None
        self.dropped = False
        self.began = time.monotonic()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    def turn(self) -> AbstractContextManager[None]:
        """Long work takes a turn for each piece, and so shares the server with other users."""
        return TURNS.turn(self.stop)

    def wait(self, seconds: float | None = None) -> bool:
        """Whether it is done, after at most so many seconds."""
        with TURNS.resting():
            return self.done.wait(seconds)

    def is_quick(self) -> bool:
        """Whether it is done, or ends within a moment of its start."""
        return self.wait(max(0, self.began + _PATIENCE - time.monotonic()))

    def drop(self) -> None:
        if not self.done.is_set() and not self.stop.is_set():
            self.dropped = True
            self.stop.set()

    def _run(self, work: Callable[[Job[_T]], _T]) -> None:
        try:
            self.value = work(self)
        except InputError as error:
            self.error, self.failure = error, str(error)
        except Exception:
            logging.getLogger("railsched").exception("A solve failed")
            self.failure = _FAILED
        finally:
            self.done.set()


class BatchJob(Job[Mapping[int, Outcome | InputError]]):
    """Solves many scenarios as `solve_all` does, but for those whose answers are `known` already.

    By each one's index, `outcomes` has the solved ones and `refused` those without a schedule.
    """

    def __init__(
        self,
        variants: Sequence[Callable[[], Scenario]],
        time_limit: float,
        finish: bool = False,
        known: Mapping[int, Outcome | InputError] | None = None,
        like: Schedule | None = None,
    ) -> None:
        self.like = like
        self.variants, self.time_limit, self.finish = variants, time_limit, finish
        super().__init__(lambda _: self._solve(), known or {})

    @property
    def outcomes(self) -> dict[int, Outcome]:
        return {i: one for i, one in (self.value or {}).items() if isinstance(one, Outcome)}

    @property
    def refused(self) -> dict[int, InputError]:
        return {i: one for i, one in (self.value or {}).items() if isinstance(one, InputError)}

    def _solve(self) -> Mapping[int, Outcome | InputError]:
        answers = dict(self.value or {})
        left = [index for index in range(len(self.variants)) if index not in answers]
        variants = [self.variants[index] for index in left]
        solved = solve_all(variants, self.time_limit, self.stop, self.turn, self.finish, self.like)
        for place, answer in solved:
            if self.dropped:
                break  # It was cut short, and gets its full time when the batch goes on.
            self.value = answers = answers | {left[place]: answer}  # Pages read it meanwhile.
            self.share = len(answers) / len(self.variants)
        return answers
