"""One cell to one typed value.

Each reader raises `BadValue` with the second half of a sentence. The caller knows the argument or
the cell address, and puts it in front.
"""

import datetime
import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from xlrel import limits
from xlrel._schema.methods import METHODS
from xlrel.cells import words
from xlrel.errors import InputError

Cell = Any
Rows = list[list[Cell]]
T = TypeVar("T")


class BadValue(InputError):
    """What is wrong with a cell, to follow its name: "is 95, but ..."."""


class Unsaved:
    """A formula whose result the file does not hold."""


UNSAVED = Unsaved()

_ERROR_TEXT = re.compile(
    r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|FIELD!|BLOCKED!|CONNECT!|BUSY!"
    r"|UNKNOWN!|GETTING_DATA|ERROR!|Н/Д|ДЕЛ/0!|ЗНАЧ!|ССЫЛКА!|ИМЯ\?|ЧИСЛО!|ПУСТО!|NV|WERT!|BEZUG!"
    r"|ZAHL!|##+)|Err:\d{3}",
    re.IGNORECASE,
)
_ERROR_CODES = range(-2146826288, -2146826188)  # how COM delivers Excel's error values
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
_NARROW = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width letters and digits
_TIDIED = _INVISIBLE | _NARROW
_TIDY_NAME = re.compile(r"[A-Za-z0-9_./-]+")  # as nearly all names are, and no error value is
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,3})?", re.IGNORECASE | re.ASCII)
_SIMPLE = re.compile(r"-?\d{1,15}(\.\d\d?|\.\d{4,17})?", re.ASCII)  # in any convention
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+ ?%?")
_WITH_WORD = re.compile(r"(\d[\d ,.']*?) ?([^\W\d]+)\.?")
_AT_LEAST = re.compile(r"\s*(>=|=>|≥|⩾|≧|>|min\.?|at least)\s*", re.IGNORECASE)


