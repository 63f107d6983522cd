import threading
from dataclasses import replace
from functools import partial

import pytest

from railsched import Closure, NoSchedule, Order, Track, solve
from railsched.analysis.batch import Outcome, solve_all
from railsched.analysis.cause.constraints import Constraint, Kind
from railsched.analysis.cause.search import find_reason
from railsched.analysis.cause.wording import rules_words, sentence
from railsched.analysis.mending import impasse_of
from railsched.analysis.ranking import Tried, helps, punctual_offer, ranked, shortlist
from railsched.analysis.remedies import FEWEST, FLEXIBLE, UNCHANGED, Remedy, lifting, remedies
from railsched.analysis.summary import figures_of
from railsched.io.examples import example
from railsched.model import edits
from railsched.model.plan import Ride
from railsched.model.scenario import Scenario
from railsched.model.timetable import Slot

LINE = example("three_stations")


def scenario_of(tracks, orders, **rules):
    return replace(edits.with_network(Scenario(), tracks), orders=tuple(orders), **rules)


def solved(scenario, found, like=None):
    variants = [partial(remedy.apply, scenario) for remedy in found]
    answers = sorted(solve_all(variants, 60, threading.Event(), finish=True, like=like))
    return [Tried(found[i], one) for i, one in answers if isinstance(one, Outcome)]


def offered(scenario):
    """The figures now, and those of the shortlist by their labels."""
    result = solve(scenario.problem)
    now, found = figures_of(result.schedule), remedies(result.schedule, find_reason(result))
    best = shortlist(scenario.problem, now, solved(scenario, found, result.schedule))
    return now, {one.remedy.label: one.outcome.figures for one in best}


def advised(scenario):
    """The cause's sentence, and the helpful remedies' figures by their labels, the best first."""
    result = solve(scenario.problem)
    reason, now = find_reason(result), figures_of(result.schedule)
    found = remedies(result.schedule, reason)
    assert scenario not in [remedy.apply(scenario) for remedy in found]
    tried = ranked(scenario.problem, solved(scenario, found, result.schedule))
    good = [one for one in tried if helps(scenario.problem, now, one.outcome.figures)]
    return sentence(reason), {one.remedy.label: one.outcome.figures for one in good}


def test_more_trains_come_first_if_they_put_all_on_time():
    _, helpful = advised(LINE)
    assert list(helpful)[:3] == [FEWEST.label, FLEXIBLE.label, "One more spare train on B → C"]
    now, then = figures_of(solve(LINE.problem).schedule), helpful[FEWEST.label]
    offer = punctual_offer(now, then)
    assert (then.trains - now.trains, offer.label) == (1, "1 more train puts all on time")
    assert figures_of(solve(offer.apply(LINE).problem).schedule) == then
    assert punctual_offer(now, now) is None


def test_flexible_is_offered_only_where_no_number_of_trains_puts_all_on_time():
    assert FLEXIBLE.label not in offered(LINE)[1]
    assert FLEXIBLE.label in offered(replace(LINE, closures=[Closure("A", "B", 0, 12)]))[1]


