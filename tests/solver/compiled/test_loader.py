import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

import railsched
from railsched import load_example, solve
from railsched.solver.arrays import marks
from railsched.solver.compiled import cache, loader


@pytest.fixture
def cold(monkeypatch, tmp_path):
    """An empty cache, and a compiler that only notes that it was started."""
    started = []
    monkeypatch.setenv("RAILSCHED_CACHE", str(tmp_path))
    monkeypatch.setattr(marks, "COMPILED", {})
    monkeypatch.setattr(loader, "_next_look", 0)
    monkeypatch.setattr(loader, "_compilers", started)
    monkeypatch.setattr(loader, "_start_compiler", lambda: SimpleNamespace(poll=lambda: None))
    return started


def look_again():
    loader._next_look = 0
    loader.warm_up()


def test_a_first_solve_does_not_wait_for_the_compiler_and_starts_it_once(cold):
    solve(load_example("iron_ore_line"), 1)
    look_again()
    assert not loader.is_compiled()
    assert len(cold) == 1


def test_a_cache_without_machine_code_is_never_compiled_in_the_foreground(cold, tmp_path):
    for function in loader._entry_points():
        folder = tmp_path / loader._folder_name(function)
        folder.mkdir(exist_ok=True)
        (folder / f"{function.__name__}.ready").touch()
    loader.warm_up()
    assert not loader.is_compiled()
    assert not list(tmp_path.rglob("*.nbc"))
    assert len(cold) == 1


def test_a_compile_that_died_does_not_block_the_next(cold, tmp_path):
    code = "import filelock, sys; a = filelock.FileLock(sys.argv[1]); a.acquire(); print(); input()"
    command = [sys.executable, "-u", "-c", code, loader.compile_lock(tmp_path).lock_file]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        other.stdout.readline()
        loader.warm_up()
        assert cold == []
        other.kill()
    look_again()
    assert len(cold) == 1


def test_a_compilers_error_is_shown(cold, monkeypatch, caplog):
    monkeypatch.setattr(loader, "_build", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        loader.compile_now()
    loader.warm_up()
    assert "ZeroDivisionError" in caplog.text
    assert cold == []


def test_an_unwritable_cache_falls_back_to_the_same_folder_each_time(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RAILSCHED_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert cache.root() == cache.root()
    assert cache.root().parent == tmp_path


def test_another_cpu_has_another_folder(monkeypatch):
    module, name = "railsched.solver.compiled.narrowing", cache.folder_name.__wrapped__
    usual = name(module)
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    monkeypatch.setattr(cache, "_machine", cache._machine.__wrapped__)
    assert name(module) != usual


def test_a_copy_with_new_file_times_shares_the_cache_until_its_text_changes(tmp_path):
    shutil.copytree(
        Path(railsched.__file__).parent, tmp_path / "railsched", copy_function=shutil.copy
    )
    code = (
        "from railsched.solver.compiled import cache, loader; base = cache.root();"
        "print(loader.__file__, loader._is_ready(base) and loader._load(base), sep='\\n')"
    )

    def loads():
        lines = subprocess.check_output(
            [sys.executable, "-W", "error", "-c", code],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": ""},
            text=True,
        ).splitlines()
        assert lines[0].startswith(str(tmp_path))
        return lines[1]

    assert loads() == "True"
    with (tmp_path / "railsched/solver/arrays/rank_set.py").open("a") as source:
        source.write("CHANGED = True\n")
    assert loads() == "False"
