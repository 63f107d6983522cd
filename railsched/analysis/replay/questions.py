"""What a student is asked before a step. Every answer comes from the recorded run."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from railsched.analysis.replay.steps import Question

MOST_OPTIONS = 10


def one_of(text: str, options: Iterable[str], right: Iterable[str], why: str = "") -> Question:
    choices, wanted = list(dict.fromkeys(options)), set(right)
    return Question(text, choices, [i for i, one in enumerate(choices) if one in wanted], why)


def all_of(text: str, options: Iterable[str], right: Iterable[str], why: str = "") -> Question:
    question = one_of(text, options, right, why)
    question.several = True
    return question


def yes_or_no(text: str, answer: bool) -> Question:
    return one_of(text, ["Yes", "No"], ["Yes" if answer else "No"])


def shortlist(needed: Sequence[int], others: Iterable[int], most: int = MOST_OPTIONS) -> list[int]:
    """All that are `needed` and the first of the `others`, sorted so that no place gives a hint."""
    return sorted(list(dict.fromkeys([*needed, *others]))[: max(most, len(set(needed)))])
