"""What each command does. Imports wait until they are needed, so that `doctor` always starts."""

import argparse
import json
import sys
from pathlib import Path

from xlrel.errors import InputError
from xlrel.hosts.machine import Machine
from xlrel.saving import check_target, write_whole
from xlrel.workbooks import catalogue


def _with_suffix(path: Path, *allowed: str) -> Path:
    if path.suffix.lower() not in allowed:
        raise InputError(f"{path} must end in {' or '.join(allowed)}. Change the name.")
    return path


def _template(name: str, example: bool, path: Path) -> bytes:
    data = catalogue.packaged(name, example)
    if path.suffix.lower() == ".xlsx":
        return data
    from xlrel.hosts.excel import package

    return package.attach(path.name, data)[0]


def _usual_suffix() -> str:
    return ".xlsm" if sys.platform == "win32" else ".xlsx"


def new(given: argparse.Namespace) -> int:
    usual = Path(catalogue.file_name(given.template, given.example)).with_suffix(_usual_suffix())
    path = _with_suffix(given.file or usual, ".xlsx", ".xlsm")
    check_target(path, given.force)
    write_whole(path, _template(given.template, given.example, path))
    host = "Excel for Windows" if path.suffix.lower() == ".xlsm" else "LibreOffice Calc"
    print(f"Wrote {path}. Its formulas are live in {host}, once xlrel install has been run.")
    return 0


def demo(given: argparse.Namespace) -> int:
    from xlrel import terminal
    from xlrel.register.assessment import assess as assess_files
    from xlrel.workbooks import report

    books = {
        (given.folder / catalogue.file_name(name, True)).with_suffix(suffix): name
        for name in catalogue.TEMPLATES
        for suffix in (".xlsx", ".xlsm")
    }
    register, target = next(iter(books)), given.folder / "report.xlsx"
    for path in (*books, target):
        check_target(path, given.force)
    for path, name in books.items():
        write_whole(path, _template(name, True, path))
    assessment = assess_files([register])
    write_whole(target, report.build(assessment))
    print(terminal.summary(assessment))
    print(f"\nOpen {target} and {register.with_suffix(_usual_suffix())} first.")
    print("That folder has every example: .xlsm for Excel on Windows, .xlsx for LibreOffice Calc.")
    return 0


def assess(given: argparse.Namespace) -> int:
    from xlrel import terminal
    from xlrel.cells import values
    from xlrel.register.assessment import assess as assess_files

    defaults = {}
    for name in ("reliability", "confidence"):
        try:
            text = getattr(given, name)
            defaults[name] = None if text is None else values.probability(text)
        except values.BadValue as problem:
            raise InputError(f"--{name} {problem}") from None
    if given.out:
        check_target(_with_suffix(given.out, ".xlsx"), given.force, given.files)
    progress = terminal.Progress()
    assessment = assess_files(
        given.files, defaults["reliability"], defaults["confidence"], progress
    )
    target = given.out or (None if given.json else _free_name(given.files, given.force))
    if target:
        from xlrel.workbooks import report

        progress("Writing the report")
        write_whole(target, report.build(assessment))
    if given.json:
        print(json.dumps(assessment.as_json(), indent=1))
        for notice in assessment.notices:
            print(notice, file=sys.stderr)
    else:
        print(f"{terminal.summary(assessment)}\n\nThe report is {target}.")
    return 0


def _free_name(inputs: list[Path], force: bool) -> Path:
    """In the current folder; an earlier report is kept, and the new one takes the next number."""
    path, number = Path(f"{inputs[0].stem}-report.xlsx"), 1
    while path.exists() and not force:
        number += 1
        path = Path(f"{inputs[0].stem}-report-{number}.xlsx")
    check_target(path, force, inputs)
    return path


def attach(given: argparse.Namespace) -> int:
    from xlrel.cells.files import read_bytes
    from xlrel.hosts.excel import package

    data = read_bytes(given.book)
    target = _with_suffix(
        given.out or given.book.with_name(f"{given.book.stem}-xlrel.xlsm"), ".xlsm"
    )
    check_target(target, given.force, [given.book])
    attached, notes = package.attach(given.book.name, data)
    write_whole(target, attached)
    print(f"Wrote {target}. Open it in Excel, enable its content and press Ctrl+Alt+F9.", *notes)
    return 0


def install(given: argparse.Namespace) -> int:
    from xlrel.hosts import setup

    for line in setup.install(Machine.this(), given.profile):
        print(line)
    return 0


def uninstall(given: argparse.Namespace) -> int:
    from xlrel.hosts import setup

    print("\n".join(setup.uninstall(Machine.this(), given.profile)))
    return 0


def doctor(given: argparse.Namespace) -> int:
    from xlrel.hosts.doctor import diagnose

    problems = 0
    for check in diagnose(Machine.this(), given.profile, given.books):
        problems += bool(check.remedy)
        print(
            f"PROBLEM  {check.finding}\n{'':9}{check.remedy}"
            if check.remedy
            else f"ok       {check.finding}"
        )
    print("\nMend the problems above." if problems else "\nNo problem found.", end=" ")
    print("The self-test template proves the formulas inside your spreadsheet.")
    return 1 if problems else 0
