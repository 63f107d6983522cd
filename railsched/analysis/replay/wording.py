"""Names and numbers of an instance, as the walkthrough's sentences need them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction

from railsched.analysis.summary import is_weighted
from railsched.model.numbers import Number, readable
from railsched.model.problem import Order, Problem, Track
from railsched.model.timeform import DAY, TimeForm
from railsched.solver.arrays.instance import Instance

_LOWERED = str.maketrans("0123456789()", "₀₁₂₃₄₅₆₇₈₉₍₎")
_FEW_DAYS = 3 * DAY


class Words:
    """Takes the solver's legs, tracks and ticks, and gives the user's names and times."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.problem = instance, instance.problem
        self.form = _short_form(self.problem)
        self.scale = self.problem.ticks.scale
        self.unit = self.scale * self.problem.ticks.weight_scale
        self.weighted = is_weighted(self.problem)
        self._moments: dict[Number, str] = {}
        self._begins = _exactly(self.problem.ticks.release.min()) / self.scale
        self.lateness = "weighted lateness" if self.weighted else "lateness"

    def order(self, leg: int) -> Order:
        return self.problem.orders[int(self.instance.order[leg])]

    def wagon(self, leg: int) -> str:
        """Such as "order 4". The repair takes one wagon at a time, so of several it says which."""
        order, orders = self.order(leg), self.instance.order
        if order.wagons == 1:
            return f"order {order.id}"
        start = self.instance.span(self.instance.legs.track[leg]).start
        return f"wagon {(orders[start : leg + 1] == orders[leg]).sum()} of order {order.id}"

    def track(self, track: int) -> Track:
        return self.problem.tracks[int(self.instance.problem_track[track])]

    def track_of(self, leg: int) -> Track:
        return self.track(self.instance.legs.track[leg])

    def at(self, ticks: Number) -> str:
        """A moment. One between two ticks is shown to three decimals, or to the second."""
        if ticks not in self._moments:
            moment = _exactly(ticks) / self.scale
            if self.form.kind != "number" and (moment * self.scale).denominator > 1:
                moment = Fraction(round(moment * 60), 60)
            same_week = -DAY < moment - self._begins < 2 * _FEW_DAYS
            form = self.form if same_week else self.problem.time_form.for_screen
            self._moments[ticks] = form.show(moment)
        return self._moments[ticks]

    def in_full(self, ticks: int) -> str:
        """As `at`, but with the whole date where there is one."""
        return self.problem.time_form.for_screen.show(_exactly(ticks) / self.scale)

    def equals(self, ticks: Number) -> str:
        """Such as "= 10.8", or "≈ 11.667" where `at` has rounded."""
        shown = _exactly(ticks) / self.scale * (1000 if self.form.kind == "number" else 60)
        return f"{'=' if shown.denominator == 1 else '≈'} {self.at(ticks)}"

    def span(self, ticks: int) -> str:
        """A duration."""
        return readable(_exactly(ticks) / self.scale)

    def window(self, opens: Number, ends: Number) -> str:
        return f"[{self.at(opens)}, {self.at(ends)})"

    def barred(self, track: int, moment: int) -> str:
        """The departures that closing the track just before `moment` rules out."""
        return self.window(moment - self.instance.legs.tracks["running"][track], moment)

    def value(self, objective: Number) -> str:
        """A w·L, or a target y."""
        return readable(_exactly(objective) / self.unit)

    def names(self, legs: Iterable[int]) -> list[str]:
        """The ids of these legs' orders, each once and as they are listed."""
        indices = {int(self.instance.order[leg]) for leg in legs}
        return [self.problem.orders[index].id for index in sorted(indices)]

    def orders(self, legs: Iterable[int]) -> str:
        """Such as "orders 1, 4 and 7"."""
        names = self.names(legs)
        return f"order{'s' * (len(names) > 1)} {listed(names)}"


def listed(items: list[str], most: int = 8) -> str:
    """Such as "1, 4 and 7", or "1, 4 and 9 more"."""
    if len(items) == 1:
        return items[0]
    last = f"{len(items) - most + 1} more" if len(items) > most else items[-1]
    return f"{', '.join(items[: min(len(items), most) - 1])} and {last}"


def indexed(symbol: str, number: int | str) -> str:
    """Such as S₂."""
    return symbol + str(number).translate(_LOWERED)


def ordinal(number: int) -> str:
    endings = {} if number % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _short_form(problem: Problem) -> TimeForm:
    """Formulas full of dates cannot be read. Within a few days, the weekday says as much."""
    form, ticks = problem.time_form.for_screen, problem.ticks
    if not form.has_dates or ticks.due.max() - ticks.release.min() > _FEW_DAYS * ticks.scale:
        return form
    return replace(form, pattern="%a %I:%M %p" if "%p" in form.pattern else "%a %H:%M")


def _exactly(number: Number) -> Fraction:
    """NumPy's integers would overflow inside a fraction."""
    return number if isinstance(number, Fraction) else Fraction(int(number))
