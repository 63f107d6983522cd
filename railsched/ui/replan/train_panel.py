"""What can be done with a picked train: pin it, move it, or report that it is running late."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from railsched.analysis.appraisal import cost_words
from railsched.analysis.trains import trains_of
from railsched.io.reading import quantities
from railsched.model import replanning
from railsched.model.errors import InputError, NoSchedule, quote
from railsched.model.numbers import Number, decimal_text, ratio
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result
from railsched.ui.replan.desk import Remark, desk, typed_moment
from railsched.ui.session import solving, state
from railsched.ui.widgets.text import say


class _Picked:
    """A result's train, by its place in `trains_of`."""

    def __init__(self, result: Result, index: int) -> None:
        self.result, self.schedule = result, result.schedule
        schedule, trains = result.schedule, trains_of(result.schedule)
        rows = trains.rows[trains.edges[index] : trains.edges[index + 1]]
        track = schedule.problem.tracks[trains.track[index]]
        self.train = replanning.Train(track.ends, int(trains.number[index]))
        self.name = trains.names[index]
        self.key = track.ends, self.name  # Unlike its number, these outlast a move.
        self.departure = ratio(int(trains.departure[index]), schedule.scale)
        arrival = ratio(int(trains.arrival[index]), schedule.scale)
        self.delay = arrival - self.departure - track.running_time
        self.has_left, self.pinned = bool(schedule.history[rows[0]]), schedule.pinned[rows].any()

    def set_pinned(self, pinned: bool) -> bool:
        verb, edit = ("pinning", replanning.pin) if pinned else ("unpinning", replanning.unpin)
        return state.edit(f"{verb} {self.name}", lambda s: edit(s, self.schedule, self.train))

    def move_to(self, departure: Number) -> bool:
        time = self.schedule.problem.time_form.show(departure)
        return departure == self.departure or self._attempt(
            f"moving {self.name} to {time}",
            f"{self.name} cannot leave at {time}",
            lambda s: replanning.move(s, self.schedule, self.train, departure),
        )

    def report_late(self, delay: Number) -> bool:
        if not self.has_left:
            return self.move_to(self.departure + delay)
        span = self.schedule.problem.time_form.span(delay)
        return self._attempt(
            f"{self.name} running {span} late",
            f"{self.name} cannot be {span} late",
            lambda s: replanning.report_late(s, self.schedule, self.train, delay),
            is_fact=True,
        )

    def refuse(self, words: str) -> bool:
        desk().refusals += 1
        desk().remark = Remark(self.schedule.problem, self.key, words.rstrip(".") + ".")
        return False

    def _attempt(
        self,
        label: str,
        refusal: str,
        change: Callable[[Scenario], Scenario],
        is_fact: bool = False,
    ) -> bool:
        """Make the change only if a schedule exists after it. A fact stands in any case."""
        before = state.scenario()
        try:
            after = change(before)
            if not is_fact:
                solving.require_schedule(after.problem)
        except InputError as error:
            reason = error.reason if isinstance(error, NoSchedule) else error
            return self.refuse(f"{refusal}: {reason}")
        desk().remark = Remark(after.problem, self.key, label, self.result)
        return state.edit(label, lambda latest: after if latest is before else change(latest))


def move(result: Result, train: int, departure: Number) -> bool:
    """Move a train, and plan the rest around it. If that cannot be, `remark` says why."""
    return _Picked(result, train).move_to(departure)


def remark(result: Result, train: int) -> None:
    """What the train's last move cost, or why it was refused."""
    last = desk().remark
    if not last or desk().upload or last.problem != result.schedule.problem:
        return
    if last.train != _Picked(result, train).key:
        return
    if last.before:
        action = last.words[0].upper() + last.words[1:]
        say(f"{action} {cost_words(last.before, result)}.", "info")
    else:
        say(last.words, "error")


def train_actions(result: Result, train: int) -> None:
    """One row of controls, for the horizontal container that the caller has opened."""
    if desk().upload:
        return
    picked, scenario = _Picked(result, train), state.scenario()
    form = scenario.time_form
    # A field with a new key shows the train's own value again, as it must after a refusal.
    suffix = f"{picked.train}-{picked.departure}-{picked.delay}-{desk().refusals}"

    def field(label: str, value: str, act: Callable[[str], object], tip: str, width: int) -> None:
        def react(text: str) -> None:
            try:
                act(text)
            except InputError as error:
                picked.refuse(f"{label}: {error}")

        key = f"{label}-{suffix}"
        st.text_input(
            label, value, key=key, on_change=state.on_news(key, value, react), help=tip, width=width
        )

    if not picked.has_left:
        field(
            "Leaves at",
            form.show(picked.departure),
            lambda text: picked.move_to(typed_moment(text, scenario, picked.departure)),
            "Type another time and press Enter. The train is pinned there with its wagons, and "
            "the rest is planned around it.",
            200 if form.has_dates else 110,
        )
    field(
        f"Late by ({form.unit})",
        decimal_text(picked.delay) if picked.has_left and picked.delay > 0 else "",
        partial(_report, picked),
        "It has left, and will arrive so much later."
        if picked.has_left
        else 'It will leave so much later. If it is under way, first set "now" in Replan.',
        160,
    )
    if not picked.has_left:
        st.button(
            "Unpin" if picked.pinned else "Pin",
            icon=":material/keep_off:" if picked.pinned else ":material/keep:",
            help="A pinned train keeps its time and its wagons, whatever else changes.",
            on_click=state.action(picked.set_pinned, not picked.pinned),
        )


def _report(picked: _Picked, text: str) -> None:
    try:
        delay = quantities.duration(text.strip().replace(",", ".") or "0")
        if delay < 0:
            raise InputError("a delay cannot be negative")
    except InputError as error:
        raise InputError(f"{quote(text)}: {error}") from None
    picked.report_late(delay)
