"""The command that writes one lot's certificate, and the same for a button."""

import argparse
import datetime
import difflib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlrel.commands import assessing
from xlrel.commands.options import add_command, with_suffix
from xlrel.commands.reporting import Outcome
from xlrel.errors import InputError
from xlrel.phrases import listed, printable
from xlrel.saving import check_target, write_whole

if TYPE_CHECKING:
    from xlrel.register._certificate import Certificate

_NOT_IN_A_FILE_NAME = re.compile(r"[^\w.-]+")
_LONGEST_NAME = 60


def declare(choices: Any) -> None:
    command = add_command(choices, certificate, "write one lot's certificate, as plain values")
    command.add_argument("files", nargs="+", type=Path, help="as for assess")
    command.add_argument("--lot", required=True, metavar="NAME", help="the lot to certify")
    command.add_argument("--out", type=Path, metavar="FILE.xlsx", help="the certificate's name")
    assessing.add_reading_options(command)


def certificate(given: argparse.Namespace) -> int:
    options, day = assessing.reading_options(given), assessing._day(given)
    if given.out:
        check_target(with_suffix(given.out, ".xlsx"), given.force, given.files)
    content, workbook = _made(given.files, given.lot, day, options)
    target = given.out or _free_name(Path(), content.lot, given.force)
    check_target(target, given.force, given.files)
    write_whole(target, workbook)
    lines = [f"Lot {content.lot}: {content.banner}.", f"Fingerprint: {content.fingerprint}"]
    print(printable("\n".join([*lines, f"Certificate {content.number} is {target}."])))
    return 0


def for_button(book: Path, lot: str, folder: Path) -> Outcome:
    """Writes it in `folder`, and replaces no file. Bad input raises `InputError`."""
    if not lot.strip():
        raise InputError("No lot is chosen. Choose one on the Certificate sheet, and try again.")
    from xlrel.cells import _kept

    # A workbook in the cloud is read from a temporary copy, and its answers lie in `folder`.
    answers = [] if folder == book.parent else _kept.answers_beside(folder / book.name)
    content, workbook = _made([book], lot, datetime.date.today(), {"answers": answers})
    target = _free_name(folder, content.lot, False)
    write_whole(target, workbook)
    return Outcome(str(target), "")


def _made(
    files: Sequence[Path], name: str, day: datetime.date, options: dict[str, Any]
) -> tuple["Certificate", bytes]:
    from xlrel.cells.values import tidy
    from xlrel.register import _certificate, assessment, loading
    from xlrel.workbooks import _frozen_certificate

    loaded = loading._load(files, about=tidy(name), **options)
    judged, key = assessment._judge(loaded, day), tidy(name).casefold()
    for faulty in judged.faulty:
        if faulty.name.casefold() == key:
            raise InputError(f"Lot {faulty.name} has no verdict to certify. {faulty.fault}")
    results = {result.lot.name.casefold(): result for result in judged.lots}
    if key not in results:
        near = difflib.get_close_matches(key, results, 3) or results
        names = listed([results[each].lot.name for each in near]) if near else "none"
        raise InputError(f'The register has no lot "{name}". Name one of its lots: {names}.')
    content = _certificate.content(
        results[key], loaded.origins, judged.settings, judged.on, judged.findings
    )
    when = datetime.datetime.now().astimezone()
    return content, _frozen_certificate.build(content, judged.sources, when)


def _free_name(folder: Path, lot: str, force: bool) -> Path:
    """An earlier certificate is kept, and the new one takes the next number."""
    stem = f"certificate-{_NOT_IN_A_FILE_NAME.sub('_', lot)[:_LONGEST_NAME]}"
    path, number = folder / f"{stem}.xlsx", 1
    while path.exists() and not force:
        number += 1
        path = folder / f"{stem} ({number}).xlsx"
    return path
