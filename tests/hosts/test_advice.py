"""From a button or a dropped file, nobody is told to type a flag."""

import re
from pathlib import Path

import pytest

from xlrel.commands import _buttons, _dropping, reporting

FLAG = re.compile(r"--[a-z]")
FILES = {
    "unknown column": "Lot,Required,Confidence,Tested,Failures,Critical defects\nA,90%,90%,22,0,3\n",
    "no lot column": "Widget,Tested,Failures\nA,22,0\n",
    "no requirement": "Lot,Tested,Failures\nA,22,0\n",
    "unknown word": "Lot,Required,Confidence,Result\nA,90%,90%,Pass\nA,90%,90%,Meh\n",
    "note": "Lot,Required,Confidence,Tested,Failures,Note\nA,90%,90%,22,0,lit on the third strike\n",
    "code page": "Lot,Required,Confidence,Tested,Failures\nØ12,90%,90%,22,0\n",
}


def dropped(action, *files):
    return _dropping.cli._run(_dropping.parser().parse_args([action, "--", *map(str, files)]))


@pytest.fixture
def opened(monkeypatch):
    monkeypatch.setattr(reporting, "_open", (found := []).append)
    return found


def own_file(kind):
    (path := Path("-log.csv").absolute()).write_text(FILES[kind], "cp1252")
    return path


@pytest.mark.parametrize("kind", FILES)
def test_no_flag_is_offered(kind, opened, capsys):
    file = own_file(kind)
    message = _buttons.press("report", str(file), None, ".xlsx").message
    dropped("report", file)
    said = "".join(capsys.readouterr())
    assert message and not FLAG.search(message + said) and len(message) < 1000, message + said
