"""A click on the toolbar."""

from __future__ import annotations

from typing import Any

import uno

from ..._actions import ACTIONS, CHOSEN_LOT, READABLE, Action
from .. import reporter
from . import explaining, inserting, office

_TO_OPEN = "com.sun.star.ui.dialogs.TemplateDescription.FILEOPEN_SIMPLE"
_ADD = (
    "Add its rows to a copy of this register?\n\n"
    "Yes: a copy of this register gets the new rows.\nNo: the file becomes a new register."
)
_SAVE = "xlrel reads the saved workbook. Save it now?"
_READ_ONLY = (
    "This workbook is read-only, so xlrel will leave out any changes that you have made. "
    "Go on all the same?"
)


def _saved(book: Any, title: str) -> bool:
    if not book.URL.startswith("file:"):
        office.tell(book, title, f"Save this workbook in a folder first, then click {title} again.")
        return False
    if not book.isModified():
        return True
    question = _READ_ONLY if book.isReadonly() else _SAVE
    if office.ask(book, title, question, office.OK_CANCEL) != office.OK:
        return False
    if not book.isReadonly():
        book.store()
    return True


def _lot_cell(book: Any) -> Any:
    names = book.NamedRanges
    return names.getByName(CHOSEN_LOT).ReferredCells if names.hasByName(CHOSEN_LOT) else None


def _picked_file(book: Any) -> str:
    picker = office.service("ui.dialogs.FilePicker")
    picker.initialize((uno.getConstantByName(_TO_OPEN),))
    picker.setTitle("Choose the file to import")
    picker.appendFilter("Spreadsheets", ";".join(f"*.{suffix}" for suffix in READABLE))
    picker.appendFilter("All files", "*.*")
    if book.URL.startswith("file:"):
        picker.setDisplayDirectory(book.URL.rpartition("/")[0])
    return uno.fileUrlToSystemPath(picker.SelectedFiles[0]) if picker.execute() else ""


def _write(action: Action, book: Any) -> None:
    title, lot, chosen, with_book = action.label, _lot_cell(book), "", True
    if action.needs == "lot" and lot:
        chosen = lot.getDataArray()[0][0]
    elif action.needs == "file":
        chosen = _picked_file(book)
        choice = (
            office.ask(book, title, _ADD, office.YES_NO_CANCEL) if chosen and lot else office.NO
        )
        if not (chosen and choice):
            return
        with_book = choice == office.YES
    if with_book and not _saved(book, title):
        return
    progress = book.CurrentController.Frame.createStatusIndicator()
    progress.start("xlrel is working...", 0)
    try:
        message, files = reporter._ask(action.key, book.URL if with_book else "", chosen)
    finally:
        progress.end()
    for address in files:  # "_default" brings a file that is open already to the front
        desktop = office.service("frame.Desktop")
        book = desktop.loadComponentFromURL(address, "_default", 0, ()) or book
    if message:
        office.tell(book, title, message)


def press(key: str, book: Any, request: Any) -> None:
    """`request` asks the process that calculates the formulas."""
    action = next(action for action in ACTIONS if action.key == key)
    office.end_typing(book)
    if action.needs == "cell":
        office.tell(book, action.label, explaining.explain(book, office.active_cell(book), request))
    elif action.needs == "formula":
        inserting.start(book, action.label, request)
    else:
        _write(action, book)
