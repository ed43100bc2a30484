"""A formula that gives a table becomes an array of the right size when it is typed in one cell.

Calc would show only the table's first cell, and a function cannot learn where it stands. So the
size of each table is noted as it is calculated, and a listener looks at each cell that is typed.
"""

from __future__ import annotations

import contextlib
import functools
import re
import threading
from collections.abc import Iterator
from typing import Any

from . import office

_CALL = re.compile(r"=\s*(\w+)\s*\((.*)\)\s*", re.DOTALL)
_PIECE = re.compile(r'"[^"]*"' r"|'[^']*'|.", re.DOTALL)
_ANY_CONTENT = 1 | 2 | 4 | 16  # com.sun.star.sheet.CellFlags: numbers, dates, text and formulas
_FORMULAS = 16
_SETTLED = 0.4  # seconds

_sizes: dict[str, tuple[int, int]] = {}
_paused: list[bool] = []


@contextlib.contextmanager
def pause() -> Iterator[None]:
    """Our own changes are not looked at."""
    _paused.append(True)
    try:
        yield
    finally:
        _paused.pop()


def note(name: str, reply: Any) -> None:
    is_first = not _watch_typing.cache_info().currsize
    _watch_typing()
    _sizes.pop(name, None)
    if isinstance(reply, tuple):
        _sizes[name] = len(reply), len(reply[0])
        book = office.service("frame.Desktop").CurrentComponent if is_first else None
        if book and book.UndoManager.isUndoPossible():  # so it was typed, and is not being loaded
            # Calc must not be touched while it calculates, as it does until this call has ended.
            threading.Timer(_SETTLED, office.later, [_catch_up]).start()


def whole_call(formula: str) -> tuple[str, list[str]] | None:
    """The function's name and its arguments, if the formula is one call and nothing else."""
    found = _CALL.fullmatch(formula)
    if not found:
        return None
    arguments, depth = [""], 0
    for piece in _PIECE.findall(found[2]):
        depth += (piece in ("(", "{", "[")) - (piece in (")", "}", "]"))
        if depth < 0:
            return None
        if piece == ";" and not depth:
            arguments.append("")
        else:
            arguments[-1] += piece
    return found[1].upper(), arguments


def _has_room(area: Any) -> bool:
    """Whether all but its first cell are empty, and can be written."""
    filled = area.queryContentCells(_ANY_CONTENT).RangeAddresses
    count = sum((a.EndRow - a.StartRow + 1) * (a.EndColumn - a.StartColumn + 1) for a in filled)
    return count <= 1 and not (area.Spreadsheet.isProtected() or area.getIsMerged())


def spread(book: Any, cell: Any) -> str:
    """Makes an array of the cell's formula if that gives a table. Says why, if it cannot."""
    formula = cell.Formula
    called = whole_call(formula)
    if not called or cell.getError() or _sizes.get(called[0], (1, 1)) == (1, 1):
        return ""
    (rows, columns), at, sheet = _sizes[called[0]], cell.CellAddress, cell.Spreadsheet
    with contextlib.suppress(Exception):  # the table would reach beyond the sheet
        area = sheet.getCellRangeByPosition(
            at.Column, at.Row, at.Column + columns - 1, at.Row + rows - 1
        )
        if _has_room(area):
            book.UndoManager.enterHiddenUndoContext()  # one Undo takes back the whole entry
            try:
                area.setArrayFormula(formula)
            finally:
                book.UndoManager.leaveUndoContext()
    if cell.Formula.startswith("{"):
        return ""
    return (
        f"Cell {office.address(cell)} shows only the first cell of a table. {called[0]} needs "
        f"{rows} by {columns} empty cells (rows by columns), and there is no room for them here. "
        "Make room and enter the formula again, or type it somewhere else."
    )


def _spread_or_tell(book: Any, cell: Any) -> None:
    trouble = spread(book, cell)
    if trouble:
        office.tell(book, "xlrel", trouble)


def _typed(event: Any) -> None:
    changes, book = event.Changes, event.Base
    if len(changes) != 1 or changes[0].Accessor != "cell-change":
        return
    cell, undoing = changes[0].ReplacedElement, book.UndoManager
    if not hasattr(cell, "CellAddress") or undoing.isLocked() or undoing.isRedoPossible():
        return
    _spread_or_tell(book, cell)


def _catch_up() -> None:
    """The very first formula was typed before anything listened, so it is sought on the screen."""
    with contextlib.suppress(Exception), pause():
        book = office.service("frame.Desktop").CurrentComponent
        cells = book.CurrentController.ReferredCells.queryContentCells(_FORMULAS).Cells
        found = [cell for cell in cells if (whole_call(cell.Formula) or [""])[0] in _sizes]
        if len(found) == 1:
            _spread_or_tell(book, found[0])


@functools.lru_cache(maxsize=1)
def _watch_typing() -> None:
    import uno
    from com.sun.star.document import XDocumentEventListener
    from com.sun.star.util import XChangesListener
    from unohelper import Base

    class Listener(Base, XChangesListener, XDocumentEventListener):
        def changesOccurred(self, event: Any) -> None:
            if not _paused:
                with contextlib.suppress(Exception), pause():  # the typing itself must go ahead
                    _typed(event)

        def documentEventOccured(self, event: Any) -> None:
            if event.EventName in ("OnLoad", "OnNew"):
                self.watch(event.Source)

        def watch(self, book: Any) -> None:
            if hasattr(book, "Sheets"):
                book.removeChangesListener(self)
                book.addChangesListener(self)

        def disposing(self, _event: Any) -> None:
            pass

    listener = Listener()
    office.never_freed.append(listener)
    context, frames = uno.getComponentContext(), "/singletons/com.sun.star.frame."
    context.getValueByName(frames + "theGlobalEventBroadcaster").addDocumentEventListener(listener)
    for book in context.getValueByName(frames + "theDesktop").Components:
        listener.watch(book)
