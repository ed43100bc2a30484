"""MIL-STD-105E: the single sampling plan for an AQL, and the rules for switching between plans.

An AQL is a percentage of defective items that the plan nearly always *accepts*. It protects the
supplier; the customer's protection comes from the switching rules, over a series of lots.

    >>> plan(1000, 1.0)
    StandardPlan(letter='J', tested=80, accept=2, reject=3)
"""

import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import resources
from typing import Any

from xlrel.errors import InputError

NORMAL, TIGHTENED, REDUCED, STOP = "normal", "tightened", "reduced", "stop"
_WINDOW = 5  # two rejections within this many lots tighten
_ACCEPTED_TO_RETURN = 5
_REJECTED_TO_STOP = 5
_ACCEPTED_TO_REDUCE = 10


@dataclass(frozen=True)
class StandardPlan:
    """Accept with at most `accept` failures, and reject with `reject` or more.

    Only reduced plans leave a gap between the two. A lot in the gap is accepted, and inspection
    returns to normal.
    """

    letter: str
    tested: int
    accept: int
    reject: int


@cache
def _tables() -> dict[str, Any]:
    data = resources.files("xlrel.stats.plans") / "mil_std_105e.toml"
    return tomllib.loads(data.read_text("utf-8"))


def levels() -> list[str]:
    return list(_tables()["levels"])


def quality_levels() -> dict[float, str]:
    """Each AQL in percent, with the way that the standard prints it."""
    return {float(printed): printed for printed in _tables()["plans"][NORMAL]}


def plan(lot_size: int, aql: float, level: str = "II", inspection: str = NORMAL) -> StandardPlan:
    """The plan from Tables I and II of MIL-STD-105E, with its arrows followed.

    `letter` is the lot's own, before any arrow. A sample as large as the lot is the lot.
    """
    if lot_size < 2:
        raise InputError(f"lot_size is {lot_size}, but the standard starts at 2. Test the item.")
    bands = _tables()["letters"]
    band = max(least for least in map(int, bands) if least <= lot_size)
    letter = bands[str(band)][levels().index(level)]
    column = _tables()["plans"][inspection][quality_levels()[aql]]
    tested, accept, reject = next(found for letters, found in column.items() if letter in letters)
    return StandardPlan(letter, min(tested, lot_size), accept, reject)


@dataclass(frozen=True)
class Step:
    """The inspection that a lot was due, the one for the lot after it, and why."""

    inspection: str
    next: str
    note: str


def switching(accepted: Iterable[bool]) -> Iterator[Step]:
    """Follow paragraphs 4.7 and 4.8 from normal inspection, given each lot's first result.

    Every count starts afresh at a switch. A lot after a stop is taken to mean that the supplier has
    corrected the fault, and inspection resumes on tightened.
    """
    state, rejected, in_a_row = NORMAL, 0, 0
    for passed in accepted:
        inspection = TIGHTENED if state == STOP else state
        resumed = "Resumed: only after corrective action. " * (state == STOP)
        twice = not passed and rejected > 0 and in_a_row < _WINDOW - 1
        rejected, in_a_row = rejected + (not passed), (in_a_row + 1) * passed
        if inspection == NORMAL:
            state, note = _after_normal(twice, rejected, in_a_row)
        else:
            state, note = _after_tightened(rejected, in_a_row)
        yield Step(inspection, state, resumed + note)
        if state != inspection:
            rejected, in_a_row = 0, 0


def _after_normal(twice: bool, rejected: int, in_a_row: int) -> tuple[str, str]:
    if twice:
        return TIGHTENED, f"2 lots rejected within {_WINDOW}: change to tightened inspection."
    if rejected and (watched := _WINDOW - 1 - in_a_row) > 0:
        lots = "the next lot" if watched == 1 else f"any of the next {watched} lots"
        return NORMAL, f"Rejecting {lots} would tighten inspection."
    if in_a_row >= _ACCEPTED_TO_REDUCE:
        return NORMAL, (
            f"{in_a_row:,} accepted in a row. Reduced inspection may be approved if production is "
            "steady and defectives are within Table VIII."
        )
    return NORMAL, ""


def _after_tightened(rejected: int, in_a_row: int) -> tuple[str, str]:
    if rejected == _REJECTED_TO_STOP:
        return STOP, (
            f"{rejected} lots rejected on tightened inspection: accept no more until the supplier "
            "has corrected the fault."
        )
    if in_a_row == _ACCEPTED_TO_RETURN:
        return NORMAL, f"{in_a_row} accepted in a row: return to normal inspection."
    return TIGHTENED, (
        f"{_ACCEPTED_TO_RETURN - in_a_row} more accepted in a row would return to normal; "
        f"{_REJECTED_TO_STOP - rejected} more rejected would stop acceptance."
    )
