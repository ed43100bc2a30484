"""What is known to say nothing against a lot. A column must fit in its header and in its values."""

import datetime
import re
import tomllib
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path

from xlrel.cells import words
from xlrel.cells.layout.columns import Column, as_count, as_result, is_date
from xlrel.cells.values import Cell
from xlrel.register._review.piles import written
from xlrel.register._review.texts import alarming

_INITIALS = re.compile(r"[^\W\d_](?:[. /-]{0,2}[^\W\d_]){0,2}\.?|[^\W\d_]{0,2}-?\d{1,6}")
_WITH_SURNAME = re.compile(r"(?:[^\W\d_]\. ?){1,2}[^\W\d_]+|[^\W\d_]+,? (?:[^\W\d_]\. ?){1,2}")
_CODE = re.compile(r"(?:[^\W\d_]{1,3}[-/ #]?)?\d[\d/.-]*[号#]?|[A-Z]")
_TIME = re.compile(r"\d\d?[:.h]\d\d(:\d\d)?( ?[ap]m)?|(?:[ck]?w|wk|week) ?\d\d?", re.IGNORECASE)
_LONG_WORDS = re.compile(r"[^\W\d_]{3,}")
_FILLER = re.compile(r"[\W_]*(page \d+( ?(of|/) ?\d+)?|end of report)[\W_]*", re.IGNORECASE)
_JUDGING = ("pass", "fail", "yes", "no", "undecided", "void", "unreal", "retest", "unknown", "zero")
_DASHES = "-–—_ "


@cache
def _listed(table: str, kind: str) -> frozenset[str]:
    lists = tomllib.loads(Path(__file__).with_name("harmless.toml").read_text("utf-8"))
    return frozenset(map(words.key, lists[table][kind]))


def _is_listed(text: str, kind: str) -> bool:
    return len(text) < 30 and not is_doubted(text) and words.key(text) in _listed("cells", kind)


def is_doubted(text: str) -> bool:
    """As in "OK?" and "Pass*", which are read as the word alone."""
    return "?" in text or "*" in text


def is_empty(text: str) -> bool:
    return not text.strip(_DASHES)


def is_filler(text: str) -> bool:
    """A rule across the page, a page's number, or the end of a report."""
    return is_empty(text) or _FILLER.fullmatch(text) is not None


def is_calm_note(text: str) -> bool:
    if len(text) > 26 or is_doubted(text) or (len(text) > 1 and text[-1].isdigit()):
        return False
    return is_empty(text) or words.is_word(text, "pass", "zero") or _is_listed(text, "note")


def is_release(cell: Cell) -> bool:
    text = written(cell)
    return _is_listed(text, "released") or (words.is_word(text, "pass") and not is_doubted(text))


def _judges(text: str) -> bool:
    return words.is_word(text, *_JUDGING) or _is_listed(text, "not_initials")


def _is_initials(cell: Cell) -> bool:
    text = written(cell)
    if _INITIALS.fullmatch(text):
        return not _judges(text) and not (text.isalpha() and words.is_chinese(text))
    return _WITH_SURNAME.fullmatch(text) is not None and not alarming([text])


def signs(cell: Cell) -> bool:
    """Whether it is what people write to let a lot go."""
    text = written(cell)
    return is_release(cell) or (len(text) > 1 and not text[-1].isdigit() and _is_initials(cell))


@lru_cache(maxsize=4096)
def is_person(text: str) -> bool:
    """Initials or a name, in a column that xlrel keeps for them. N.G. may be someone's."""
    parts = re.findall(r"[^\W\d_]+", text)
    if not parts or len(parts) > 4 or is_doubted(text) or "!" in text:
        return text.isdigit() and len(text) > 1
    if text.isupper() and len(text) == 2 and text.isalpha():
        return text != "NO"
    is_name = len(parts) < 2 or all(part[0].isupper() or len(part) < 3 for part in parts)
    refuses = words.is_word(text, *_JUDGING[1:2], *_JUDGING[3:]) or _is_listed(text, "not_initials")
    return is_name and not (refuses or alarming([text]) or parts[0].lower() in ("not", "do"))


def _is_shift(cell: Cell) -> bool:
    text = written(cell)
    return (len(text) == 1 and text.isalnum() and text not in "Xx") or _is_listed(text, "shift")


def is_more_than_date(text: str) -> bool:
    """As in "2026-03-02 (redone)", of which only the date is read."""
    said = (word for word in _LONG_WORDS.findall(text) if words.month(word) is None)
    return is_doubted(text) or not all(_is_listed(word, "calendar") for word in said)


def is_time(cell: Cell) -> bool:
    if isinstance(cell, (datetime.date, datetime.time)):
        return True
    if not isinstance(cell, str):
        return False
    return bool(_TIME.fullmatch(cell.strip()) or (is_date(cell) and not is_more_than_date(cell)))


def _is_code(cell: Cell) -> bool:
    text = written(cell)
    return _CODE.fullmatch(text) is not None and not _judges(text.rstrip("0123456789-/ #"))


_FITS: dict[str, Callable[[Cell], bool]] = {
    "person": _is_initials,
    "shift": _is_shift,
    "date": is_time,
    "reference": _is_code,
    "running": lambda cell: as_count(cell) is not None,
}


@lru_cache(maxsize=1024)
def kind_of(header: str) -> str | None:
    """The harmless kind that a header names, if it names nothing else."""
    parts = {words.key(token) for token in words.tokens(header)}
    for kind in _FITS:
        own = _listed("headers", kind)
        if parts & own and parts <= own | _listed("headers", "small"):
            return kind
    return None


def test_for(column: Column) -> Callable[[Cell], bool] | None:
    """What tells the harmless values of an unread column. None if its header is not known."""
    if column.title.meaning in ("Date", "Made") and not column.title.qualifier:
        return is_time
    if column.title.meaning in ("Status", "Result"):
        return is_release
    kind = kind_of(column.title.text)
    if kind == "date" and words.cues(column.title.text) & {"period"}:  # Week 7
        return lambda cell: is_time(cell) or as_count(cell) is not None
    return _FITS.get(kind or "")


def is_labelled(cells: list[Cell]) -> bool:
    """A line such as "Checked by: RS, Rig: R2", or one that waits to be signed."""
    fits = None
    for part in (p.strip() for cell in cells for p in re.split(r":(?!\d)|_{3,}", written(cell))):
        if part and not (fits and (fits(part) or is_time(part))):
            kind = kind_of(part)
            if kind is None or kind == "running":
                return False
            fits = _FITS[kind]
    return fits is not None


def counts_of(result: Cell, tested: Cell, failures: Cell) -> tuple[int, int]:
    """A row's items and failures, as far as its cells can be read."""
    if (count := as_count(tested)) is not None:
        return count, as_count(failures) or 0
    return int(as_result(result) is not None), int(as_result(result) is False)
