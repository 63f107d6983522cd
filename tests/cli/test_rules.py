import json

import pandas as pd
import pytest

from railsched.cli import main
from tests.cli.test_commands import run_json

NETWORK = "from,to,p,delta,k,alpha\nA,B,30,60,2,10\n"
ORDERS = "id,from,to,release\n1,A,B,06:00\n2,A,B,06:20\n3,A,B,08:00\n4,A,B,09:00\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "n.csv").write_text(NETWORK)
    (tmp_path / "o.csv").write_text(ORDERS)
    return ["n.csv", "o.csv"]


@pytest.mark.parametrize(("allowed", "trains"), [("0", 3), ("0:30", 2), ("-20", 4)])
def test_fewest_trains(allowed, trains, files, capsys):
    rules = ["--trains", "fewest", "--max-lateness", allowed]
    result = run_json(capsys, "solve", *files, *rules, "--out", "s.csv")
    assert (result["status"], result["train_count"]) == ("optimal", trains)
    assert main(["check", *files, "s.csv", *rules]) == 0
    assert f"runs {trains} trains; its lateness is within" in capsys.readouterr().out
    points = run_json(capsys, "sweep", *files, *rules, "--vary", "k=1,2")["points"]
    assert [point["trains"] for point in points] == [4, trains]


def test_slots_and_their_running_out(files, tmp_path, capsys):
    (tmp_path / "t.csv").write_text("from,to,departure,every,until\nA,B,07:00,3 h,10:00\n")
    assert run_json(capsys, "solve", *files, "--slots", "t.csv")["objective"] == 90
    assert main(["solve", *files, "--slots", "t.csv", "--k", "1", "--json"]) == 2
    printed = capsys.readouterr()
    assert (printed.out, "A → B" in printed.err) == ("", True)
    assert main(["sweep", *files, "--slots", "t.csv", "--vary", "k=1,2", "--json"]) == 0
    printed = capsys.readouterr()
    assert [point["k"] for point in json.loads(printed.out)["points"]] == [2]
    assert printed.err.startswith("railsched: Train size k = 1: ")


def test_a_replan_keeps_the_past_and_check_holds_it_to_that(files, tmp_path, capsys):
    run_json(capsys, "solve", *files, "--out", "plan.csv")
    (tmp_path / "o.csv").write_text(ORDERS + "5,A,B,05:00\n")
    rules = ["--plan", "plan.csv", "--now", "07:00"]
    run_json(capsys, "solve", *files, *rules, "--out", "new.csv")
    leaves = pd.read_csv("new.csv", index_col="order")["departure"]
    assert leaves[[1, 2, 5]].tolist() == ["06:20", "06:20", "07:00"]
    assert main(["check", *files, "new.csv", *rules]) == 0
    assert main(["solve", *files, *rules, "--out", "plan.csv"]) == 2

    capsys.readouterr()
    run_json(capsys, "solve", *files, "--out", "afresh.csv")
    assert main(["check", *files, "afresh.csv", *rules, "--json"]) == 1
    faults = json.loads(capsys.readouterr().out)["violations"]
    assert {tuple(fault) for fault in faults} == {("rule", "message")}
    assert "now" in {fault["rule"] for fault in faults}


def test_the_flags_that_settle_a_network(files, tmp_path, capsys):
    ring = "from,to,distance,delta,k,alpha\nA,B,30,1,2,10\nB,C,5,1,2,10\nC,A,90,1,2,10\n"
    (tmp_path / "n.csv").write_text(ring)
    flags = ["--speed", "60", "--keep-tree", "--unit", "delta=h"]
    assert run_json(capsys, "solve", *files, *flags)["objective"] == 30
