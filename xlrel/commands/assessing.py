"""The command that judges a register."""

import argparse
import datetime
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
    add_reading_options(command)


def add_reading_options(command: argparse.ArgumentParser) -> None:
    """The options of every command that reads a register."""
    command.add_argument("--reliability", help="for lots that give no Required, such as 0.95")
    command.add_argument("--confidence", help="for lots that give no Confidence, such as 0.9")
    command.add_argument("--on", metavar="DATE", help="the day for expiry, if it is not today")
    answers = command.add_argument_group("answers to questions about the files; each may repeat")
    for flag, form, words in (
        ("--column", '"HEADER=NAME"', 'read a column as another, such as "Duds=Failures"'),
        ("--word", '"WORD=RESULT"', "read a word as Pass, Fail or Skip row"),
        ("--ignore", "NAME", "leave out a column or a sheet"),
        ("--count", "SHEET", "count a sheet or file in full, although its rows look doubtful"),
        ("--seen", "ID", "clear an item of the review, once you have read it"),
    ):
        answers.add_argument(flag, action="append", default=[], metavar=form, help=words)
    answers.add_argument("--encoding", help="of text files, such as Windows-1250 or GBK")


def reading_options(given: argparse.Namespace) -> dict[str, Any]:
    """Those options, as the keywords of `register.loading.load`."""
    from xlrel.cells import values
    from xlrel.cells.layout.answers import COUNT, IGNORE, SEEN, Answer

    options: dict[str, Any] = {"encoding": given.encoding}
    answers = [Answer(name, IGNORE) for name in given.ignore]
    answers += [Answer(name, COUNT) for name in given.count]
    answers += [Answer(item, SEEN) for item in given.seen]
    try:
        for flag in ("reliability", "confidence"):
            text = getattr(given, flag)
            options[flag] = None if text is None else values.probability(text)
        for flag, answer in (("column", Answer.for_column), ("word", Answer.for_word)):
            for text in getattr(given, flag):
                name, _, meaning = text.rpartition("=")
                if not name.strip():
                    raise values.BadValue(f'is {values.show(text)}. Write it as "NAME=MEANING".')
                answers.append(answer(name.strip(), meaning.strip()))
    except values.BadValue as problem:
        raise InputError(f"--{flag} {problem}") from None
    return options | {"answers": answers}


def _day(given: argparse.Namespace) -> datetime.date:
    from xlrel.register._release.cells import one_day

    return one_day("--on", given.on)


def assess(given: argparse.Namespace) -> int:
    from xlrel import terminal
    from xlrel.register.assessment import _judge
    from xlrel.register.loading import _load
    from xlrel.register.reading import _refuse_faulty

    options, day = reading_options(given), _day(given)
    if given.out:
        check_target(with_suffix(given.out, ".xlsx"), given.force, given.files)
    progress = terminal.Progress()
    assessment = _judge(_load(given.files, progress=progress, **options), day, progress)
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
    _refuse_faulty(assessment.findings)
    return 0


def free_name(inputs: list[Path], force: bool, folder: Path = Path()) -> Path:
    """An earlier report is kept, and the new one takes the next number."""
    path, number = folder / f"{inputs[0].stem}-report.xlsx", 1
    while path.exists() and not force:
        number += 1
        path = folder / f"{inputs[0].stem}-report-{number}.xlsx"
    check_target(path, force, inputs)
    return path
