import threading
from dataclasses import replace
from functools import partial

from railsched import InputError
from railsched.io.examples import example
from railsched.ui.session import turns
from railsched.ui.session.interest import Interests
from railsched.ui.session.jobs import BatchJob, Job
from railsched.ui.session.turns import Turns

LONG = 60  # Seconds; only a failing test waits for them.


def endless(reached):
    return Job(lambda job: job.stop.wait() and "half", reached)


def test_a_job_ends_when_its_subject_changes():
    tab = Interests(lambda: True)
    first = tab.want("sweep", "A", endless)
    assert tab.want("sweep", "A", endless) is first
    second = tab.want("sweep", "B", endless)
    assert first.wait(LONG)
    assert (second.value, second.stop.is_set()) == (None, False)
    tab.drop_if(lambda subject: subject == "A")
    assert not second.stop.is_set()
    tab.drop_if(lambda subject: subject == "B")
    assert second.wait(LONG)


def test_a_job_ends_with_its_tab_and_is_taken_up_when_the_tab_is_back():
    connected = [True]
    tab = Interests(lambda: connected[0], grace=0.01)
    first = tab.want("sweep", "A", endless)
    connected[0] = False
    assert first.wait(LONG)
    connected[0] = True
    again = tab.want("sweep", "A", endless)
    assert (again.value, again.stop.is_set()) == ("half", False)
    again.stop.set()
    assert tab.want("sweep", "A", endless) is again  # What the user cancelled stays so.


def test_only_the_job_that_the_page_no_longer_shows_ends():
    tab = Interests(lambda: True, grace=0.01)
    with tab.page_run():
        shown, left = tab.want("shown", 1, endless), tab.want("left", 1, endless)
    with tab.page_run():
        assert not left.wait(0.1)  # The run may yet ask for it.
        tab.want("shown", 1, endless)
    assert left.wait(LONG)
    assert not shown.wait(0.1)
    tab.forget("shown")


def test_a_batch_solves_only_what_is_left_and_keeps_refusals_apart():
    made = []

    def variant(spare):
        made.append(spare)
        return replace(example("two_stations"), spare=spare)

    job = BatchJob(
        [partial(variant, spare) for spare in (0, 1, -1)], 5, known={0: InputError("known")}
    )
    assert job.wait(LONG)
    assert (sorted(made), list(job.outcomes), sorted(job.refused)) == ([-1, 1], [1], [0, 2])


def piece(shared, log, name, hold=None):
    """Starts a piece of background work, and gives the event of its getting a turn."""
    started = threading.Event()

    def work():
        with shared.turn(threading.Event()):
            log.append(name)
            started.set()
            if hold:
                hold.wait()

    threading.Thread(target=work, daemon=True).start()
    return started


def test_background_work_gives_way_to_a_page_unless_the_page_waits(monkeypatch):
    monkeypatch.setattr(turns, "_URGENT_FOR", LONG)
    monkeypatch.setattr(turns, "_MOST_DELAY", LONG)
    shared = Turns(2)
    with shared.urgent("tab"):
        started = piece(shared, [], "point")
        assert not started.wait(0.15)
        with shared.resting():
            assert started.wait(LONG / 2)


def test_a_core_stays_free_in_company_and_users_take_turns():
    shared, log, hold = Turns(2), [], threading.Event()
    for tab in "AB":
        with shared.urgent(tab):
            pass
    assert piece(shared, log, "A1", hold).wait(LONG)
    assert not piece(shared, log, "B1").wait(0.15)
    last = piece(shared, log, "A2")
    hold.set()
    assert last.wait(LONG)
    assert log == ["A1", "B1", "A2"]
