"""Works out the results that a template stores, with no spreadsheet program.

Our own formulas go through `xlrel.call`. The tests check every stored result against Calc's.
NOW() is an error here, which is what makes a stored status cell say "not live".
"""

import datetime
import math
import operator
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

from xlrel.cells.dates import EPOCH
from xlrel.errors import InputError
from xlrel.formulas import call
from xlrel.formulas.registry import formulas
from xlrel.workbooks.kit._columnwise import Columnwise
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.parsing import Tree, parse

Place = tuple[str, int, int]


class Error(str):
    """An error value in a cell."""


NOT_AVAILABLE, REFUSED, WRONG_TYPE = Error("#N/A"), Error("#NUM!"), Error("#VALUE!")


@dataclass(frozen=True)
class Calculated:
    """A cell's formula. One with an `array` fills that whole area."""

    text: str
    array: Area | None = None
    stand_in: str | None = None  # what is written in its place, if it is a shared formula


def _text(value: Any) -> str:
    return "" if value is None else value if isinstance(value, str) else f"{value:.15g}"


def _days(moment: datetime.date | datetime.time | datetime.timedelta) -> float:
    """The number that a spreadsheet keeps for it."""
    if isinstance(moment, datetime.time):
        moment = datetime.datetime.combine(EPOCH, moment)
    if isinstance(moment, datetime.datetime):
        moment -= EPOCH
    elif isinstance(moment, datetime.date):
        return (moment - EPOCH.date()).days
    return moment / datetime.timedelta(1)


def _is_number(value: Any) -> bool:
    return isinstance(value, (int, float)) and not isinstance(value, bool)


def _comparison(compare: Callable[[Any, Any], bool]) -> Callable[[Any, Any], bool]:
    def rank(value: Any, other: Any) -> tuple[int, Any]:
        if value is None:
            value = "" if isinstance(other, str) else 0
        return (1, value.casefold()) if isinstance(value, str) else (0, value)

    return lambda a, b: compare(rank(a, b), rank(b, a))


def _arithmetic(work: Callable[..., Any]) -> Callable[..., Any]:
    def checked(*given: Any) -> Any:
        if any(isinstance(value, str) for value in given):
            return WRONG_TYPE
        try:
            return work(*(value or 0 for value in given))
        except ZeroDivisionError:
            return Error("#DIV/0!")

    return checked


