"""Every formula against a value known from outside this code, run in the user's own spreadsheet."""

from typing import Any

from xlrel.formulas.registry import Formula, formulas
from xlrel.workbooks.kit import look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.calculating import Calculated
from xlrel.workbooks.kit.calls import Call, quoted
from xlrel.workbooks.kit.form import Form
from xlrel.workbooks.kit.page import Column
from xlrel.workbooks.kit.template import Template


def _argument(book: Template, cell: Any) -> object:
    if isinstance(cell, list):
        return book.working_table(cell)
    return quoted(cell) if isinstance(cell, str) else cell


def _checks(book: Template) -> list[tuple[str, str, Any, str, float]]:
    """Each check's name, source, expected value, formula and tolerance."""

    def of(formula: Formula) -> tuple[str, str, Any, str, float]:
        example = formula.example
        call = Call(formula.name, [_argument(book, cell) for cell in example.cells], at=example.at)
        return formula.name, example.source, example.result, str(call), example.tolerance

    broken = book.working_table([[1], [Calculated("=NA()")], [3], [5]])
    refusals = {
        "Bad input is refused": "NCRIT(95,0.9)",
        "An error cell is refused": f"WELCH_TEST({broken},{broken})",
    }
    return [
        *map(of, formulas().values()),
        *(
            (name, "By definition", "Error", f'IF(ISERROR({call}),"Error","No error")', 0)
            for name, call in refusals.items()
        ),
        (
            "A refusal is explained",
            "By definition",
            "reliability",
            'LEFT(WHY_ERROR("NCRIT",95,0.9),11)',
            0,
        ),
    ]


def build(example: bool) -> Template:
    book = Template("Self-test", example)
    page = Form(book, "Self-test", "Self-test of the xlrel formulas", (25, 36, 27, 27, 10))
    checks = _checks(book)
    # Every check hangs on the live status, which hangs on NOW(): none can keep a stored result.
    passed = 'SUMPRODUCT((Check_results="PASS")*1)'
    overall = f'IF(AND({book.live},{passed}={len(checks)}),"PASS","FAIL")'
    verdict = page.verdict(overall, "Overall_result")
    page.mark_when_stored(verdict, "STORED RESULT: press Ctrl+Alt+F9", 1)
    page.colour_verdicts(verdict)
    tally = f'{passed}&" of {len(checks)} checks passed in this spreadsheet."'
    unrun = "No check could run, because the formulas are not live."
    page.line(Calculated(f'=IF({book.live},{tally},"{unrun}")'), look.TEXT | {"bold": True})
    page.text(
        "To file it: press Ctrl+Alt+F9 (in Calc, Ctrl+Shift+F9), print, and sign.  "
        "Computer: ______________  Signed: ______________"
    )
    rows = []
    for index, (name, source, expected, formula, tolerance) in enumerate(checks, page.row + 1):
        wanted, got = (Area(page.name, index, column) for column in (2, 3))
        same = (
            f"{got}={wanted}"
            if isinstance(expected, str)
            else f"ABS({got}-{wanted})<={tolerance:.12f}"
        )
        result = f'=IF({book.live},IF(IFERROR({same},FALSE),"PASS","FAIL"),"NOT RUN")'
        found = Calculated(f'=IF({book.live},{formula},"")')
        rows.append([name, source, expected, found, Calculated(result)])
    columns = [
        *(Column("Check", look.WORDS), Column("Reference value from", look.WORDS)),
        *(Column("Expected", look.CENTRED), Column("This spreadsheet", look.CENTRED)),
        Column("Result", look.VERDICT),
    ]
    small = look.CELL | {"font_size": 10}
    book.name("Check_results", page.table(columns, rows, frozen=True, style=small)["Result"])
    return book
