"""What is printed: the report of a whole plan, station sheets and a customer's list."""

from __future__ import annotations

from collections.abc import Sequence

from railsched.analysis.cause import wording
from railsched.analysis.cause.marking import marks_of
from railsched.analysis.cause.search import find_reason
from railsched.analysis.changes import Changes, changes_from
from railsched.analysis.explain import journey
from railsched.analysis.handouts.customer import customer_list, list_sentence
from railsched.analysis.handouts.selection import EVERYTHING, Selection
from railsched.analysis.handouts.station import (
    sheet_sentence,
    standing_at,
    station_sheet,
    without_repeats,
)
from railsched.analysis.summary import summary_frame
from railsched.analysis.verdict import fewest_verdict
from railsched.charts.gantt import gantt_chart, used_tracks
from railsched.charts.network_map import network_map
from railsched.charts.printing import chart, facts, page, table, text
from railsched.charts.standing import standing_chart
from railsched.charts.time_split import time_split_chart
from railsched.model.replanning import adopted_plan
from railsched.model.scenario import Scenario
from railsched.model.schedule import Result, Schedule

_MOST_ROWS = 2000
_TRACKS_A_PAGE, _ROOM = 16, 700
_CAUSE_SECONDS = 2


def report_html(scenario: Scenario, result: Result, selection: Selection = EVERYTHING) -> bytes:
    """The figures and the critical order are those of the whole plan, whatever is selected."""
    schedule = result.schedule
    critical = journey(schedule)
    reason = find_reason(result, _CAUSE_SECONDS) if result.objective > 0 else None
    reason = reason if reason and reason.is_small else None
    marks = marks_of(reason) if reason else ()
    tracks = list(used_tracks(schedule) if selection.tracks is None else selection.tracks)
    pages = [tracks[at : at + _TRACKS_A_PAGE] for at in range(0, len(tracks), _TRACKS_A_PAGE)]
    orders = selection.results_frame(schedule, for_screen=True)
    # The orders' own columns would only repeat what the table of orders says.
    trains = selection.trains_frame(schedule, for_screen=True).loc[:, :"orders"]
    only = text("p", selection.words(schedule))
    sections = {
        "Summary": text("p", "" if result.target is None else fewest_verdict(result))
        + text("p", wording.sentence(reason) if reason else "")
        + facts(summary_frame(result)),
        "Departures on each track": only
        + "".join(
            chart(gantt_chart(schedule, part, selection.window, room=_ROOM, marks=marks))
            for part in pages
        ),
        "The critical order": text("p", critical.sentence())
        + chart(time_split_chart(critical))
        + chart(network_map(scenario.stations, critical, reason)),
        "Orders, the latest first": only + table(orders, _MOST_ROWS),
        "Trains": only + table(trains, _MOST_ROWS),
    }
    if (adopted := adopted_plan(scenario)) and (changes := changes_from(adopted, schedule)).trains:
        listed = table(changes.trains_frame(), _MOST_ROWS)
        sections["What changed"] = text("p", changes.sentence()) + listed
    parts = [text("h2", title) + content for title, content in sections.items()]
    parts[2] = f"<article>{parts[2]}</article>"  # The critical order stays on one page.
    return page(scenario.name, text("h1", scenario.name) + "".join(parts))


def sheets_html(
    plan: str,
    schedule: Schedule,
    stations: Sequence[str],
    selection: Selection = EVERYTHING,
    changes: Changes | None = None,
) -> bytes:
    """Each station starts a page. `plan` is the scenario's name."""
    sheets = []
    for station in stations:
        standing = standing_at(schedule, station)
        sheet = station_sheet(schedule, station, selection, True, changes)
        sheets.append(
            text("h1", station)
            + text(
                "p",
                f"Station sheet for {plan}.",
                _as_of(schedule),
                sheet_sentence(schedule, station, selection, changes),
            )
            + (chart(standing_chart(standing, selection.window)) if standing.wagons.any() else "")
            + table(without_repeats(sheet))
        )
    title = stations[0] if len(stations) == 1 else "Station sheets"
    return page(f"{title}, {plan}", "".join(f"<section>{sheet}</section>" for sheet in sheets))


def customer_html(
    schedule: Schedule, column: str, value: str, selection: Selection = EVERYTHING
) -> bytes:
    """Not even the scenario's name is on it, since that may speak of another customer."""
    orders = customer_list(schedule, column, value, selection, for_screen=True)
    title = f"Orders: {value}"
    about = text("p", _as_of(schedule), list_sentence(orders), selection.words(schedule))
    orders = orders.drop(columns=[column], errors="ignore")  # The title says it.
    return page(title, text("h1", title) + about + table(orders))


def _as_of(schedule: Schedule) -> str:
    """Tells a replan's hand-out from the one that it replaces."""
    problem = schedule.problem
    return "" if problem.now is None else f"As planned at {problem.time_form.show(problem.now)}."
