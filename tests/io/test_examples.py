import railsched
from railsched.io.examples import example
from railsched.model import edits


def test_the_ofoten_line_shows_what_a_loop_gains(caplog):
    scenario = example.__wrapped__("ofoten_line")
    assert caplog.records == []
    assert scenario.loops == set(scenario.graph) - {"Narvik", "Riksgränsen"}
    assert all(track.single for track in scenario.tracks)
    looped = edits.add_loops(scenario, "Katterat", "Bjørnfjell")
    results = [railsched.solve(one.problem, time_limit=60) for one in (scenario, looped)]
    assert [(r.status, r.objective) for r in results] == [("optimal", 4), ("optimal", -3)]
