"""What a rule across lots and sheets yields, and the one place where that is recorded."""

from collections.abc import Iterable
from typing import NamedTuple

from xlrel.cells.layout.answers import Answer
from xlrel.cells.layout.columns import Column
from xlrel.cells.layout.faults import Fault
from xlrel.cells.tables import Grid, Table
from xlrel.register.sheets import Sheets


class Found(NamedTuple):
    """A fault in a table, or a question about a grid as a whole."""

    within: Table | Grid
    fault: Fault


def doubt(
    code: str, table: Table, row: int, column: Column | None, text: str, *offers: Answer
) -> Found:
    return Found(table, table.layout._doubt(code, table.lines[row], column, text, *offers))


def fault(code: str, table: Table, row: int, name: str, text: str, *offers: Answer) -> Found:
    return Found(table, Fault(table.lines[row], table.columns[name], text, offers, code, code))


def record(found: Iterable[Found], sheets: Sheets | None = None) -> None:
    for within, each in list(found):
        if isinstance(within, Table):
            within.layout._record([each])
        elif sheets is not None:
            sheets.questions.append((within, each))
