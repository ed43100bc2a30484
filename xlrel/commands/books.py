"""The commands that write workbooks: demo, new and attach."""

import argparse
from pathlib import Path
from typing import Any

from xlrel.commands import upgrading
from xlrel.commands.flavours import usual_suffix, where_live, with_formulas
from xlrel.commands.options import add_command, with_suffix
from xlrel.saving import check_target, write_whole
from xlrel.workbooks import catalogue

_WHAT_TO_OPEN = """
The examples are in {folder}. Open these first, since they need nothing installed:
  report.xlsx                  the verdicts on a month of lots
  certificate.xlsx             the certificate of lot {lot}
  plain-register-example.xlsx  a simple register to type in

To make the other workbooks calculate, {set_up}. Then open:
  lot-register-example{live}    the register behind that report
  starter{live}                 one page of everyday formulas
An .xlsm is for Excel on Windows, and an .xlsx for LibreOffice Calc."""


def declare(choices: Any) -> None:
    command = add_command(choices, demo, "write the example workbooks, a report and a certificate")
    command.add_argument("folder", nargs="?", type=Path, default=Path("xlrel-demo"))

    command = add_command(choices, new, "write a template")
    listed = "; ".join(f"{name} ({purpose})" for name, purpose in catalogue.TEMPLATES.items())
    command.add_argument("template", choices=catalogue.TEMPLATES, metavar="TEMPLATE", help=listed)
    command.add_argument(
        "file", nargs="?", type=Path, help=".xlsm for Excel, .xlsx for LibreOffice"
    )
    command.add_argument("--example", action="store_true", help="fill it with a worked example")

    command = add_command(choices, attach, "copy a workbook, with working formulas for Excel")
    command.add_argument("book", type=Path, help=".xlsx or .xlsm")
    command.add_argument("--out", type=Path, metavar="FILE.xlsm", help="default: BOOK-xlrel.xlsm")

    upgrading.declare(choices)


def _template(name: str, example: bool, path: Path) -> bytes:
    return with_formulas(path, catalogue.packaged(name, example))


def _suffixes(template: str) -> tuple[str, ...]:
    return (".xlsx",) if template == catalogue.MACRO_FREE else (".xlsx", ".xlsm")


def new(given: argparse.Namespace) -> int:
    is_plain = given.template == catalogue.MACRO_FREE
    usual = Path(catalogue.file_name(given.template, given.example))
    path = given.file or (usual if is_plain else usual.with_suffix(usual_suffix()))
    check_target(with_suffix(path, *_suffixes(given.template)), given.force)
    write_whole(path, _template(given.template, given.example, path))
    works = "It works in any spreadsheet, with nothing installed." if is_plain else where_live(path)
    print(f"Wrote {path}. {works}")
    return 0


def demo(given: argparse.Namespace) -> int:
    from xlrel import terminal
    from xlrel.commands import _certifying
    from xlrel.register.assessment import assess as assess_files
    from xlrel.workbooks import report

    folder = given.folder
    books = {
        (folder / catalogue.file_name(name, True)).with_suffix(suffix): name
        for name in catalogue.TEMPLATES
        for suffix in _suffixes(name)
    }
    register, log = next(iter(books)), folder / "own-log.csv"
    summary, certificate = folder / "report.xlsx", folder / "certificate.xlsx"
    for path in (*books, log, summary, certificate):
        check_target(path, given.force)
    for path, name in books.items():
        write_whole(path, _template(name, True, path))
    write_whole(log, _own_log())
    assessment = assess_files([register])
    write_whole(summary, report.build(assessment))
    shown = max(assessment.lots, key=lambda result: result.release == "RELEASED").lot.name
    write_whole(certificate, _certifying._made([register], shown, assessment.on, {})[1])
    print(terminal.summary(assessment, flags=False))
    set_up = 'double-click "Set up xlrel"' if usual_suffix() == ".xlsm" else "run xlrel install"
    print(_WHAT_TO_OPEN.format(folder=folder, lot=shown, set_up=set_up, live=usual_suffix()))
    return 0


def _own_log() -> bytes:
    """A file as a plant might keep it, to try Import on."""
    passes = ["OK"] * 22
    rows: list[list[object]] = [
        ["Seal pull test", *[""] * 25],
        ["Batch", "Date", *range(1, 23), "Inspector", "Remarks"],
        ["S-201", "2026-03-02", *passes, "QA", ""],
        ["S-202", "2026-03-09", *passes[:2], "torn", *passes[3:], "QA", ""],
        ["S-203", "2026-03-16", *passes, "QA", "new grips on the rig"],
    ]
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def attach(given: argparse.Namespace) -> int:
    from xlrel.cells.files import read_bytes
    from xlrel.hosts.excel import package

    data = read_bytes(given.book)
    target = with_suffix(
        given.out or given.book.with_name(f"{given.book.stem}-xlrel.xlsm"), ".xlsm"
    )
    check_target(target, given.force, [given.book])
    attached, notes = package.attach(given.book.name, data)
    write_whole(target, attached)
    print(f"Wrote {target}. Open it in Excel, enable its content and press Ctrl+Alt+F9.", *notes)
    return 0