def test_under_the_rule_fewest_the_change_that_saves_most_trains_is_first():
    orders = [Order(str(n), "A", "B", n // 3 * 50) for n in range(9)]
    scenario = scenario_of([Track("A", "B", 10, 20, 2, 4)], orders, trains="fewest")
    now, best = offered(scenario)
    everywhere = [(f.trains, f.objective) for label, f in best.items() if "every track" in label]
    assert (now.trains, now.objective) == (6, -6)
    assert everywhere == [(3, -10), (6, -8), (6, -8)]


def test_under_the_rule_fewest_a_loop_that_saves_a_train_is_found():
    # Without a loop, the first wagon cannot wait for the second, as it must clear the link.
    orders = [
        Order("first", "A", "B", 0, due=125),
        Order("second", "A", "B", 40, due=190),
        Order("opposing", "B", "A", 60, due=125),
    ]
    track = Track("A", "B", 60, 60, 2, 0, single=True)
    now, best = offered(scenario_of([track], orders, trains="fewest"))
    assert (now.trains, now.late_orders) == (3, 0)
    assert best["A passing loop halfway along A – B"].trains == 2


def test_the_ofoten_line_gets_its_loop_where_the_example_says():
    line = example("ofoten_line")
    result = solve(line.problem, 60)
    loops = [remedy for remedy in remedies(result.schedule, None) if remedy.is_loop]
    best, second, *_ = ranked(line.problem, solved(line, loops, result.schedule))
    assert best.remedy.label.endswith("Katterat – Bjørnfjell")
    assert (result.objective, best.outcome.figures.objective) == (4, -3)
    assert second.outcome.figures.objective > 0
    assert best.outcome.figures.trains == result.train_count


def test_where_to_build():
    tracks = [Track(*ends, p, p, 1, 0, single=True) for ends, p in (("AB", 10), ("BC", 60))]
    orders = [Order(ends, *ends, 0) for ends in ("AB", "BA", "BC", "CB")]
    words, helpful = advised(scenario_of(tracks, orders))
    assert words.endswith("is at least 60 units late, because B – C is single track.")
    lateness = {label: (then.objective, then.total_lateness) for label, then in helpful.items()}
    assert [item for item in lateness.items() if "–" in item[0]] == [
        ("Double the link B – C", (10, 10)),
        ("A passing loop halfway along B – C", (10, 10)),
        ("Double the link A – B", (60, 60)),
        ("A passing loop halfway along A – B", (60, 60)),
    ]


def test_one_more_slot_when_the_wagons_are_there():
    tracks = [Track("A", "B", 10, 10, 1, 0), Track("B", "C", 10, 10, 1, 0)]
    slots = [Slot("B", "C", 0, every=120)]
    words, helpful = advised(scenario_of(tracks, [Order("x", "A", "C", 5)], slots=slots))
    assert words.endswith("105 units late, because trains on B → C leave only in their slots.")
    label, then = next(iter(helpful.items()))
    assert (label, then.objective) == ("One more slot on B → C at 15", 0)


def test_a_pin_is_a_cause_and_can_be_lifted():
    pinned = Ride("x", "A", "B", 1, 40, 50, 1, pinned=True)
    scenario = scenario_of(
        [Track("A", "B", 10, 10, 1, 0)], [Order("x", "A", "B", 0)], plan=[pinned]
    )
    words, helpful = advised(scenario)
    assert words.endswith("40 units late, because the train on A → B at 40 is pinned.")
    assert helpful["Unpin the train on A → B at 40"].objective == 0


def test_a_late_train_of_the_past_is_named():
    tracks = [Track("A", "B", 10, 10, 1, 0), Track("B", "C", 10, 10, 1, 0)]
    late = Ride("x", "A", "B", 1, 0, 45, 1)
    words, _ = advised(scenario_of(tracks, [Order("x", "A", "C", 0)], plan=[late], now=20))
    assert words.endswith("35 units late, because its train on A → B loses 35 units.")
    slotted = scenario_of(tracks, [Order("x", "A", "C", 0)], plan=[late], now=20)
    words, _ = advised(replace(slotted, slots=[Slot("B", "C", 0, every=50)]))
    assert words.startswith("Order x's train on A → B loses 35 units. In any schedule")


@pytest.mark.parametrize("night", range(3))
def test_keeping_a_track_open_lifts_just_that_period(night):
    def periods(scenario):
        closures = scenario.closures
        return {(t, *period) for c in closures for t in c.tracks for period in c.periods(0, 999)}

    closed = replace(LINE, closures=[Closure("B", "A", 5, 9, every=100, until=205, both=True)])
    lifted = ("A", "B"), 5 + 100 * night, 9 + 100 * night
    rule = Constraint(Kind.CLOSURE, 0, Closure(*lifted[0], *lifted[1:]))
    (remedy,) = lifting(closed.problem, rule)
    assert periods(remedy.apply(closed)) == periods(closed) - {lifted}


def mended(scenario):
    with pytest.raises(NoSchedule) as caught:
        solve(scenario.problem)
    found = impasse_of(scenario, caught.value, 60, threading.Event())
    working = [one.remedy for one in solved(scenario, found.remedies)]
    assert all(remedy.apply(scenario).orders == scenario.orders for remedy in working)
    return rules_words(scenario.problem, found.rules), [remedy.label for remedy in working]


def test_slots_that_run_out_are_carried_on():
    tracks = [Track("A", "B", 10, 10, 2, 0), Track("B", "C", 10, 10, 2, 0)]
    slots = [Slot("A", "B", 0, every=30, until=30), Slot("B", "C", 0, every=20)]
    words, labels = mended(scenario_of(tracks, [Order("x", "A", "C", 0, wagons=7)], slots=slots))
    assert words == "trains on A → B leave only in their slots"
    assert labels[:2] == [
        "2 more slots on A → B at 60 and 90",
        "Let trains leave at any time on A → B",
    ]


def test_many_missing_slots_become_one_repeat():
    orders, slots = [Order("x", "A", "B", 0, wagons=6)], [Slot("A", "B", 0)]
    _, labels = mended(scenario_of([Track("A", "B", 10, 10, 1, 0)], orders, slots=slots))
    assert labels[0] == "5 more slots on A → B until 50"


def test_slots_that_run_out_on_two_tracks_are_mended_together():
    tracks = [Track("A", "B", 10, 10, 1, 0), Track("B", "C", 10, 10, 1, 0)]
    slots = [Slot("A", "B", 0), Slot("B", "C", 10)]
    _, labels = mended(scenario_of(tracks, [Order("x", "A", "C", 0, wagons=2)], slots=slots))
    assert labels[0] == "2 more slots on 2 tracks"


def test_two_separate_conflicts_are_mended_by_one_change():
    tracks = [Track("A", "B", 10, 10, 1, 0), Track("B", "C", 10, 10, 1, 0)]
    rules = {"closures": [Closure("A", "B", 0, 5, every=12)], "slots": [Slot("B", "C", 0)]}
    _, labels = mended(scenario_of(tracks, [Order("x", "A", "C", 0)], **rules))
    assert labels == ["Keep A → B open, and let trains leave at any time on B → C"]


def test_pins_that_conflict():
    plan = [Ride(name, "A", "B", n, n, n + 10, 1, pinned=True) for n, name in enumerate("xy", 1)]
    orders = [Order(name, "A", "B", 0) for name in "xy"]
    words, labels = mended(scenario_of([Track("A", "B", 10, 10, 1, 5)], orders, plan=plan))
    assert words.count("is pinned") == 2
    assert "at most 1 wagon every 5 units" in words
    assert {"Unpin the train on A → B at 1", "Unpin the train on A → B at 2"} <= set(labels)


def test_a_change_gets_no_credit_for_what_more_search_finds():
    best = figures_of(solve(LINE.problem).schedule)
    cut_short = replace(best, objective=best.objective + 5)
    useless = Remedy("Useless", partial(edits.move_station, name="A", x=9, y=9))
    tried = solved(LINE, [useless, FEWEST, UNCHANGED])

    def offers(now):
        return [one.remedy for one in shortlist(LINE.problem, now, tried)]

    assert offers(cut_short) == [UNCHANGED, FEWEST]
    assert offers(best) == [FEWEST]
