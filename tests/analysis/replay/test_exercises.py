import pytest

from railsched import InputError
from railsched.analysis.replay.exercises import TOPICS, make_exercise
from railsched.analysis.replay.walkthrough import RunKey, Walkthrough


def in_short(exercise):
    links = [f"p{t.running_time}δ{t.allowed_time}α{t.headway}" for t in exercise.scenario.tracks]
    orders = [
        f"{o.origin}{o.destination}{o.release}" + f"w{o.weight}" * (o.weight > 1)
        for o in exercise.scenario.orders
    ]
    return " ".join([f"y{exercise.y}", *links[::2], *orders])


# Teachers keep their seeds. A change that breaks these takes their answers from them.
@pytest.mark.parametrize(
    ("asked", "made"),
    [
        (("waits", 8, 1), "y10 p5δ12α6 AB8 AB5w4 AB6w4 AB4 AB14 AB7w5 AB20w5 AB0"),
        (("method2", 8, 1), "y3 p2δ8α5 p6δ14α5 AB1 AB2 AC0 AB13 AB14 AC12 AB10 AB17"),
        (("back", 8, 1), "y1 p7δ12α4 p6δ11α4 AB7 AC0 AC15 AC10 AB7 AC8 AB12 AB12"),
        (("meet", 8, 1), "y7 p5δ12α5 AB0 BA17 AB10 AB3 BA5 AB8 AB13 AB9"),
        (
            ("back", 12, 2027, 30),
            "y1 p2δ7α4 p4δ9α4 AC19 AC18 BC3 AC8 AB15 BC0 AC11 BC1 AC1 AC17 AB8 BC4",
        ),
    ],
)
def test_a_seed_always_gives_the_same_exercise(asked, made):
    assert in_short(make_exercise(*asked)) == made


@pytest.mark.parametrize("topic", TOPICS)
def test_each_student_gets_another_exercise_that_shows_the_topic(topic):
    exercises = [make_exercise(topic, 6, 5, sheet) for sheet in (1, 2)]
    assert len(set(map(in_short, exercises))) == 2
    for exercise in exercises:
        walk = Walkthrough(exercise.scenario)
        round_ = walk.try_target(exercise.y)
        steps = [*round_.steps, *walk.run(RunKey(len(walk.rounds) - 1, 0, 0)).steps]
        assert (round_.outcome, len(exercise.scenario.orders)) == ("met", 6)
        assert TOPICS[topic].must_show in {step.kind for step in steps if not step.failed}


@pytest.mark.parametrize("asked", [("back", 7, 1), ("other", 6, 1)])
def test_what_cannot_be_made_is_refused(asked):
    with pytest.raises(InputError, match="an exercise needs"):
        make_exercise(*asked)
