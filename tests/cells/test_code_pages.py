"""A lot's name comes through a code page unchanged, or the reader asks."""

from pathlib import Path

import pytest

from xlrel.cells import files
from xlrel.errors import FileError


def read(text, written_in, encoding=None):
    Path("log.csv").write_bytes(text.encode(written_in))
    return files.read(Path("log.csv"), encoding)


def log(*names):
    return "Lot;Tested;Failures\r\n" + "".join(f"{name};5;0\r\n" for name in names)


def names_in(source):
    return [row[0] for row in source.grids[0].rows[1:]]


@pytest.mark.parametrize(
    ("page", "called", "names"),
    [
        ("cp1250", "Windows-1250", ["Łożysko-1", "Śruba-2"]),
        ("cp1250", "Windows-1250", ["Toruń 4", "Gdańsk 5"]),
        ("cp1250", "Windows-1250", ["Těsnění", "Hřídel"]),
        ("cp1251", "Windows-1251", ["А-101", "Б-102"]),
        ("cp1251", "Windows-1251", ["Вогнегасник", "Клапан №2"]),
        ("cp1252", "Windows-1252", ["Crème-1", "Café-2"]),
        ("cp1252", "Windows-1252", ["Señal", "Año 25"]),
        ("cp1252", "Windows-1252", ["INSPEÇÃO", "São João"]),
        ("cp1252", "Windows-1252", ["Gehäuse 5 mm²"]),
        ("cp1253", "Windows-1253", ["Παρτίδα", "Βαλβίδα", "Αντλία"]),
        ("cp1254", "Windows-1254", ["Işık", "Düğme"]),
        ("gbk", "GBK", ["灭火器1", "密封圈2"]),
    ],
)
def test_a_clear_guess_is_used_and_stated(page, called, names):
    source = read(log(*names), page)
    assert names_in(source) == names
    assert f"was read as {called}" in source.notices[0] and "doubtful" not in source.notices[0]


@pytest.mark.parametrize(
    ("page", "flag", "name"),
    [
        ("cp1252", "Windows-1252", "Ø12"),
        ("cp1251", "1251", "Ш12"),
        ("cp1250", "cp1250", "Kotouč"),
        ("cp932", "shift_jis", "消火器ロット"),
    ],
)
def test_a_name_that_reads_two_ways_is_a_question_which_the_flag_settles(page, flag, name):
    with pytest.raises(FileError, match=r"cell A2: .* \(--encoding \S+\), or "):
        read(log(name), page)
    source = read(log(name), page, flag)
    assert names_in(source) == [name] and not source.notices


def test_a_known_header_settles_the_names_under_it():
    assert names_in(read("Партия;Tested;Failures\nШ12;5;0\n", "cp1251")) == ["Ш12"]


def test_doubt_outside_the_lot_names_is_only_said():
    source = read("Lot;Tested;Failures;Note\nA;5;0;Ø12\n", "cp1252")
    assert "a doubtful guess" in source.notices[0]


def test_a_byte_order_mark_outranks_the_flag():
    assert names_in(read(log("Łódź"), "utf-8-sig", "cp1251")) == ["Łódź"]


@pytest.mark.parametrize(
    ("flag", "words"),
    [("klingon", "is not known"), ("hex", "is not known"), ("utf-8", "correct --encoding")],
)
def test_a_wrong_flag_is_named(flag, words):
    with pytest.raises(FileError, match=words):
        read(log("Größe"), "cp1252", flag)
