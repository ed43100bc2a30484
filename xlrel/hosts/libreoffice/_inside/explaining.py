"""Explain: calculates the cell again while xlrel listens, and follows an error to its source."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import Any

from . import office

_ERRORS = 4  # com.sun.star.sheet.FormulaResult.ERROR
_MOST_HOPS = 50
_WORD = re.compile(r'"[^"]*"' r"|(?:'[^']*'|[\w$.:])+\(?")
# Calc shows these in the user's language.
_NAMES = {503: "#NUM!", 519: "#VALUE!", 524: "#REF!", 525: "#NAME?"}


def _recalculate(book: Any, cell: Any, request: Any) -> None:
    """Calc's F9 takes in the selected cell, but also whatever hangs on NOW() and its like. So it
    is first pressed on an empty cell, to hear those alone.
    """
    view, sheet = book.CurrentController, cell.Spreadsheet
    if not sheet.IsVisible:
        request("_listen")
        book.calculateAll()
        return
    view.select(sheet.getCellByPosition(cell.CellAddress.Column, sheet.Rows.Count - 1))
    request("_listen")
    book.calculate()
    view.select(cell)
    request("_listen", True)
    book.calculate()
    cell.getError()


def _cells(book: Any, sheet: Any, word: str) -> Any:
    for names in (sheet.NamedRanges, book.NamedRanges):
        if names.hasByName(word):
            return names.getByName(word).ReferredCells
    with contextlib.suppress(Exception):  # it is a number, a function or some text
        if "." in word:
            return book.Sheets.getCellRangesByName(word)[0]
        return sheet.getCellRangeByName(word)
    return None


def _used(book: Any, cell: Any) -> Iterator[Any]:
    """The ranges in a formula. Calc's queryPrecedents puts those of other sheets on this one."""
    found = (_cells(book, cell.Spreadsheet, word) for word in _WORD.findall(cell.Formula))
    return (cells for cells in found if cells is not None)


def _source(book: Any, cell: Any) -> Any:
    own = office.filled_by(cell).AbsoluteName
    errors = (c for area in _used(book, cell) for c in area.queryFormulaCells(_ERRORS).Cells)
    return next((c for c in errors if office.filled_by(c).AbsoluteName != own), None)


def explain(book: Any, cell: Any, request: Any) -> str:
    view, modified = book.CurrentController, book.isModified()
    before, selected, place = view.ViewData, view.Selection, ""
    try:
        for _ in range(_MOST_HOPS):
            area = office.filled_by(cell)
            first = area.getCellByPosition(0, 0)
            _recalculate(book, first, request)
            error = _NAMES.get(cell.getError(), cell.String) if cell.getError() else ""
            size = area.Rows.Count, area.Columns.Count
            words, final = request("_explain", first.Formula, error, *size, place)
            cell = None if final else _source(book, first)
            if cell is None:
                break
            place = f"cell {office.address(cell)} of {cell.Spreadsheet.Name}"
    finally:
        view.select(selected)
        view.restoreViewData(before)
        if not (modified or book.isReadonly()):
            book.setModified(False)
    return words