_AS_THEY_ARE = {str, int, float, type(None)}
_COMPARISONS = {"=": "eq", "<>": "ne", "<": "lt", ">": "gt", "<=": "le", ">=": "ge"}
_SUMS = {"+": "add", "-": "sub", "*": "mul", "/": "truediv", "^": "pow", "ABS": "abs"}
_CELL_BY_CELL: dict[str, Callable[..., Any]] = {
    **{sign: _comparison(getattr(operator, name)) for sign, name in _COMPARISONS.items()},
    **{sign: _arithmetic(getattr(operator, name)) for sign, name in _SUMS.items()},
    "&": lambda a, b: _text(a) + _text(b),
    "INT": _arithmetic(lambda value: value // 1),
    "LEFT": lambda text, length: _text(text)[: int(length)],
    "MID": lambda text, start, length: _text(text)[int(start) - 1 :][: int(length)],
    "TRIM": lambda text: " ".join(filter(None, _text(text).split(" "))),
    "REPT": lambda text, times: _text(text) * int(times),
    "SUBSTITUTE": lambda text, old, new: _text(text).replace(old, new),
    "EXP": _arithmetic(math.exp),
    "MOD": _arithmetic(operator.mod),
    "VALUE": lambda text: float(text) if _text(text).isdecimal() else WRONG_TYPE,
    "NOT": operator.not_,
    "NA": lambda: NOT_AVAILABLE,
    "NOW": lambda: NOT_AVAILABLE,
}
_ASKING: dict[str, Callable[[Any], bool]] = {
    "ISERROR": lambda value: isinstance(value, Error),
    "ISBLANK": lambda value: value is None,
    "ISNUMBER": _is_number,
}
_OVER_ALL: dict[str, Callable[[list[Any]], Any]] = {
    "SUM": lambda found: sum(filter(_is_number, found)),
    "SUMPRODUCT": lambda found: sum(filter(_is_number, found)),
    "MAX": lambda found: max(filter(_is_number, found), default=0),
    "MIN": lambda found: min(filter(_is_number, found), default=0),
    "AND": all,
    "OR": any,
}


def _first_error(values: Any) -> Error | None:
    return next((value for value in values if isinstance(value, Error)), None)


def _by_column(cells: Mapping[Place, Any]) -> dict[tuple[str, int], tuple[list[int], list[Any]]]:
    """Each column's filled rows in order, and their cells, with dates as numbers."""
    found: dict[tuple[str, int], tuple[list[int], list[Any]]] = defaultdict(lambda: ([], []))
    for name, row, column in cells:
        found[name, column][0].append(row)
    days = cache(_days)
    for (name, column), (rows, values) in found.items():
        rows.sort()
        own = (cells[name, row, column] for row in rows)
        values += (days(cell) if isinstance(cell, datetime.date) else cell for cell in own)
    return found


class Calculator:
    def __init__(
        self,
        cells: Mapping[Place, Any],
        names: Mapping[str, Area],
        today: datetime.date | None = None,
    ) -> None:
        self._cells, self._names, self._today = cells, names, today
        self._filled = _by_column(cells)
        self._results: dict[tuple[str, Calculated, int | None], Any] = {}
        self._rows: list[int] = []  # of the cells being worked out, the innermost last
        self._columns: dict[str, dict[int, Any]] = {}
        self._columnwise: dict[str, Columnwise] = {}

    def value(self, place: Place) -> Any:
        cell = self._cells.get(place)
        if isinstance(cell, (datetime.date, datetime.time, datetime.timedelta)):
            return _days(cell)
        if not isinstance(cell, Calculated):
            return cell
        if cell.stand_in:
            if cell.stand_in not in self._columns:
                self._columns[cell.stand_in] = self._column(place[0], place[2], cell)
            result = self._columns[cell.stand_in][place[1]]
            return 0 if result is None else result
        key = (place[0], cell, place[1] if "ROW()" in cell.text else None)
        if key not in self._results:
            self._results[key] = self._at_row(place[0], parse(cell.text), place[1] + 1)
        result = self._results[key]
        if not isinstance(result, list):
            return 0 if result is None else result
        assert cell.array, f"{cell.text} gives a table, which Excel 2016 would not spill"
        row, column = place[1] - cell.array.top, place[2] - cell.array.left
        inside = row < len(result) and column < len(result[0])
        return result[row][column] if inside else NOT_AVAILABLE

    def _at_row(self, sheet: str, tree: Tree, row: int) -> Any:
        self._rows.append(row)
        found = self._values(tree, sheet)
        self._rows.pop()
        return found

    def _column(self, sheet: str, column: int, cell: Calculated) -> dict[int, Any]:
        """By row, the results of a formula that is filled down."""
        if sheet not in self._columnwise:
            self._columnwise[sheet] = Columnwise(partial(self._at_row, sheet), _CELL_BY_CELL, Error)
        rows = [row for row, its in zip(*self._filled[sheet, column]) if its is cell]
        found = self._columnwise[sheet].down(parse(cell.text), tuple(row + 1 for row in rows))
        return dict(zip(rows, found))

    def _values(self, tree: Tree, sheet: str) -> Any:
        """One value, or a list of rows."""
        found = self._evaluate(tree, sheet)
        if not isinstance(found, Area):
            return found
        top, left, bottom, right = found.corners
        rows = [
            [self.value((found.sheet, row, column)) for column in range(left, right + 1)]
            for row in range(top, bottom + 1)
        ]
        return rows if found.height * found.width > 1 else rows[0][0]

    def _each(self, trees: Tree, sheet: str) -> Iterator[Any]:
        for tree in trees:
            found = self._evaluate(tree, sheet)
            if isinstance(found, Area):  # only the filled cells: an area may span the sheet
                top, left, bottom, right = found.corners
                for column in range(left, right + 1):
                    rows, cells = self._filled[found.sheet, column]
                    inside = slice(bisect_left(rows, top), bisect_right(rows, bottom))
                    if _AS_THEY_ARE.issuperset(map(type, cells[inside])):
                        yield from cells[inside]
                    else:
                        yield from (self.value((found.sheet, row, column)) for row in rows[inside])
            elif isinstance(found, list):
                yield from (value for row in found for value in row)
            else:
                yield found

    def _evaluate(self, tree: Tree, sheet: str) -> Any:
        kind, word, *parts = tree
        if kind == "value":
            return word
        if kind != "call":
            if kind == "area":
                return Area.read(word, sheet)
            return self._names.get(word, Error("#NAME?"))
        if word in ("IF", "IFERROR"):
            first = self._values(parts[0], sheet)
            if word == "IFERROR":
                return self._evaluate(parts[1], sheet) if isinstance(first, Error) else first
            return _first_error([first]) or self._evaluate(parts[1 if first else 2], sheet)
        if word == "ROW" and not parts:
            return self._rows[-1]
        if word == "TODAY":
            return _days(self._today) if self._today else NOT_AVAILABLE
        if word in (":", "ROW", "COLUMN", "COLUMNS", "INDEX", "OFFSET"):
            return self._locate(word, parts, sheet)
        if word == "COUNTIF":  # for a plain word only
            wanted = self._values(parts[1], sheet).casefold()
            return sum(
                _text(value).casefold() == wanted for value in self._each((parts[0],), sheet)
            )
        if word in _OVER_ALL or word == "COUNTA":
            found = [value for value in self._each(tuple(parts), sheet) if value is not None]
            if word == "COUNTA":
                return len(found)
            return _first_error(found) or _OVER_ALL[word](found)
        given = [self._values(part, sheet) for part in parts]
        if word in formulas():
            try:
                return _first_error(given) or call(word, *given)
            except InputError:
                return REFUSED
        if word in _ASKING:
            return _spread(_ASKING[word], given)
        return _spread(lambda *one: _first_error(one) or _CELL_BY_CELL[word](*one), given)

    def _locate(self, word: str, parts: list[Tree], sheet: str) -> Any:
        first = self._evaluate(parts[0], sheet)
        if word == ":":
            return first.to(self._evaluate(parts[1], sheet))
        if word == "COLUMNS":
            return first.width
        if word == "COLUMN":
            return first.left + 1
        if word == "ROW":
            rows = [[first.top + row + 1] * first.width for row in range(first.height)]
            return rows if first.height > 1 else first.top + 1
        given = [self._values(part, sheet) for part in parts[1:]]
        if error := _first_error(given):
            return error
        if word == "OFFSET":
            down, across, height, width = map(int, given)
            if min(height, width) < 1:
                return Error("#REF!")
            return Area(first.sheet, first.top + down, first.left + across, height, width)
        row, column = [*(int(number) - 1 for number in given), 0][:2]
        if isinstance(first, Area):
            return first.cell(row, column)
        return first[row][column] if isinstance(first, list) else first


def _spread(work: Callable[..., Any], given: list[Any]) -> Any:
    table = next((value for value in given if isinstance(value, list)), None)
    if table is None:
        return work(*given)
    full = [v if isinstance(v, list) else [[v] * len(table[0])] * len(table) for v in given]
    return [list(map(work, *rows)) for rows in zip(*full)]
