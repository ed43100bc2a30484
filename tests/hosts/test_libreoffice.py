import dataclasses
import gc
import math
import os
import signal
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.support.calc import Calc
from tests.support.contents import files
from xlrel import FileError
from xlrel.hosts import setup
from xlrel.hosts.libreoffice import bridge, profile
from xlrel.hosts.machine import Machine

INDEX = """<?xml version="1.0" encoding="UTF-8"?>
<library:library xmlns:library="http://openoffice.org/2000/library" library:name="Standard">
 <library:element library:name="Mine"/>
</library:library>"""


@pytest.fixture
def machine(tmp_path):
    return Machine("linux", tmp_path, tmp_path, Path(sys.executable), None)


def problems(machine, folder):
    return [check.finding for check in profile.diagnose(machine, folder) if check.remedy]


def test_uninstall_leaves_the_profile_as_it_was(machine, tmp_path):
    (standard := tmp_path / "user/basic/Standard").mkdir(parents=True)
    (standard / "script.xlb").write_text(INDEX)
    (standard / "Mine.xba").write_text("the user's own macros")
    before = files(tmp_path)
    for _ in range(2):
        profile.install(machine, tmp_path)
    assert (standard / "script.xlb").read_text().count("xlrel") == 2
    assert problems(machine, tmp_path) == []
    moved = dataclasses.replace(machine, python=tmp_path / "python")
    assert "another version or copy" in problems(moved, tmp_path)[0]
    assert setup.uninstall(machine, tmp_path) != setup.uninstall(machine, tmp_path)
    assert files(tmp_path) == before
    assert "not installed" in problems(machine, tmp_path)[0]


def test_install_completes_the_list_of_an_earlier_release(machine, tmp_path):
    (standard := tmp_path / "user/basic/Standard").mkdir(parents=True)
    (standard / "script.xlb").write_text(INDEX)
    profile.install(machine, tmp_path)
    (standard / "script.xlb").write_text(INDEX.replace("Mine", "xlrel_formulas"))
    assert "incomplete" in problems(machine, tmp_path)[0]
    profile.install(machine, tmp_path)
    assert (standard / "script.xlb").read_text().count("xlrel") == 2
    assert problems(machine, tmp_path) == []


def test_install_says_when_there_is_no_spreadsheet(machine):
    with pytest.raises(FileError, match="xlrel assess"):
        list(setup.install(machine))


@pytest.fixture
def command(monkeypatch):
    monkeypatch.setattr(bridge, "COMMAND", profile.server_command(Path(sys.executable)))
    yield bridge.COMMAND
    while bridge._workers:
        bridge._workers.pop().stop()


def test_the_bridges_own_thread_never_collects_garbage(command, monkeypatch):
    """Freeing a closed workbook on that thread deadlocks Calc."""
    exchange, collecting = bridge.Worker._exchange, []

    def watched(worker, request):
        exchange(worker, request)
        collecting.append(gc.isenabled())

    monkeypatch.setattr(bridge.Worker, "_exchange", watched)
    assert bridge.call("NCRIT", (0.9, 0.9)) == 22
    assert collecting == [False] and gc.isenabled()


def test_the_bridge_keeps_one_process_and_replaces_a_dead_one(command):
    assert bridge.call("NCRIT", (0.9, 0.9)) == 22
    first = bridge._workers[0].process
    assert math.isnan(bridge.call("NCRIT", (95.0, 0.9))) and bridge._workers[0].process is first
    first.kill()
    assert bridge.call("NCRIT", (((0.9,), (0.95,)), 0.9)) == ((22,), (45,))


def test_a_new_process_is_sent_all_the_rows_again(command):
    column = SimpleNamespace(getDataArray=lambda: ((0.9,), (0.95,)))
    assert bridge.call("NCRIT", (column, 0.9)) == ((22,), (45,))
    bridge._workers[0].process.kill()
    assert bridge.call("NCRIT", (column, 0.9)) == ((22,), (45,))


@pytest.mark.parametrize("code", ["pass", "import time; time.sleep(60)", "print('noise')"])
def test_a_process_that_cannot_answer_gives_no_number(command, monkeypatch, code):
    monkeypatch.setattr(bridge, "PATIENCE", 0.5)
    command[:] = [sys.executable, "-c", code]
    assert bridge.call("NCRIT", (0.9, 0.9)) is None


def test_formulas_in_a_new_sheet(calc):
    typed = ["=NCRIT(B1;0.9)", '=BAYES_N(0.9;0.9;;"jeffreys")', '=WHY_ERROR("NCRIT";B1;0.9)']
    calc.open().write("Sheet1!A1", [[formula] for formula in [*typed, "=NCRIT(0.9;0.9;0;1)"]])
    assert calc["Sheet1!A1"] is None and "reliability is blank" in calc["Sheet1!A3"]
    calc["Sheet1!B1"] = "95%"
    assert calc["Sheet1!A1:A4"] == [[45], [13], [""], [None]]


@pytest.mark.skipif(os.name == "nt", reason="starts Python through a shell script")
def test_calc_shows_an_error_while_python_is_dead_and_then_recovers(libreoffice, tmp_path):
    python, folder = tmp_path / "python", tmp_path / "profile"
    python.write_text(f'#!/bin/sh\necho $$ > "{tmp_path}/pid"\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    profile.install(dataclasses.replace(Machine.this(), python=python), folder)
    with Calc(folder) as calc:
        calc.open().write("Sheet1!A1", [[0.9, "=NCRIT(A1;0.9)", "=REGISTER_VIEW(A1;A1)"]])
        assert calc["Sheet1!B1:C1"] == [[22, "Words"]]
        python.chmod(0o644)
        os.kill(int((tmp_path / "pid").read_text()), signal.SIGKILL)
        calc["Sheet1!A1"] = 0.95
        assert calc["Sheet1!B1:C1"] == [[None, None]]
        python.chmod(0o755)
        calc.recalculate()
        assert calc["Sheet1!B1"] == 45
    profile.uninstall(folder)
    with Calc(folder) as calc:
        calc.open()["Sheet1!A1"] = "=NCRIT(0.9;0.9)"
        assert calc["Sheet1!A1"] is None
