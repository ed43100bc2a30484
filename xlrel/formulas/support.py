"""Formulas about formulas: why one is refused, and whether they are running at all."""

import datetime
from typing import Annotated

from xlrel import __version__
from xlrel.cells import values
from xlrel.cells.dates import EPOCH
from xlrel.cells.tables import Grid
from xlrel.cells.values import BadValue, Cell
from xlrel.errors import Faults, InputError
from xlrel.formulas.arguments import whole_range
from xlrel.formulas.calling import call
from xlrel.formulas.registry import Example, One, Range, Topic

formula = Topic("Finding faults")

Given = Annotated[Grid | None, Range(whole_range, "That formula's next argument.")]


@formula(Example(("NCRIT", 0.9, 0.9), "", "By definition"))
def why_error(
    function_name: Annotated[str, One(values.label, 'The formula\'s name, such as "NCRIT".')],
    arg1: Given = None,
    arg2: Given = None,
    arg3: Given = None,
    arg4: Given = None,
    arg5: Given = None,
    arg6: Given = None,
    arg7: Given = None,
    arg8: Given = None,
    arg9: Given = None,
) -> str:
    """Why a formula shows an error, and how to mend it. Empty when the formula is fine.

    Give the formula's name in quotes, then the same arguments.
    """
    given = (arg1, arg2, arg3, arg4, arg5, arg6, arg7, arg8, arg9)
    try:
        call(function_name, *(grid.rows if grid else None for grid in given))
    except Faults as error:
        more = len(error.faults) - 1
        return error.faults[0] + (f" ({more:,} more to mend after this.)" if more else "")
    except InputError as error:
        return str(error)
    return ""


def _moment(cell: Cell) -> datetime.datetime:
    if isinstance(cell, datetime.datetime):
        return cell
    days = values.amount(cell)
    if days > 2_000_000:
        raise BadValue(f"is {values.show(cell)}, which is not a time. Give NOW().")
    return EPOCH + datetime.timedelta(days)


@formula(
    Example(
        (45658.5,), f"Live: xlrel {__version__} answered on 2025-01-01 at 12:00.", "By definition"
    )
)
def xlrel_status(now: Annotated[datetime.datetime, One(_moment, "Give NOW().")]) -> str:
    """Shows that the formulas are running, with the version of xlrel and the time.

    NOW() makes the spreadsheet ask again at every recalculation.
    """
    return f"Live: xlrel {__version__} answered on {now:%Y-%m-%d at %H:%M}."
