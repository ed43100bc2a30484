"""`xlrel.assess`: a register judged from Python, with the verdicts as DataFrames."""

import datetime
import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd

from xlrel.cells import files, values
from xlrel.cells.frames import frame_rows
from xlrel.cells.grids import Grid
from xlrel.cells.layout.answers import HEADERS, SEEN, Answer, read_answers
from xlrel.errors import InputError
from xlrel.register import assessment as register
from xlrel.register._release.cells import one_day
from xlrel.register._release.terms import Candidate
from xlrel.register.records import _REVIEW_KEYS, GROUP_KEYS

_COUNTS = ("size", "remaining", "tested", "failures", "more_tests", "tests_saved", "with_floor")
_FIGURES = ("lower_bound", "classical_bound", "prior_check", "more_hours", "cost_saved", "required")


@dataclass(frozen=True, eq=False)
class Verdicts:
    """`notices` are about the input. All else is as in the JSON, with its keys."""

    lots: pd.DataFrame
    groups: pd.DataFrame
    reading: dict[str, Any]
    notices: list[str]
    review: pd.DataFrame = field(default_factory=pd.DataFrame)
    candidates: pd.DataFrame = field(default_factory=pd.DataFrame)
    advice: pd.DataFrame = field(default_factory=pd.DataFrame)


def assess(
    *files_or_frames: str | os.PathLike[str] | pd.DataFrame,
    reliability: float | str | None = None,
    confidence: float | str | None = None,
    answers: Mapping[str, str] | None = None,
    encoding: str | None = None,
    seen: Iterable[str] = (),
    on: datetime.date | str | None = None,
) -> Verdicts:
    """Judge a register as the command `xlrel assess` does. Bad input raises `InputError`.

    Each DataFrame is one table, such as the lots or the test log, recognised by its headers.
    `answers` settles questions as a Columns sheet does: `{"Duds": "Failures", "Old": "Ignore"}`.
    `seen` clears items of the review by their ids, and `on` is the day for expiry.

    >>> log = pd.DataFrame({"Lot": ["A", "B"], "Tested": [22, 8], "Failures": [0, 0]})
    >>> assess(log, reliability=0.9, confidence=0.9).lots["verdict"].tolist()
    ['ACCEPT', 'TEST MORE']
    """
    if not files_or_frames:
        raise InputError("assess has nothing to judge. Give it file names or DataFrames.")
    table = Grid("answers", [list(HEADERS), *map(list, (answers or {}).items())], top=-1)
    ids = [seen] if isinstance(seen, str) else seen
    assessment = register.assess(
        [_source(given, number) for number, given in enumerate(files_or_frames, 1)],
        _default("reliability", reliability),
        _default("confidence", confidence),
        answers=[*read_answers(table), *(Answer(item, SEEN) for item in ids)],
        encoding=encoding,
        on=one_day("on", on),
    )
    found = assessment.as_json()
    return Verdicts(
        _typed(pd.DataFrame(found["lots"])),
        _typed(pd.DataFrame(found["groups"], columns=list(GROUP_KEYS))),
        found["reading"],
        assessment.notices,
        pd.DataFrame(found["review"], columns=list(_REVIEW_KEYS)),
        _typed(pd.DataFrame(found["candidates"], columns=[f.name for f in fields(Candidate)])),
        pd.DataFrame(found["advice"]),
    )


def _source(given: object, number: int) -> Path | files.Source:
    if isinstance(given, (str, os.PathLike)):
        return Path(given)
    if not isinstance(given, pd.DataFrame):
        raise InputError(
            f"argument {number} is a {type(given).__name__}. Give a file name or a DataFrame."
        )
    name, rows = f"DataFrame {number}", frame_rows(given)
    return files.Source(
        name, hashlib.sha256(repr(rows).encode()).hexdigest(), [Grid(name, rows)], []
    )


def _default(name: str, given: float | str | None) -> float | None:
    try:
        return None if given is None else values.probability(given)
    except values.BadValue as problem:
        raise InputError(f"{name} {problem}") from None


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Counts stay whole and figures stay numbers, however many of them are missing."""
    kinds = dict.fromkeys(_COUNTS, "Int64") | dict.fromkeys(_FIGURES, "float64")
    return frame.astype({key: kind for key, kind in kinds.items() if key in frame})
