"""Closures and slots from what is typed in a form. A complaint names the field."""

from __future__ import annotations

from collections.abc import Sequence

from railsched.io.reading import dates, quantities
from railsched.io.reading.times import TimeReader
from railsched.model.errors import InputError, quote
from railsched.model.numbers import Number, exact
from railsched.model.scenario import Scenario
from railsched.model.timeform import DAY, TimeForm
from railsched.model.timetable import Closure, Ends, Slot

_PERIODS = {"hour": 60, "day": DAY, "night": DAY, "week": 7 * DAY}
_MOST_IN_A_RUN = 300


def typed_closure(
    scenario: Scenario,
    ends: Ends,
    start: str,
    end: str,
    *,
    both: bool = False,
    every: str = "",
    times: int | None = None,
) -> Closure:
    """A closure that comes `times` times in all, or without end, if `every` is given.

    A bare clock time is on the plan's first day, or the next if the closure would be over by then.
    """
    form, begins = scenario.time_form, _beginning(scenario)
    first = _moment("Closed from", start, form, _midnight(form, begins))
    last = _moment("Until", end, form, first)
    if last <= first:
        raise InputError(f"Until: the closure must end after {form.show(first)}, when it starts.")
    if last <= begins and form.kind != "number" and _is_bare(start) and _is_bare(end):
        first, last = first + DAY, last + DAY
    period = _period("Repeat every", every, form)
    if period is None and times not in (None, 1):
        raise InputError(f"Repeat every: say how often the {times} closures come.")
    if period is not None and period <= last - first:
        raise InputError(
            f"Repeat every: the closure lasts {form.span(last - first)}, "
            "so the track would never open in between."
        )
    until = None if period is None or times is None else first + (times - 1) * period
    return Closure(*ends, first, last, period, until, both)


def typed_slots(
    scenario: Scenario, tracks: Sequence[Ends], start: str, every: str = "", until: str = ""
) -> list[Slot]:
    """The same slots on each track. Beside dated orders, bare clock times hold for every day."""
    form = scenario.time_form
    first = _moment("From", start, form, _midnight(form, _beginning(scenario)))
    period = _period("Every", every, form)
    last = _moment("Until", until, form, first) if until.strip() else None
    if last is not None and last < first:
        raise InputError(f"Until: the last slot cannot come before {form.show(first)}, the first.")
    cycle, closing = (_cycle(text, form) for text in (start, until))
    if period is None:
        if last is not None and (not cycle or closing):
            raise InputError("Every: say how often a slot comes until then.")
        return [Slot(*ends, first, cycle, last) for ends in tracks]
    if last is None or not cycle or cycle != closing:
        return [Slot(*ends, first, period, last) for ends in tracks]
    count = (last - first) // period + 1
    if count > _MOST_IN_A_RUN:
        raise InputError(f"Every: that makes more than {_MOST_IN_A_RUN} slots at a time.")
    return [Slot(*ends, first + turn * period, cycle) for ends in tracks for turn in range(count)]


def example_time(scenario: Scenario, clock: str) -> str:
    """What a time field might hold: `clock`, unless times are plain numbers."""
    form = scenario.time_form
    return form.write(_beginning(scenario)) if form.kind == "number" else clock


def _beginning(scenario: Scenario) -> Number:
    first = min((order.release for order in scenario.orders), default=0)
    return first if scenario.now is None else scenario.now


def _midnight(form: TimeForm, moment: Number) -> Number:
    return form.from_local((moment + form.offset_at(moment)) // DAY * DAY)


def _is_bare(text: str) -> bool:
    return dates.clock_time(quantities.normal(text)[:60]) is not None


def _cycle(text: str, form: TimeForm) -> int | None:
    """A day or a week, for a time that lacks the orders' date."""
    cycle = TimeReader([], known=form.for_screen).cycle(text)
    return cycle[1] if cycle else None


def _moment(field: str, text: str, form: TimeForm, after: Number) -> Number:
    if not text.strip():
        raise InputError(f"{field}: fill in a time.")
    try:
        return exact(TimeReader([text], known=form.for_screen).read(text, after=after))
    except InputError:
        if form.kind == "number":
            advice = "The orders' times are plain numbers, so write a number."
        else:
            advice = "Write it as 22:00" + (f", or as {form.show(after)}." * form.has_dates or ".")
        raise InputError(f"{field}: {quote(text)} is not a time here. {advice}") from None


def _period(field: str, text: str, form: TimeForm) -> Number | None:
    words = quantities.normal(text).casefold().removeprefix("every").strip()
    if not words:
        return None
    plain = form.kind == "number"
    try:
        if plain:
            period = quantities.number(words, None)
        else:
            period = _PERIODS.get(words) or quantities.duration(words, None)
    except InputError:
        period = 0
    if period <= 0:
        advice = "a number above 0" if plain else "it as 2 h, 90 min, day or week"
        raise InputError(f"{field}: {quote(text)} is not a length of time. Write {advice}.")
    return period
