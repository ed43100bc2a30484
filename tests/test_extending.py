"""A new column, and a new method, each need one declaration."""

import json
import subprocess
import sys
from pathlib import Path

import openpyxl

TRIAL = Path(__file__).parent / "support/trial_declarations.py"
LOTS = "Lot,Size,Required,Confidence,Method,Pallets\nA,500,0.9,0.9,{},{}\n"


def xlrel(*arguments, method="strict", pallets=4):
    Path("lots.csv").write_text(LOTS.format(method, pallets))
    Path("tests.csv").write_text("Lot,Tested,Failures,Rig\nA,22,0,North bay\n")
    command = [sys.executable, "-P", TRIAL, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def cells(path, sheet):
    return [list(row) for row in openpyxl.load_workbook(path)[sheet].iter_rows(values_only=True)]


def test_a_trial_column_and_method_are_read_and_judged():
    found = json.loads(xlrel("assess", "lots.csv", "tests.csv", "--json").stdout)
    (lot,) = found["lots"]
    assert (lot["method"], lot["more_tests"], found["review"]) == ("Strict", 29 - 22, [])
    assert "lots.csv, cell F2: Pallets is" in xlrel("assess", "lots.csv", pallets="some").stderr


def test_they_reach_the_register_and_the_certificate():
    assert xlrel("upgrade", "lots.csv", "tests.csv", "--out", "new.xlsx").returncode == 0
    header, row = cells("new.xlsx", "Lots")[3:5]
    assert dict(zip(header, row)).items() >= {"Pallets": 4, "Method": "Strict"}.items()
    assert xlrel("certificate", "new.xlsx", "--lot", "A", "--out", "page.xlsx").returncode == 0
    printed = str(cells("page.xlsx", "Certificate"))
    assert "Half the risk." in printed and "North bay" in printed and "Pallets" in printed


def test_a_method_that_is_not_wired_is_an_error():
    done = xlrel("assess", "lots.csv", "tests.csv", "--json", method="Unwired")
    assert done.returncode and not done.stdout and "_missing" in done.stderr
