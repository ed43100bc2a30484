"""The `xlrel` command line. Exit 0 means done, 1 that `doctor` found a problem, 2 bad input."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from xlrel import __version__, commands
from xlrel.errors import InputError
from xlrel.phrases import printable
from xlrel.workbooks.catalogue import TEMPLATES


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlrel", description="Judge the reliability of lots from small samples."
    )
    parser.add_argument("--version", action="version", version=f"xlrel {__version__}")
    choices = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(run: Callable[..., int], words: str, writes: bool) -> argparse.ArgumentParser:
        command = choices.add_parser(run.__name__, help=words, description=words)
        command.set_defaults(run=run)
        if writes:
            command.add_argument("--force", action="store_true", help="replace existing files")
        else:
            where = "a LibreOffice profile folder other than the usual one"
            command.add_argument("--profile", type=Path, help=where)
        return command

    demo = add(commands.demo, "write the example workbooks and their report", True)
    demo.add_argument("folder", nargs="?", type=Path, default=Path("xlrel-demo"))

    new = add(commands.new, "write a template", True)
    listed = "; ".join(f"{name} ({purpose})" for name, purpose in TEMPLATES.items())
    new.add_argument("template", choices=TEMPLATES, metavar="TEMPLATE", help=listed)
    new.add_argument("file", nargs="?", type=Path, help=".xlsm for Excel, .xlsx for LibreOffice")
    new.add_argument("--example", action="store_true", help="fill it with a worked example")

    assess = add(commands.assess, "judge the lots in a register, and write a report", True)
    assess.add_argument("files", nargs="+", type=Path, help=".xlsx, .xlsm, .xls, .ods or CSV")
    assess.add_argument("--out", type=Path, metavar="REPORT.xlsx", help="the report's name")
    assess.add_argument("--json", action="store_true", help="print JSON; a report needs --out")
    assess.add_argument("--reliability", help="for lots that give no Required, such as 0.95")
    assess.add_argument("--confidence", help="for lots that give no Confidence, such as 0.9")

    attach = add(commands.attach, "copy a workbook, with working formulas for Excel", True)
    attach.add_argument("book", type=Path, help=".xlsx or .xlsm")
    attach.add_argument("--out", type=Path, metavar="FILE.xlsm", help="default: BOOK-xlrel.xlsm")

    add(commands.install, "make the formulas work in Excel and LibreOffice Calc", False)
    add(commands.uninstall, "undo install", False)
    doctor = add(commands.doctor, "find out why the formulas do not work", False)
    doctor.add_argument("books", nargs="*", type=Path, help="workbooks to examine too")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a lot's name may not fit the console's code page
            stream.reconfigure(errors="replace")
    given = _parser().parse_args(arguments)
    try:
        return given.run(given)
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        return 2
    except BrokenPipeError:  # the reader has seen enough, as with `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
