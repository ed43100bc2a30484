"""The command that moves a register into the current template."""

import argparse
import sys
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlrel.commands.assessing import add_reading_options, reading_options
from xlrel.commands.flavours import usual_suffix, where_live, with_formulas
from xlrel.commands.options import add_command, with_suffix
from xlrel.phrases import counted, printable
from xlrel.saving import check_target, write_whole

if TYPE_CHECKING:
    from xlrel.register.model import Settings
    from xlrel.workbooks.upgrade import Upgraded


def declare(choices: Any) -> None:
    command = add_command(choices, upgrade, "move a register into a new file of today's template")
    command.add_argument(
        "files", nargs="+", type=Path, metavar="BOOK", help="whatever assess reads"
    )
    command.add_argument(
        "--out", type=Path, metavar="FILE", help=".xlsm for Excel, .xlsx for LibreOffice"
    )
    add_reading_options(command)


def upgrade(given: argparse.Namespace) -> int:
    from xlrel import terminal
    from xlrel.cells._kept import answers_beside
    from xlrel.register.loading import load
    from xlrel.workbooks.upgrade import _stored, build

    options, first = reading_options(given), given.files[0]
    suffix = ".xlsm" if first.suffix.lower() == ".xlsm" else usual_suffix()
    target = given.out or first.parent / f"{first.stem}-upgraded{suffix}"
    check_target(with_suffix(target, ".xlsx", ".xlsm"), given.force, given.files)
    progress = terminal.Progress()
    loaded = load(given.files, progress=progress, **options)
    notices = [notice for source in loaded.sources for notice in source.notices]
    notices += loaded.register.notices
    found = _stored.of_files(given.files)
    progress("Building and checking the new workbook")
    upgraded = build(loaded, found, answers_beside(target))
    write_whole(target, with_formulas(target, upgraded.data))
    lines = _account(target, upgraded, loaded.register.settings)
    print(printable("\n".join(textwrap.fill(line, 100, break_on_hyphens=False) for line in lines)))
    for notice in notices:
        print(printable(notice), file=sys.stderr)
    return 0


def _account(target: Path, upgraded: "Upgraded", settings: "Settings") -> Iterator[str]:
    from xlrel.workbooks.templates.lot_register import MOST_LOTS, MOST_TESTS

    yield (
        f"Wrote {target}, with {counted(upgraded.lots, 'lot')} and "
        f"{counted(upgraded.tests, 'test row')}. Read back, it gives every lot the same method and "
        f"verdict. {where_live(target)}"
    )
    for words, names in (
        ("Columns of your own, beside ours", upgraded.extra_columns),
        ("Sheets kept, as values", upgraded.kept_sheets),
        ("Left out of later readings", upgraded.ignored),
        ("Listed on the sheet Not carried over", upgraded.left_over),
    ):
        if names:
            yield f"{words}: {'; '.join(dict.fromkeys(names))}."
    if upgraded.room != (MOST_LOTS, MOST_TESTS):
        yield (
            f"It has room for {upgraded.room[0]:,} lots and {upgraded.room[1]:,} test rows, more "
            "than the template, so an edit takes longer to answer."
        )
    if settings.method == "Classical" or settings.pooling_floor is None:
        yield (
            "Settings are as they were. A new register has the Method Sequential and a Pooling "
            "floor of 2, which are safer; changing to them may change verdicts."
        )
    yield "Fonts, borders, number formats and drop-down lists stay in the old file, so keep it."
