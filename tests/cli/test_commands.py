import json
import shutil

import pytest

from railsched.cli import main
from railsched.io.examples import SITE, example
from railsched.io.storage import scenario_file

FILES = [
    str(SITE / "sample_data" / "three_stations" / name) for name in ("network.csv", "orders.csv")
]


def run_json(capsys, *arguments):
    assert main([*arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("out", [["s.csv"], ["s.csv", "--semicolons"], ["s.xlsx"]])
def test_check_accepts_what_solve_writes(out, tmp_path, capsys):
    (tmp_path / "closures.csv").write_text("from,to,start,end\nA,B,3,9.5\n")
    rules = [
        "--trains",
        "flexible",
        "--transfer",
        "0:00:20",
        "--closures",
        str(tmp_path / "closures.csv"),
    ]
    path = str(tmp_path / out[0])
    assert run_json(capsys, "solve", *FILES, *rules, "--out", path, *out[1:])["status"] == "optimal"
    assert run_json(capsys, "check", *FILES, path, *rules) == {"valid": True, "violations": []}
    assert main(["check", *FILES, path, *rules, "--k", "1"]) == 1
    assert "train size: train" in capsys.readouterr().out


def test_a_scenario_file_stands_for_both_tables(tmp_path, capsys):
    path = tmp_path / "s.json"
    path.write_bytes(scenario_file.to_bytes(example("three_stations")))
    result = run_json(capsys, "solve", str(path), "--out", str(tmp_path / "s.csv"))
    assert (result["objective"], result["lower_bound"], result["makespan_proven"]) == (6, 6, True)
    assert main(["check", str(path), str(tmp_path / "s.csv")]) == 0


def test_sweep(tmp_path, capsys):
    points = run_json(
        capsys,
        "sweep",
        *FILES,
        "--vary",
        "k=1,2",
        "--vary",
        "spare=0:1",
        "--out",
        str(tmp_path / "s.csv"),
    )["points"]
    assert (points[2]["k"], points[2]["spare"], points[2]["objective"]) == (2, 0, 6)
    assert len((tmp_path / "s.csv").read_text().splitlines()) == 5


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["missing.csv", FILES[1]], "missing.csv: cannot be read"),
        ([FILES[0]], "network and its orders"),
        ([*FILES, "--out", "s.json"], "must end in"),
        ([*FILES, "--k", "0"], "train size"),
        ([*FILES, "--time-limit", "nan"], "time limit"),
        ([*FILES, "--column", "release=When"], "no column"),
        ([*FILES, "--out", "no/such/folder.csv"], "cannot be written"),
    ],
)
def test_bad_input_exits_with_2_and_prints_nothing_else(arguments, words, capsys):
    assert main(["solve", *arguments, "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert words in printed.err


def test_an_input_file_is_never_overwritten(tmp_path):
    orders = shutil.copy(FILES[1], tmp_path / "orders.csv")
    before = orders.read_bytes()
    assert main(["solve", FILES[0], str(orders), "--out", str(orders)]) == 2
    assert orders.read_bytes() == before


def test_flags_may_stand_between_the_files(tmp_path, capsys):
    out = str(tmp_path / "schedule.csv")
    run_json(capsys, "solve", FILES[0], "--spare", "1", FILES[1], "--out", out)
    assert run_json(capsys, "check", *FILES, "--spare", "1", out)["valid"]


def test_the_schedule_carries_the_orders_own_columns_and_reads_back(tmp_path, capsys):
    orders, out = tmp_path / "orders.csv", tmp_path / "schedule.csv"
    orders.write_text("from,to,release,Customer,Packed\nA,B,2026-03-16 06:00,Ore AB,2026-03-01\n")
    run_json(capsys, "solve", FILES[0], str(orders), "--out", str(out))
    assert out.read_text().splitlines()[1].endswith(",Ore AB,2026-03-01")
    assert run_json(capsys, "check", FILES[0], str(orders), str(out))["valid"]
