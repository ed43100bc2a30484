"""The Explain button: why the selected cell shows an error.

The spreadsheet calculates that cell once more while we listen to the calls that it makes. So no
formula is ever parsed, and names, nested calls and the user's separators are the spreadsheet's job.
"""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from xlrel.cells import values
from xlrel.cells.values import Cell
from xlrel.errors import InputError
from xlrel.formulas import call
from xlrel.formulas.registry import formulas
from xlrel.phrases import counted, printable, shortened

_ROOM = 250  # characters for one reason; Excel cuts a message off at about 1,000
_SHOWN = 3
_QUOTED = re.compile(r'"[^"]*"' r"|'[^']*'")
_CALLED = re.compile(r"([^\W\d][\w.]*)\s*\(")
_SELECT = "Select a cell that shows an error such as #NUM!, and click Explain again."
_NOT_OURS = "This error does not come from an xlrel formula."
_MISTYPED = (
    "The spreadsheet cannot read this formula. Put text in quotes, such as "
    '"jeffreys". Where numbers have a decimal comma, put semicolons between the arguments: '
    "=NCRIT(0,9; 0,9)."
)


class Heard(NamedTuple):
    """One call. A refusal is `passed_on` if an argument was already an error value."""

    name: str
    reason: str = ""
    passed_on: bool = False
    rows: int = 0
    columns: int = 0


class Explanation(NamedTuple):
    """Unless it is `final`, an error in a cell that the formula uses would explain more."""

    words: str
    final: bool = True


_listening: list[list[Heard]] = []


def _holds_error(cell: Any) -> bool:
    if isinstance(cell, (list, tuple)):
        return any(map(_holds_error, cell))
    return values.is_broken(cell)


def answer(name: str, *cells: Cell) -> Any:
    """`xlrel.call`, which is noted while Explain listens."""
    if not _listening:
        return call(name, *cells)
    try:
        result = call(name, *cells)
    except InputError as error:
        first = str(error).partition("\n")[0]
        _listening[-1].append(Heard(name, first, _holds_error(cells)))
        raise
    size = (len(result), len(result[0])) if isinstance(result, list) else (0, 0)
    _listening[-1].append(Heard(name, "", False, *size))
    return result


def listen(again: bool = False) -> None:
    """`again` marks what was heard so far as other cells', which every recalculation includes."""
    _listening[:] = [*(_listening[-1:] if again else ()), []]


def _stop_listening(names: Sequence[str]) -> list[Heard]:
    *others, heard = _listening or [[]]
    _listening.clear()
    heard = [one for one in heard if one.name in names]
    own = Counter(heard) - Counter(others[0] if others else ())
    return [one for one in heard if one in own] or heard


def _refusals(refused: Sequence[Heard]) -> str:
    reasons = [f"{one.name}: {shortened(printable(one.reason), _ROOM)}" for one in refused]
    usage = formulas()[refused[0].name].usage
    return "\n\n".join([*list(dict.fromkeys(reasons))[:_SHOWN], f"The formula is {usage}."])


def _unrefused(names: Sequence[str], error: str, answered: bool) -> str:
    """Why a cell shows an error, although none of our formulas refused its input."""
    if error == "#NAME?" or error.startswith("Err:50"):
        for name in names:
            near = difflib.get_close_matches(name, formulas(), 1, 0.75)
            if near and name not in formulas():
                return f"{name} may be misspelt. Did you mean {near[0]}?"
    if not formulas().keys() & names:
        return _NOT_OURS
    if error == "#REF!":
        return "The formula refers to cells that were deleted, or to a place outside a table."
    if answered:
        return f"The xlrel formula in this cell gave its answer. {_NOT_OURS}"
    if error == "#NAME?" or error.startswith("Err:5"):
        return _MISTYPED
    if error == "#VALUE!":
        return "An argument is missing or there is one too many, or Python did not answer. " + (
            f"The formula is {formulas()[next(n for n in names if n in formulas())].usage}."
        )
    return "An argument already gives this error, before the xlrel formula is reached."


def _sound(formula: str, heard: Sequence[Heard], height: int, width: int) -> str:
    """What there is to say of a cell that shows no error."""
    if not heard:
        return f"This cell shows no error. {_SELECT}"
    last = heard[-1]
    if formula.lstrip("{=@ ").upper().startswith(f"{last.name}(") and (
        last.rows > height or last.columns > width
    ):
        return (
            f"This is only a part of the answer. {last.name} gives a table of "
            f"{counted(last.rows, 'row')} and {counted(last.columns, 'column')}. Select that many "
            "cells, starting with the formula's first cell. Press F2, and then Ctrl+Shift+Enter."
        )
    found = formulas()[last.name]
    return f"This cell shows no error.\n\n{found.usage}\n{found.summary}"


def explain(formula: str, error: str, height: int, width: int, place: str = "") -> Explanation:
    """Ends the listening. The cell shows `error`, or none, and its formula fills so many cells.

    `place` names the cell, if it is not the selected one but one that the selected one uses.
    """
    names = _CALLED.findall(_QUOTED.sub("", formula).upper())
    heard = _stop_listening(names)
    refused = [one for one in heard if one.reason]
    causes = [one for one in refused if not one.passed_on]
    if error == "#SPILL!":
        said = Explanation("The table needs more room. Clear the cells beside and below this one.")
    elif not error and refused:
        said = Explanation(f"The cell hides an error.\n\n{_refusals(causes or refused)}")
    elif not error:
        said = Explanation(_sound(formula, heard, height, width))
    elif refused:
        said = Explanation(_refusals(causes or refused), final=bool(causes))
    else:
        said = Explanation(_unrefused(names, error, bool(heard)), final=False)
    lead = f"The formula uses {place}, which shows {error}.\n\n" if place else ""
    return said._replace(words=lead + said.words)
