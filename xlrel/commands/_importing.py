"""The command and the button that bring a plant's own file into a register."""

import argparse
import sys
import textwrap
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlrel.commands.assessing import add_reading_options, reading_options
from xlrel.commands.flavours import usual_suffix, where_live, with_formulas
from xlrel.commands.options import add_command, with_suffix
from xlrel.commands.reporting import Outcome
from xlrel.errors import InputError
from xlrel.phrases import counted, printable
from xlrel.saving import check_target, write_whole

if TYPE_CHECKING:
    from xlrel.register.loading import Loaded
    from xlrel.workbooks.upgrade._importing import Imported


def declare(choices: Any) -> None:
    command = add_command(choices, import_, "make a register of your own file, or add it to one")
    command.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="whatever assess reads"
    )
    command.add_argument(
        "--into", type=Path, metavar="REGISTER", help="add the new rows to a copy of this register"
    )
    command.add_argument(
        "--out", type=Path, metavar="FILE", help=".xlsm for Excel, .xlsx for LibreOffice"
    )
    add_reading_options(command)


def import_(given: argparse.Namespace) -> int:
    from xlrel import terminal

    first = given.into or given.files[0]
    suffix = ".xlsm" if first.suffix.lower() == ".xlsm" else usual_suffix()
    target = given.out or _free_name(given.files[0], given.into, first.parent, suffix)
    inputs = [*given.files, *filter(None, [given.into])]
    check_target(with_suffix(target, ".xlsx", ".xlsm"), given.force, inputs)
    options = reading_options(given) | {"progress": terminal.Progress()}
    imported, notices = _import(given.files, given.into, target, **options)
    lines = [*_account(imported, target, given.into), where_live(target)]
    print(printable("\n".join(textwrap.fill(line, 100, break_on_hyphens=False) for line in lines)))
    for notice in notices:
        print(printable(notice), file=sys.stderr)
    return 0


def for_button(
    file: Path, into: Path | None = None, folder: Path | None = None, suffix: str = ""
) -> Outcome:
    """Writes a new register under a free name. Bad input, or a question, raises `InputError`."""
    target = _free_name(file, into, folder or (into or file).parent, suffix or usual_suffix())
    imported, _ = _import([file], into, target)
    return Outcome(str(target), "\n\n".join(_account(imported, Path(target.name), into)))


def _free_name(file: Path, into: Path | None, folder: Path, suffix: str) -> Path:
    """log-register, and then log-register-2 and so on, so that the latest is plain to see."""
    stem, dash, number = into.stem.rpartition("-") if into else (f"{file.stem}-register", "", "")
    if into and not (dash and number.isdecimal() and len(number) < 3 and number[0] != "0"):
        stem, number = into.stem, "1"
    names = (f"{stem}-{n}" if n > 1 else stem for n in count(int(number or 0) + 1))
    return next(path for name in names if not (path := folder / f"{name}{suffix}").exists())


def _import(
    files: Sequence[Path], into: Path | None, target: Path, **options: Any
) -> tuple["Imported", list[str]]:
    """`options` are those of `load`. Returns the notices too."""
    from xlrel.cells._kept import answers_beside
    from xlrel.workbooks.upgrade import _importing, _merging, _stored

    register = _register(into, files) if into else None
    loaded = _read(files, register, **options)
    stored, later = _stored.of_files([*files, *filter(None, [into])]), answers_beside(target)
    if register:
        imported = _importing.added_to(register, loaded, stored, later)
    else:
        imported = _importing.new_register(loaded, stored, later)
    write_whole(target, with_formulas(target, imported.book.data))
    notices = [notice for source in loaded.sources for notice in source.notices]
    notices += [notice for notice in loaded.register.notices if not _merging.is_question(notice)]
    return imported, notices


def _register(path: Path, files: Sequence[Path]) -> "Loaded":
    from xlrel.cells import files as reader
    from xlrel.register._ours import Ours
    from xlrel.workbooks.upgrade import _importing

    source = reader.read(path)
    if any(file.exists() and path.samefile(file) for file in files):
        raise InputError(f"{path.name} is the register itself. Choose the file with the new tests.")
    if not Ours(source.grids).format:
        raise InputError(
            f"{path.name} is not an xlrel register. Import it first, and add later files to the "
            "register that this makes."
        )
    try:
        return _importing.load_register(path, source)
    except InputError as error:
        causes = "\n".join(map(str, error.findings)) or str(error)
        raise InputError(f"Mend the register first, and save it.\n{causes}") from None


def _read(files: Sequence[Path], register: "Loaded | None", **options: Any) -> "Loaded":
    from xlrel.register.loading import load
    from xlrel.workbooks.upgrade import _importing

    if register is None:
        return load(files, **options)
    return _importing.load_next(files, register, **options)


def _account(imported: "Imported", target: Path, into: Path | None) -> Iterator[str]:
    book = imported.book
    rows, lots = counted(imported.added, "test row"), counted(imported.new_lots, "lot")
    if into is None:
        yield f"Wrote {target}, with {lots} and {rows}. The verdicts are on its Results sheet."
    else:
        yield (
            f"Wrote {target}: a copy of {into.name}, with {rows} and {lots} added. "
            "Use the copy from now on."
        )
    if imported.repeated:
        yield f"Already in the register, and not added again: {counted(imported.repeated, 'row')}."
    if imported.replaced:
        yield f"Replaced, as you answered: {counted(imported.replaced, 'row')}."
    if "To review" in book.extra_columns:
        yield "Read the column To review on Lots, and type your initials under Seen by."
    if book.left_over:
        yield "The sheet Not carried over lists what has no place in the register."
