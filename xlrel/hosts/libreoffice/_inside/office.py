"""Small things that every button asks of LibreOffice."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import uno

OK, YES, NO = 1, 2, 3  # what `ask` returns; Cancel is 0
OK_CANCEL, YES_NO_CANCEL = 2, 4

# LibreOffice frees Python objects on a thread of its own, and freeing one that holds a window there
# can deadlock. So listeners are kept for good.
never_freed: list[Any] = []


def service(name: str) -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)


def window(book: Any) -> Any:
    return book.CurrentController.Frame.ContainerWindow


def ask(book: Any, title: str, words: str, buttons: int, kind: str = "QUERYBOX") -> int:
    parent, style = window(book), uno.Enum("com.sun.star.awt.MessageBoxType", kind)
    box = parent.Toolkit.createMessageBox(parent, style, buttons, title, words)
    try:
        return box.execute()
    finally:
        box.dispose()


def tell(book: Any, title: str, words: str) -> None:
    ask(book, title, words, 1, "INFOBOX")


def end_typing(book: Any) -> None:
    """A toolbar does not end the typing in a cell, and that last entry must count."""
    frame = book.CurrentController.Frame
    service("frame.DispatchHelper").executeDispatch(frame, ".uno:AcceptFormula", "", 0, ())


def active_cell(book: Any) -> Any:
    """The cell with the cursor, whatever else is selected. Only the view's own record has it."""
    fields = book.CurrentController.ViewData.split(";")
    sheet = int(fields[1])
    column, row = fields[3 + sheet].replace("+", "/").split("/")[:2]
    return book.Sheets.getByIndex(sheet).getCellByPosition(int(column), int(row))


def filled_by(cell: Any) -> Any:
    """The cell, or the whole array that it is a part of."""
    cursor = cell.Spreadsheet.createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    return cursor


def address(cells: Any) -> str:
    """Such as B2:C5."""
    return cells.AbsoluteName.rpartition(".")[2].replace("$", "")


def later(work: Callable[[], None]) -> None:
    """Runs `work` once LibreOffice has finished with the event that it is handling."""
    from com.sun.star.awt import XCallback
    from unohelper import Base

    class Callback(Base, XCallback):
        def notify(self, _data: Any) -> None:
            work()

    never_freed.append(Callback())
    service("awt.AsyncCallback").addCallback(never_freed[-1], None)
