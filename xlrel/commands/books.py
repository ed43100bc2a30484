"""The commands that write workbooks: demo, new and attach."""

import argparse
from pathlib import Path
from typing import Any

from xlrel.commands import upgrading
from xlrel.commands.flavours import usual_suffix, where_live, with_formulas
from xlrel.commands.options import add_command, with_suffix
from xlrel.saving import check_target, write_whole
from xlrel.workbooks import catalogue


def declare(choices: Any) -> None:
    command = add_command(choices, demo, "write the example workbooks and their report")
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
    from xlrel.register.assessment import assess as assess_files
    from xlrel.workbooks import report

    books = {
        (given.folder / catalogue.file_name(name, True)).with_suffix(suffix): name
        for name in catalogue.TEMPLATES
        for suffix in _suffixes(name)
    }
    register, target = next(iter(books)), given.folder / "report.xlsx"
    for path in (*books, target):
        check_target(path, given.force)
    for path, name in books.items():
        write_whole(path, _template(name, True, path))
    assessment = assess_files([register])
    write_whole(target, report.build(assessment))
    print(terminal.summary(assessment))
    print(f"\nOpen {target} and {register.with_suffix(usual_suffix())} first.")
    print("That folder has every example: .xlsm for Excel on Windows, .xlsx for LibreOffice Calc.")
    return 0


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
