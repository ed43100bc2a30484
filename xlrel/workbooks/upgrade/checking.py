"""The new workbook is read back before it is written, and must judge as the old register did."""

import datetime
from collections.abc import Sequence
from itertools import zip_longest

from xlrel.cells.files import Source, zipped
from xlrel.cells.layout.answers import Answer
from xlrel.errors import InputError
from xlrel.register._release import terms
from xlrel.register.loading import Loaded, load
from xlrel.register.lots import LotResult
from xlrel.register.model import Register
from xlrel.register.standing import _Product, _standing

_NAME = "the new workbook"
_MAY_SHIP = (terms.READY, terms.RELEASED)


def _refusal(what: str) -> InputError:
    return InputError(
        "Nothing was written, because the register would not come through unchanged. Keep it as "
        f"it is: xlrel assess reads it.\n{what}"
    )


def _outcomes(
    register: Register, is_exact: bool, judged: dict[str, _Product]
) -> tuple[list[str], list[LotResult]]:
    """What is said of each lot, test and group, and the lots' results."""
    now = _standing(register, datetime.date.today(), lambda: None, judged)
    results = [result for result in now.lots if isinstance(result, LotResult)]
    said = [
        f"lot {r.lot.name}{f', {r.lot.test}' * (r is not result and bool(r.lot.test))}: "
        f"{r.lot.method}, {r.tested} tested, {r.failures} failed, {result.remaining} left, "
        f"{r.judgement.verdict}. {r.sentence * is_exact}"
        for result in results
        if is_exact or result.tested
        for r in (result, *sorted(result.tests, key=lambda test: test.lot.test))
    ]
    groups = now.groups if is_exact else ()
    return said + [f"the group of {', '.join(g.names)}: {g.sentence}" for g in groups], results


def _stored(again: Loaded, title: str) -> list[object]:
    (table,) = again.sheets.lots
    column = table.titles.index(title)
    return [table.grid.rows[line][column] for line in table.lines]


def check(old: Register, data: bytes, answers: Sequence[Answer]) -> None:
    _check(old, data, answers)


def _check(old: Register, data: bytes, answers: Sequence[Answer], is_exact: bool = True) -> None:
    """Where plans were made for it, a register is not `is_exact`: its sentences say more."""
    try:
        again = load([Source(_NAME, "", zipped.grids(_NAME, data), [])], answers=answers)
    except InputError as error:
        raise _refusal(str(error)) from None
    judged: dict[str, _Product] = {}
    (before, results), (after, new) = (
        _outcomes(r, is_exact, judged) for r in (old, again.register)
    )
    for was, now in zip_longest(before, after, fillvalue="nothing"):
        if was != now:
            raise _refusal(f"It says of {was}\nThe new one would say of {now}")
    for result, its, stored in zip(results, new, _stored(again, "Verdict")):
        name, verdict = result.lot.name, result.judgement.verdict
        if verdict != stored:
            raise _refusal(f'Lot {name} is {verdict}, but the workbook would show "{stored}".')
        if its.release in _MAY_SHIP and result.release not in _MAY_SHIP:
            raise _refusal(f"Lot {name} stands at {result.release}, but would be {its.release}.")
