"""One page of everyday questions, each with its formula in the open.

The addresses are relative and nothing is protected, so a question works wherever it is pasted.
"""

from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range, xl_rowcol_to_cell

from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, quoted
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.look import Kind
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template

_WIDTHS = (12, 12, 17, 19, 2, 22, 37)
_ANSWER = 5  # its column; the formula's text stands in the next
_LAST_VALUE_ROW = 999  # a pasted list may be longer than the yellow cells
_RELIABILITY, _CONFIDENCE = (Column(t, look.REQUIREMENT) for t in ("Reliability", "Confidence"))
_TESTED, _FAILURES = Column("Tested"), Column("Failures")
_LOTS = (("A-101", 40, 0), ("A-102", 35, 1), ("A-103", 45, 0), (None, None, None))
_VALUES = (
    *((31.2, 30.8), (30.4, 31.6), (31.9, 30.2), (30.8, 31.1), (31.5, 30.6), (30.1, 31.9)),
    *((31.0, 30.9), (31.3, None), *[(None, None)] * 4),
)
_COMPARISONS = {
    "FISHER_F_TEST": "Fisher's test: do their spreads differ?",
    "STUDENT_TEST": "Student's test: do their means differ? It assumes like spreads.",
    "WELCH_TEST": "Welch's test: do their means differ? Use this one when in doubt.",
}


def _inputs(page: Form, columns: Sequence[Column], rows: Sequence[Sequence[Any]]) -> int:
    """Yellow cells under their headings. Gives the first one's row."""
    heads = page.header(columns)
    for place, title in enumerate(("Answer", "Formula"), _ANSWER):
        page.put(heads[0].top, place, title, look.HEADER | look.CENTRED.style)
    for values in rows:
        page.cells(columns, values, look.INPUT)
    for column, head in zip(columns, heads):
        page.validate(head.cell(1).to(head.cell(len(rows))), column.kind)
    return heads[0].top + 1


def _answer(page: Form, row: int, call: Call, kind: Kind) -> Area:
    cell = page.put(row, _ANSWER, Calculated(f"={call}"), look.RESULT | kind.style)
    page.colour_verdicts(cell)
    # The spreadsheet shows the formula itself, so with the user's separators and after any move.
    shown = f"=_xlfn.FORMULATEXT({xl_rowcol_to_cell(row, _ANSWER)})"
    style = page.book.format(look.CELL | look.WORDS.style)
    page.worksheet.write_formula(row, _ANSWER + 1, shown, style, f"={call}")
    page.book.name(f"{call.name.capitalize()}_answer", cell)
    return cell


def _meaning(page: Form, row: int, left: int, call: Call, answer: Area, words: str) -> None:
    """What the answer means, or why it was refused."""
    result = xl_rowcol_to_cell(answer.top, answer.left)
    why = Call("WHY_ERROR", [quoted(call.name), *call.arguments])
    said = f'=IF(ISERROR({result}),IFERROR({why},"The formulas are not live."),{words})'
    span, style = len(_WIDTHS) - left, look.NOTE | {"valign": "top"}
    if left:  # beside a table, whose rows keep their height
        page.worksheet.merge_range(row, left, row + 1, left + span - 1, "", page.book.format(style))
    cell = page.put(row, left, Calculated(said), style, *(() if left else (span, 2)))
    page.colour_when(cell, f"ISERROR({result})", look.BAD)


def _question(
    page: Form, title: str, name: str, given: dict[Column, Any], kind: Kind, meaning: str
) -> None:
    page.heading(title)
    row = _inputs(page, list(given), [list(given.values())])
    call = Call(name, [xl_rowcol_to_cell(row, column) for column in range(len(given))])
    _meaning(page, page.row, 0, call, _answer(page, row, call, kind), quoted(meaning))
    page.row += 1


def _pooling(page: Form) -> None:
    page.heading("May I pool these lots?")
    row = _inputs(page, [Column("Lot", look.NAME), _TESTED, _FAILURES], _LOTS)
    call = Call("REGROUP_CHECK", [xl_range(row - 1, 0, page.row - 1, 2)])
    words = (
        "POOL means that no difference was found. Weak evidence means that these samples are too "
        "small to show one. The range includes the headings, because the formula reads them."
    )
    _meaning(page, page.row, 0, call, _answer(page, row, call, look.VERDICT), quoted(words))
    page.row += 1


def _comparing(page: Form) -> None:
    page.heading("Do the measurements of two lots differ?")
    row = _inputs(page, [Column(f"{n} lot", look.MEASURE) for n in ("First", "Second")], _VALUES)
    lots = [xl_range(row, column, _LAST_VALUE_ROW - 1, column) for column in (0, 1)]
    for number, (name, question) in enumerate(_COMPARISONS.items()):
        call, at = Call(name, lots), row + 4 * number
        page.put(at, _ANSWER, question, {"font_size": 10, "bold": True})
        answer = _answer(page, at + 1, call, look.P_VALUE)
        found = quoted("Yes: the p-value is 0.05 or less.")
        otherwise = quoted("No difference was found: the p-value is above 0.05.")
        result = xl_rowcol_to_cell(answer.top, answer.left)
        _meaning(page, at + 2, _ANSWER, call, answer, f"IF({result}<=0.05,{found},{otherwise})")


def build(example: bool) -> Template:
    book = Template("Starter", example)
    page = Form(book, "Starter", "Start with these formulas", _WIDTHS, protected=False)
    page.worksheet.fit_to_pages(1, 1)
    page.text(
        "Type your own figures in the yellow cells. To use a question in your own workbook, copy "
        "its rows there, or type the formula that is shown. For more lots, insert rows between "
        "two yellow ones. Measurements may go on below their yellow cells."
    )
    allowed = Column("Failures allowed")
    _question(
        page,
        "How many items must I test?",
        "NCRIT",
        {_RELIABILITY: 0.9, _CONFIDENCE: 0.9, allowed: 0},
        look.COUNT,
        "Test this many items, picked at random. If no more fail than you allowed, the reliability "
        "is proven. Choose the failures allowed before you start.",
    )
    _question(
        page,
        "How many, from a small lot?",
        "HYPERGEOM_N",
        {Column("Lot size"): 50, _RELIABILITY: 0.9, _CONFIDENCE: 0.9, allowed: 0},
        look.COUNT,
        "This proves the reliability of the whole lot, the tested items included. If the test "
        "destroys them, less is proven of the items that are left.",
    )
    prior = Column("Prior", look.CENTRED)
    _question(
        page,
        "What is proven, with what I knew before?",
        "BAYES_PH",
        {_TESTED: 10, _FAILURES: 0, _CONFIDENCE: 0.9, prior: "20 tested, 0 failed"},
        look.BOUND,
        "The reliability is at least this, at that confidence. The prior is earlier results of the "
        "same product, and the answer holds only if they still apply. With no prior, use CP_PH.",
    )
    _pooling(page)
    _comparing(page)
    return book
