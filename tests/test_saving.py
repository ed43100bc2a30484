"""A file is written whole or not at all, and what protected the old one still holds."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.registers import SAMPLE
from xlrel import FileError
from xlrel.cli import main
from xlrel.saving import write_whole

on_posix = pytest.mark.skipif(os.name == "nt", reason="needs modes and signals")


def test_force_does_not_replace_a_read_only_file(capsys):
    signed = Path("plan.xlsx")
    signed.write_text("signed")
    signed.chmod(0o444)
    assert main(["new", "planner", "plan.xlsx", "--force"]) == 2
    assert "is read-only" in capsys.readouterr().err
    with pytest.raises(FileError, match="is read-only"):
        write_whole(signed, b"new")
    assert signed.read_text() == "signed" and os.listdir() == ["plan.xlsx"]


@on_posix
@pytest.mark.parametrize("mode", [0o600, 0o666])
def test_a_replaced_file_keeps_its_mode(mode):
    path = Path("plan.xlsx")
    path.touch()
    path.chmod(mode)
    write_whole(path, b"new")
    assert path.read_bytes() == b"new" and path.stat().st_mode & 0o777 == mode


@on_posix
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_run_that_is_ended_while_it_writes_leaves_no_draft(name):
    code = (
        "import os, pathlib, signal, xlrel.saving as saving\n"
        f"signal.signal(signal.{name}, signal.SIG_DFL)\n"
        f"os.fsync = lambda _: os.kill(os.getpid(), signal.{name})\n"
        "saving.write_whole(pathlib.Path('r.xlsx'), b'whole')\n"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == -getattr(signal, name)
    assert os.listdir() == ["r.xlsx"] and Path("r.xlsx").read_bytes() == b"whole"


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("words", [["assess", *SAMPLE, "--json"], ["new", "plain-register"]])
def test_output_to_a_full_disk_is_called_that(words):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "xlrel", *words]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and "the disk is full" in done.stderr
    assert "Traceback" not in done.stderr and "Exception" not in done.stderr
