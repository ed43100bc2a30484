"""Dates as people spell them, keeping both readings of one like 01/02/2025."""

import datetime
import re
from dataclasses import dataclass

from xlrel.cells import words
from xlrel.cells.values import BadValue, Cell, label, show, usable

_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_TIME = re.compile(r"[t ,]+\d{1,2}:\d\d.*$")
_ENDINGS = re.compile(
    r"(?<=\d)(st|nd|rd|th|er)\b|(?<=\d) ?(года|року|г|р|r)\.?$|\b(of|de|del)\b|[年月日]"
)
EPOCH = datetime.datetime(1899, 12, 30)  # day 0 of a spreadsheet's date numbers


@dataclass(frozen=True)
class Readings:
    """A date read day-first and month-first. None where that order gives no real date."""

    day_first: datetime.date | None
    month_first: datetime.date | None


def _date(year: str, month: str | int, day: str) -> datetime.date | None:
    full = int(year) if len(year) > 2 else int(year) + (2000 if int(year) < 70 else 1900)
    try:
        return datetime.date(full, int(month), int(day)) if 1900 <= full <= 2200 else None
    except (ValueError, OverflowError):
        return None


def _plain(text: str) -> datetime.date | None:
    """A spelling with only one reading."""
    figures, names = re.findall(r"\d+", text), re.findall(r"[^\W\d]+", text)
    if re.fullmatch(r"\d{8}", text):
        return _date(text[:4], text[4:6], text[6:])
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return (EPOCH + datetime.timedelta(int(text[:5]))).date()
    if len(names) == 1 and (month := words.month(names[0]) or words.month(names[0][:3])):
        if len(figures) == 2:
            day, year = figures[::-1] if len(figures[0]) == 4 else figures
            return _date(year, month, day)
        return _date(figures[0], month, "1") if [len(f) for f in figures] == [4] else None
    if not names and len(figures) in (2, 3) and len(figures[0]) == 4:
        return _date(figures[0], figures[1], figures[2] if len(figures) == 3 else "1")
    if not names and len(figures) == 2 and len(figures[1]) == 4:
        return _date(figures[1], figures[0], "1")
    return None


def read_date(cell: Cell, mark: str | None = None) -> Readings:
    if isinstance(usable(cell), datetime.date):
        day = datetime.date(cell.year, cell.month, cell.day)
        return Readings(day, day)
    if type(cell) is float and 10_000 <= cell < 100_000:
        day = (EPOCH + datetime.timedelta(int(cell))).date()
        return Readings(day, day)
    text = _ENDINGS.sub(" ", _TIME.sub("", _WEEKDAY.sub("", label(cell)[:60].lower()))).strip()
    text = " ".join(text.split())
    parts = re.fullmatch(r"(\d\d?)([./ -]) ?(\d\d?)\2 ?(\d{4}|\d\d)\.?", text)
    if parts:
        first, separator, second, year = parts.groups()
        readings = Readings(_date(year, second, first), _date(year, first, second))
        if separator == "." and readings.day_first:  # with dots, the day comes first by custom
            readings = Readings(readings.day_first, readings.day_first)
    else:
        readings = Readings(_plain(text), _plain(text))
    if not (readings.day_first or readings.month_first):
        raise BadValue(f"is {show(cell)}, which is not a date. Type it as 2025-01-31.")
    return readings
