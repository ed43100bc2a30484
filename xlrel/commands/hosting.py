"""The commands that look after the formulas on this computer: install, uninstall and doctor."""

import argparse
from pathlib import Path
from typing import Any

from xlrel.commands import reporting
from xlrel.commands.options import add_command
from xlrel.hosts.machine import Machine


def declare(choices: Any) -> None:
    reporting.declare(choices)
    for run, words in (
        (install, "make the formulas work in Excel and LibreOffice Calc"),
        (uninstall, "undo install"),
        (doctor, "find out why the formulas do not work"),
    ):
        command = add_command(choices, run, words, writes=False)
        where = "a LibreOffice profile folder other than the usual one"
        command.add_argument("--profile", type=Path, help=where)
        if run is doctor:
            command.add_argument("books", nargs="*", type=Path, help="workbooks to examine too")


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
