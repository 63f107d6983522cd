import pytest

from railsched import load_example, solve
from railsched.solver import engine


@pytest.fixture
def cold(monkeypatch, tmp_path):
    started = []
    monkeypatch.setattr(engine, "_compiled", None)
    monkeypatch.setattr(engine, "_next_look", 0)
    monkeypatch.setattr(engine, "_folder", lambda: tmp_path)
    monkeypatch.setattr(engine, "_compile_in_background", started.append)
    return started


def test_a_first_solve_does_not_wait_for_the_compiler_and_starts_it_once(cold, tmp_path):
    solve(load_example("iron_ore_line"), 1.5)
    assert not engine.is_compiled()
    assert cold == [tmp_path]


def test_a_damaged_cache_is_dropped(cold, tmp_path, monkeypatch):
    (tmp_path / "ready").touch()
    monkeypatch.setattr(engine, "_load", lambda folder: 1 / 0)
    engine.warm_up()
    assert not engine.is_compiled()
    assert not tmp_path.exists()
