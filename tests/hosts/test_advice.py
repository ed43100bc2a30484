"""From a button or a dropped file, nobody is told to type a flag."""

import re
from pathlib import Path

import pytest

from tests.support.buttons import answer, example_register, lots_in, own_log
from xlrel.commands import _buttons, _dropping, reporting

FLAG = re.compile(r"--[a-z]")
FILES = {
    "unknown column": "Lot,Required,Confidence,Tested,Failures,Defects 2\nA,90%,90%,22,0,3\n",
    "no lot column": "Widget,Tested,Failures\nA,22,0\n",
    "no requirement": "Lot,Tested,Failures\nA,22,0\n",
    "unknown word": "Lot,Required,Confidence,Result\nA,90%,90%,Pass\nA,90%,90%,Meh\n",
    "note": "Lot,Required,Confidence,Tested,Failures,Note\nA,90%,90%,22,0,lit on the third try\n",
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


@pytest.mark.parametrize("action", ["report", "import"])
def test_the_second_drop_succeeds_once_the_table_is_answered(action, opened, capsys):
    (file := Path("log.csv").absolute()).write_text("Widget,Tested,Failures\nA,22,0\n")
    assert dropped(action, file) == 2
    assert opened == [file.with_name("log.answers.xlsx")]
    assert "drop the file here again" in "".join(capsys.readouterr())
    answer(opened.pop(), Widget="Lot", Required="90%", Confidence="90%")
    assert dropped(action, file) == 0 and opened[0].stem in ("log-report", "log-register")


def test_what_waits_for_review_opens_beside_the_report():
    message, files, _ = _buttons.press("report", str(own_file("note")), None, ".xlsx")
    assert [path.name for path in files] == ["-log-report.xlsx", "-log.answers.xlsx"]
    assert "must review 1 item" in message and "click Make report again" in message


def test_our_own_register_is_pointed_to_its_seen_by_column(tmp_path):
    reply = _buttons.press("report", str(example_register(tmp_path)), None, ".xlsx")
    assert "initials under Seen by" in reply.message


def test_a_file_dropped_with_a_register_is_added_to_a_copy(opened, capsys):
    first, later = own_log(Path("log.csv"), "A"), own_log(Path("later.csv"), "B")
    assert dropped("import", first, later) == dropped("import") == 2
    assert "Drag one saved spreadsheet" in capsys.readouterr().err
    assert dropped("import", first) == 0 and dropped("import", opened[0], later) == 0
    assert lots_in(opened[1]) == ["A", "B"]
