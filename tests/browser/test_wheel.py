import json
import subprocess
import sys
import zipfile

import pytest
from playwright.sync_api import expect

from scripts.browser import ROOT, Server


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder],
        cwd=ROOT,
        check=True,
    )
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def test_the_wheel_works_outside_the_checkout(installed, visit, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(installed))

    def python(*arguments):
        return subprocess.check_output([sys.executable, *arguments], cwd=tmp_path, text=True)

    assert python("-c", "import railsched; print(railsched.__file__)").startswith(str(installed))
    sample = installed / "railsched" / "_site" / "sample_data" / "three_stations"
    printed = python(
        "-m", "railsched", "solve", sample / "network.csv", sample / "orders.csv", "--json"
    )
    assert json.loads(printed)["status"] == "optimal"

    with Server(tmp_path, cwd=tmp_path) as server:
        tab = visit(server)
        expect(tab.figure("Best possible?")).to_have_text("Proven optimal")
        tab.go("Walkthrough")
        expect(tab.text("That makes it a bad order")).to_be_visible()
        # Streamlit names further addresses when it listens on more than localhost.
        assert "Network URL" not in server.log.read_text()
        assert server.complaints() == tab.errors == []
