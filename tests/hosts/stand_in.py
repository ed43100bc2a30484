"""Runs inside LibreOffice, and takes the user's part in the dialogs, which have no screen there."""

import json

from xlrel_calc.libreoffice._inside import buttons, inserting, office

_replies, _messages = [], []


def _ask(_book, _title, words, choices, *_):
    _messages.append(words)
    return office.OK if choices == 1 else _replies.pop(0)


def _fill_in(entry):
    """A reply is a formula to choose in the list, or none, and the boxes to type in."""
    if not _replies:
        return False
    name, boxes = _replies.pop(0)
    listing = entry.dialog.getControl("formulas")
    if name:
        listing.selectItem(next(line for line in listing.Items if line.split()[0] == name), True)
    for row, text in boxes.items():
        entry.dialog.getControl(f"box{row}").Text = text
    return True


def reply_with(replies):
    _replies[:], _messages[:] = json.loads(replies), []
    office.ask, inserting.Entry._wait = _ask, _fill_in
    buttons._picked_file = lambda _: _replies.pop(0)


def messages():
    return tuple(_messages)