def tidy(text: str) -> str:
    """Text without invisible characters, and with every run of spaces made one plain space."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_TIDIED)
    return " ".join(text.split())


def is_blank(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not (cell[:1].isalnum() or tidy(cell)))


def show(cell: Cell) -> str:
    """A cell as a message quotes it."""
    if isinstance(cell, str):
        text = tidy(cell)
        return f'"{text[:37]}..."' if len(text) > 40 else f'"{text}"'
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, int) and abs(cell) > 10**30:
        return "a huge number"
    return str(cell)[:40]


def is_broken(cell: Cell) -> bool:
    """Whether the cell holds an error value, or a formula without a result."""
    if isinstance(cell, str):
        return _ERROR_TEXT.fullmatch(cell.strip()) is not None
    if isinstance(cell, float):
        return not math.isfinite(cell)
    return cell is UNSAVED or (isinstance(cell, int) and cell in _ERROR_CODES)


def usable(cell: Cell) -> Cell:
    """The cell itself, unless it is blank or broken."""
    if cell is UNSAVED:
        raise BadValue(
            "is a formula with no stored value. Open the file in a spreadsheet and save it again."
        )
    if is_broken(cell):
        shown = f" ({cell.strip()})" if isinstance(cell, str) else ""
        raise BadValue(f"is an error value{shown}. Mend the cell that it comes from.")
    if is_blank(cell):
        raise BadValue("is blank. Fill it in.")
    return cell


def decimal_mark(cell: Cell) -> str | None:
    """The decimal mark that this cell proves, as "0,95" does and "1,200" does not."""
    if isinstance(cell, str):
        text = cell.strip()
        found = _DECIMAL.fullmatch(text)
        if found and not _TWO_WAYS.fullmatch(text):
            return found[1]
    return None


def _from_text(cell: str, mark: str | None, whole: bool) -> float:
    text = tidy(cell).replace("\u2212", "-").replace("\u2019", "'").removeprefix("'")
    percent = text.endswith("%")
    text = text.removesuffix("%").rstrip()
    two_ways = None if percent else _TWO_WAYS.fullmatch(text)
    if two_ways and whole and two_ways[1] == mark and text.endswith("000"):
        mark = None  # nobody counts to three decimals, so 2.000 items may well be 2000
    if two_ways and mark is None:
        # "1,200" items can only be 1200, and "1.234" is a fraction unless it would count items.
        if whole == (two_ways[1] == ".") or text.endswith("000"):
            raise BadValue(
                f"is {show(cell)}, which can be read two ways. "
                "Write it without a thousands separator, or with fewer decimals."
            )
        mark = "."
    grouped = _GROUPED.fullmatch(text)
    if grouped and not percent and not (two_ways and two_ways[1] == mark):
        text = f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"
    text = text.replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise BadValue(f"is {show(cell)}, which is not a number. Type a number.")
    return float(Decimal(text) / 100) if percent else float(text)


def number(cell: Cell, mark: str | None = None, whole: bool = False) -> float:
    """A finite number. `mark` is the decimal mark of the table around the cell, if known."""
    if type(cell) is float and abs(cell) <= limits.MAGNITUDE:
        return cell
    if type(cell) is str and _SIMPLE.fullmatch(cell):
        return float(cell)
    value = usable(cell)
    if isinstance(value, str):
        value = _from_text(value, mark, whole)
    elif isinstance(value, datetime.date):
        remedy = "Set the cell's format to Number, and type the number again."
        raise BadValue(f"is the date {show(cell)}, which is not a number. {remedy}")
    elif isinstance(value, bool) or not isinstance(value, (numbers.Real, Decimal)):
        raise BadValue(f"is {show(cell)}, which is not a number. Type a number.")
    if not abs(value) <= limits.MAGNITUDE:
        raise BadValue(f"is {show(cell)}, beyond {limits.MAGNITUDE:g}. Use larger units.")
    return float(value)


def _without_pieces(text: str) -> str:
    """The figure in a count such as "22 pcs", and 0 for "none"."""
    if words.is_word(text, "zero"):
        return "0"
    found = _WITH_WORD.fullmatch(tidy(text))
    return found[1] if found and words.is_word(found[2], "pieces") else text


def count(cell: Cell, mark: str | None = None) -> int:
    if type(cell) is int and 0 <= cell <= limits.COUNT:
        return cell
    if isinstance(cell, str) and "%" in cell:
        raise BadValue(f"is {show(cell)}, but it counts things. Type a whole number, 0 or more.")
    value = number(_without_pieces(cell) if isinstance(cell, str) else cell, mark, whole=True)
    nearest = round(value)
    if nearest < 0 or abs(value - nearest) > 1e-14 * nearest:
        raise BadValue(f"is {show(cell)}, but it counts things. Type a whole number, 0 or more.")
    if nearest > limits.COUNT:
        raise BadValue(f"is {show(cell)}, above the limit. Use at most {limits.COUNT:,}.")
    return nearest


def positive_count(cell: Cell, mark: str | None = None) -> int:
    value = count(cell, mark)
    if value == 0:
        raise BadValue("is 0. Type a whole number, 1 or more.")
    return value


def up_to(limit: int, reader: Callable[..., int]) -> Callable[..., int]:
    """A reader for a count that has a limit of its own."""

    def read(cell: Cell, mark: str | None = None) -> int:
        value = reader(cell, mark)
        if value > limit:
            raise BadValue(f"is {value:,}, above the limit. Use at most {limit:,}.")
        return value

    return read


def amount(cell: Cell, mark: str | None = None) -> float:
    value = number(cell, mark)
    if value < 0:
        raise BadValue(f"is {show(cell)}, but it cannot be negative. Type 0 or more.")
    return value


def positive(cell: Cell, mark: str | None = None) -> float:
    value = number(cell, mark)
    if value < 1 / limits.MAGNITUDE:
        raise BadValue(f"is {show(cell)}. Type a number above 0.")
    return value


def share(cell: Cell, mark: str | None = None) -> float:
    """A fraction from 0 to 1, both included."""
    value = number(cell, mark)
    if not 0 <= value <= 1:
        hint = f"For {value:g}%, type {value / 100:.15g} or {value:g}%."
        raise BadValue(
            f"is {show(cell)}, but it must lie between 0 and 1. "
            + (hint if 1 < value < 100 else "Type a fraction such as 0.95, or 95%.")
        )
    return value


def probability(cell: Cell, mark: str | None = None) -> float:
    """A fraction above 0 and below 1, within the 15 digits that a spreadsheet keeps."""
    sign = _AT_LEAST.match(cell) if isinstance(cell, str) else None
    value = share((cell[sign.end() :] or cell) if sign else cell, mark)
    if not 1e-15 <= value <= 1 - 1e-15:
        raise BadValue(
            f"is {show(cell)}, but it must be above 0 and below 1, since no test gives certainty. "
            "Type a fraction such as 0.95."
        )
    return value


def with_percent(cell: Cell) -> Cell:
    """Under a header such as "Confidence, %", 90 means 90%."""
    try:
        value = number(_AT_LEAST.sub("", cell, 1) if isinstance(cell, str) else cell)
    except BadValue:
        return cell
    return f"{value:.15g}%" if 1 < value <= 100 else cell


def label(cell: Cell, mark: str | None = None) -> str:
    """A name. The number 12 and the text "12" are the same name; "007" stays "007"."""
    if type(cell) is str and _TIDY_NAME.fullmatch(cell):
        return cell
    usable(cell)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    return tidy(cell) if isinstance(cell, str) else show(cell)


def choice(options: Mapping[str, T], remedy: str) -> Callable[..., T]:
    """A reader for one of a few words, in any letter case."""
    known = {words.key(word): value for word, value in options.items()}

    def read(cell: Cell, mark: str | None = None) -> T:
        word = words.key(label(cell))
        if word not in known:
            raise BadValue(f"is {show(cell)}, which is not a word known here. {remedy}")
        return known[word]

    return read


def one_of(*options: str) -> Callable[..., str]:
    listed = ", ".join(options[:-1]) + " or " + options[-1]
    return choice({option: option for option in options}, f"Type {listed}.")


passed = choice(words.RESULTS, "Type Pass or Fail.")
yes_no = choice(words.ANSWERS, "Type Yes or No.")
method = choice(
    words.METHODS | {known.name: known.name for known in METHODS},
    f"Type {', '.join(known.name for known in METHODS[:-1])} or {METHODS[-1].name}.",
)
