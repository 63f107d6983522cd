import errno
import io
import os
import sys

import pytest

from railsched.cli import check, main
from tests.cli.test_commands import FILES


class Disk(io.BytesIO):
    def __init__(self, fault=None):
        super().__init__()
        self.fault = fault

    def write(self, content):
        if self.fault:
            raise OSError(self.fault, os.strerror(self.fault))
        return super().write(content)


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch, capsys):
    out = tmp_path / "s.csv"
    out.write_text("yesterday's plan")
    monkeypatch.setattr(os, "fsync", Disk(errno.ENOSPC).write)
    assert main(["solve", *FILES, "--out", str(out)]) == 2
    assert "s.csv: cannot be written (No space left" in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["yesterday's plan"]


def test_a_replaced_file_keeps_its_permissions_and_the_link_to_it(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(0o600)
    link.symlink_to(real)
    assert main(["solve", *FILES, "--out", str(link)]) == 0
    assert (link.is_symlink(), real.stat().st_mode & 0o777) == (True, 0o600)
    assert real.read_text().startswith("order,from,to")


@pytest.mark.parametrize(("fault", "code"), [(errno.ENOSPC, 2), (errno.EPIPE, 141)])
@pytest.mark.parametrize("command", [["solve"], ["solve", "--json"], ["sweep", "--vary", "k=1,2"]])
def test_output_that_fails_is_no_verdict(command, fault, code, monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Disk(fault)))
    assert main([*command, *FILES]) == code
    complaint = "railsched: the output cannot be written (No space left on device)\n"
    assert capsys.readouterr().err == (complaint if code == 2 else "")


def test_a_crash_is_no_verdict(monkeypatch, capsys):
    monkeypatch.setattr(check, "load_schedule", lambda *_: 1 / 0)
    assert main(["check", *FILES, "s.csv"]) == 3
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_redirected_output_keeps_names_under_a_legacy_code_page(tmp_path, monkeypatch):
    network, orders = tmp_path / "n.csv", tmp_path / "o.csv"
    network.write_text("from,to,p,delta,k,alpha\nŁódź,Москва,5,1,1,1\n", "utf-8")
    orders.write_text("id,from,to,release\n1,Łódź,Москва,0\n", "utf-8")
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Disk(), "cp1252"))
    assert main(["solve", str(network), str(orders)]) == 0
    assert "Łódź → Москва" in sys.stdout.buffer.getvalue().decode("utf-8")
