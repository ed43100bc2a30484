"""The command that judges a register."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from xlrel.commands.options import add_command, with_suffix
from xlrel.errors import InputError
from xlrel.saving import check_target, write_whole


def declare(choices: Any) -> None:
    command = add_command(choices, assess, "judge the lots in a register, and write a report")
    command.add_argument("files", nargs="+", type=Path, help=".xlsx, .xlsm, .xls, .ods or CSV")
    command.add_argument("--out", type=Path, metavar="REPORT.xlsx", help="the report's name")
    command.add_argument("--json", action="store_true", help="print JSON; a report needs --out")
    command.add_argument("--reliability", help="for lots that give no Required, such as 0.95")
    command.add_argument("--confidence", help="for lots that give no Confidence, such as 0.9")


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
        check_target(with_suffix(given.out, ".xlsx"), given.force, given.files)
    progress = terminal.Progress()
    assessment = assess_files(
        given.files, defaults["reliability"], defaults["confidence"], progress
    )
    target = given.out or (None if given.json else free_name(given.files, given.force))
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


def free_name(inputs: list[Path], force: bool, folder: Path = Path()) -> Path:
    """An earlier report is kept, and the new one takes the next number."""
    path, number = folder / f"{inputs[0].stem}-report.xlsx", 1
    while path.exists() and not force:
        number += 1
        path = folder / f"{inputs[0].stem}-report-{number}.xlsx"
    check_target(path, force, inputs)
    return path
