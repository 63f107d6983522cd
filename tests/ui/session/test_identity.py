import shutil

import pytest

from railsched.ui.session.identity import is_shared, own_owner
from tests.io.storage.test_stored_formats import PLANNER
from tests.reference import FIXTURES

LOCAL = {"Host": "localhost:8501", "Origin": "http://localhost:8501"}


@pytest.mark.parametrize(
    ("address", "headers", "shared"),
    [
        ("localhost", LOCAL, False),
        ("127.0.0.1", {"host": "[::1]:8501", "origin": "http://127.0.0.1:8501"}, False),
        ("0.0.0.0", LOCAL, True),
        (None, LOCAL, True),
        ("localhost", LOCAL | {"X-Forwarded-For": "192.0.2.1"}, True),
        ("localhost", LOCAL | {"Origin": "https://rail.example"}, True),
        ("localhost", LOCAL | {"Host": "rail.example"}, True),
        ("localhost", LOCAL | {"Host": "["}, True),
        ("localhost", {}, True),
    ],
)
def test_a_server_is_shared_unless_everything_says_otherwise(address, headers, shared, monkeypatch):
    monkeypatch.delenv("RAILSCHED_SHARED", raising=False)
    assert is_shared(address, headers) == shared
    monkeypatch.setenv("RAILSCHED_SHARED", "1")
    assert is_shared(address, headers)


def test_the_owner_on_ones_own_computer(tmp_path):
    assert own_owner(tmp_path / "new", None) == own_owner(tmp_path / "new", "a" * 32)
    path = shutil.copy(FIXTURES / "store-v1-dashboard.sqlite", tmp_path / "s")
    assert own_owner(path, PLANNER) == PLANNER
    assert own_owner(path, None) == own_owner(path, "a" * 32) == "81aa24987939e19aeb3318d114d04abf"
