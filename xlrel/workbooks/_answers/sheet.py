"""The table of answers as a workbook."""

from collections.abc import Sequence
from dataclasses import astuple

from xlrel.cells.layout.answers import _WRITTEN, SEEN
from xlrel.workbooks._answers.lines import ANY_LOT, Line
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.book import Book, Sheet

_WIDTHS = (58, 22, 18, 16, 11, 16, 8, 11)
_ANSWER, _BY, _ITEM = (_WRITTEN.index(header) for header in ("Read as", "Seen by", "Item"))
_LONGEST_LIST = 255  # characters; Excel's limit for a drop-down
_TYPED = {**look.INPUT, **look.TEXT, "num_format": "@"}
_HOW = (
    "Answer in the yellow cells under Read as: click one, and choose from its list. A best guess "
    "counts only once you choose it. Then save and close this table, and try again. Keep it beside "
    "your file, so that nothing is asked twice. Your own file is never changed."
)
_PARTS = (
    "Questions: there is no verdict until each is answered, or mended in your file",
    "To review: if it does no harm to the lot, choose Seen and give your initials",
    "Answered earlier: clear an answer to be asked again",
)


def build(file: str, lines: Sequence[Line]) -> bytes:
    book = Book(f"Answers for {file}")
    sheet = Sheet(book, "Answers", _WIDTHS, landscape=True)
    sheet.put(0, 0, f"Answers for {file}", look.TITLE, span=len(_WIDTHS))
    sheet.put(1, 0, _HOW, look.TEXT, span=_ANSWER + 1)
    for column, header in enumerate(_WRITTEN):
        sheet.put(2, column, header, look.HEADER)
    sheet.worksheet.freeze_panes(3, 0)
    sheet.worksheet.repeat_rows(2)
    row, part, first = 3, 0, None
    for number, line in enumerate(lines):
        before, part = part, 2 if line.is_earlier else max(part, bool(line.item))
        if number == 0 or part != before:
            sheet.put(row, 0, _PARTS[part], look.HEADING, span=len(_WIDTHS))
            sheet.make_room(row, 28)
            row += 1
        _put(sheet, row, line)
        first = first or (row if line.choices else None)
        row += 1
    sheet.worksheet.set_selection(first or 3, _ANSWER, first or 3, _ANSWER)
    return book.to_bytes()


def _put(sheet: Sheet, row: int, line: Line) -> None:
    is_open = bool(line.choices) or line.is_earlier
    for column, text in enumerate(astuple(line)[: len(_WRITTEN)]):
        is_typed = (column == _ANSWER and is_open) or (column == _BY and line.item)
        style = _TYPED if is_typed else look.CELL | (look.NOTE if column == _ITEM else {})
        sheet.put(row, column, text or None, style)
    if ANY_LOT in line.choices:
        hint = {"input_message": "Type Lot and the lot's name, such as: Lot A-101"}
        sheet.worksheet.data_validation(row, _ANSWER, row, _ANSWER, {"validate": "any", **hint})
    elif listed := _listed(line.choices or ((SEEN,) if line.item else ())):
        rule = {"validate": "list", "source": listed, "show_error": False}  # others may be typed
        sheet.worksheet.data_validation(row, _ANSWER, row, _ANSWER, rule)


def _listed(choices: Sequence[str]) -> list[str]:
    """Those that a drop-down can hold."""
    listed: list[str] = []
    for choice in choices:
        is_plain = choice.isprintable() and not {*choice} & {*',"'}
        if is_plain and len(",".join([*listed, choice])) <= _LONGEST_LIST:
            listed.append(choice)
    return listed
