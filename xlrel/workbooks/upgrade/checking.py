"""The new workbook is read back before it is written, and must judge as the old register did."""

from collections.abc import Sequence
from itertools import zip_longest

from xlrel.cells.files import Source, zipped
from xlrel.cells.layout.answers import Answer
from xlrel.errors import InputError
from xlrel.register.loading import Loaded, load
from xlrel.register.lots import judge
from xlrel.register.model import Register
from xlrel.register.pooling import propose

_NAME = "the new workbook"


def _refusal(what: str) -> InputError:
    return InputError(
        "Nothing was written, because the register would not come through unchanged. Keep it as "
        f"it is: xlrel assess reads it.\n{what}"
    )


def _outcomes(register: Register) -> tuple[list[str], list[str]]:
    """What is said of each lot and group, and the lots' verdicts."""
    results = [judge(lot, register.settings) for lot in register.lots]
    said = [
        f"lot {r.lot.name}: {r.lot.method}, {r.tested} tested, {r.failures} failed, "
        f"{r.remaining} left, {r.judgement.verdict}. {r.sentence}"
        for r in results
    ]
    said += [
        f"the group of {', '.join(group.names)}: {group.sentence}"
        for group in propose(results, register.settings)
    ]
    return said, [result.judgement.verdict for result in results]


def _stored_verdicts(again: Loaded) -> list[object]:
    (table,) = again.sheets.lots
    column = table.titles.index("Verdict")
    return [table.grid.rows[line][column] for line in table.lines]


def check(old: Register, data: bytes, answers: Sequence[Answer]) -> None:
    try:
        again = load([Source(_NAME, "", zipped.grids(_NAME, data), [])], answers=answers)
    except InputError as error:
        raise _refusal(str(error)) from None
    (before, verdicts), (after, _) = _outcomes(old), _outcomes(again.register)
    for was, now in zip_longest(before, after, fillvalue="nothing"):
        if was != now:
            raise _refusal(f"It says of {was}\nThe new one would say of {now}")
    for lot, verdict, stored in zip(old.lots, verdicts, _stored_verdicts(again)):
        if verdict != stored:
            raise _refusal(f'Lot {lot.name} is {verdict}, but the workbook would show "{stored}".')
