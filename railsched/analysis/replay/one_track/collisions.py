"""Why a track has no schedule: which orders collide, and how."""

from __future__ import annotations

from railsched.analysis.replay.one_track.departures import Reason, obstacle
from railsched.analysis.replay.one_track.log import Event, TrackLog
from railsched.analysis.replay.wording import Words
from railsched.solver.paper.algorithm1_log import SENT
from railsched.solver.paper.exact_board import ExactBoard


def collision(words: Words, board: ExactBoard, track: int) -> tuple[list[int], str]:
    """On a track that has no schedule: the legs that collide, and a sentence that says how."""
    log = TrackLog(words, board, track)
    if log.cut:
        return [], "its orders do not fit into their windows."
    return log.legs(log.events[-1].wagons), why_it_failed(log).text


def why_it_failed(log: TrackLog) -> Reason:
    """A failed run ends on a miss, whose crowd needs more trains than can leave in time."""
    missed, at = log.events[-1], log.words.at
    crowd, m = missed.wagons, missed.train
    opens, end = log.opens[crowd[0]], log.ends[crowd[0]]
    if opens >= end:
        named = log.named(crowd[:1])
        return Reason(
            f"{named} cannot be there before {at(opens)}, but must leave before {at(end)}."
        )
    trains = log.trains_for(crowd)
    if trains <= m:
        return _window_too_short(log, crowd, trains)
    need = f"must all leave before {at(end)}, which takes {trains} trains"
    if trains == 1:
        need = f"must leave before {at(end)}"
    why, plain = _why_so_late(log, missed)
    wait = f"train {m + 1} cannot leave before {at(missed.time)}, {why}"
    return Reason(f"{log.counted(crowd)} {need}, but {wait}.", plain)


def _window_too_short(log: TrackLog, crowd: list[int], trains: int) -> Reason:
    """The crowd does not fit between its first release and its end, even with no other wagons."""
    words, at, named = log.words, log.words.at, log.counted(crowd)
    first, end = min(log.opens[wagon] for wagon in crowd), log.ends[crowd[0]]
    if trains == 1:
        text = f"no train may leave within the window {words.window(first, end)} of {named}"
        if log.is_open(first, end):
            return Reason(f"{text}, or it would crowd out other urgent wagons.", plain=False)
        return Reason(f"{text}.")
    need = f"{named} need {trains} trains from {at(first)} on and before {at(end)}"
    last = first + (trains - 1) * log.headway
    if last < end:
        return Reason(f"{need}, but too few can leave in that time.", plain=False)
    gaps = f"{trains - 1}·" * (trains > 2) + words.span(log.headway)
    return Reason(f"{need}, but the last cannot leave before {at(first)} + {gaps} = {at(last)}.")


def _why_so_late(log: TrackLog, missed: Event) -> Reason:
    m, needed = missed.train, log.needed(missed.train)
    if needed and log.releases[needed - 1] == missed.time:
        return Reason(f"when {log.named([log.by_release[needed - 1]])} comes to fill it")
    before = [event.time for event in log.events if event[:2] == (SENT, m - 1)]
    if before and before[-1] + log.headway == missed.time:
        return Reason(f"one headway after train {m}")
    return obstacle(log, missed.time - 1, missed.time)
