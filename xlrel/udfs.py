"""What xlwings imports for Excel: a function for each formula in the registry, and the buttons."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from xlrel import limits
from xlrel.cells import values
from xlrel.commands import _buttons, reporting
from xlrel.errors import InputError
from xlrel.formulas.registry import Formula, formulas
from xlrel.hosts import _explaining
from xlrel.hosts.excel.vba import REFUSED
from xlrel.phrases import shortened

_SPILL = -2146826243  # xlwings has no name for this error value


def _for_excel(value: Any) -> Any:
    if isinstance(value, list):
        return [_for_excel(part) for part in value]
    return shortened(value, limits.CELL_TEXT) if isinstance(value, str) else float(value)


def _register(formula: Formula) -> Callable[..., Any]:
    def function(*cells: Any) -> Any:
        try:
            return _for_excel(_explaining.answer(formula.name, *cells))
        except InputError:
            return REFUSED

    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    function.__name__, function.__doc__ = formula.name, formula.summary
    function.__annotations__ = {}  # xlwings would take them for converters
    function.__dict__["__signature__"] = inspect.Signature(
        [
            inspect.Parameter(a.name, kind, default=None if a.optional else inspect.Parameter.empty)
            for a in formula.arguments
        ]
    )
    for argument in formula.arguments:
        xlwings.arg(argument.name, ndim=2, err_to_str=True, doc=argument.help)(function)
    return xlwings.func(category="xlrel")(function)


globals().update({name: _register(formula) for name, formula in formulas().items()})


@xlwings.func
def make_report(book: str, to_documents: bool) -> list[str]:
    """For the button of xlrel 0.2: the report's path and, if that is blank, the reason."""
    return list(reporting.for_button(book, to_documents))


@xlwings.func
def _press(action: str, book: str, chosen: Any, to_documents: bool) -> list[str]:
    """A message, which may be blank, and then the files to open."""
    return _buttons.press(action, book or "", chosen, ".xlsm", to_documents).as_list()


@xlwings.func
def _listen(again: bool) -> bool:
    _explaining.listen(again)
    return True  # xlwings takes the annotation for a converter, and has none for None


def _references(formula: str) -> list[str]:
    from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

    try:
        return [token.value for token in Tokenizer(formula).items if token.subtype == Token.RANGE]
    except (TokenizerError, IndexError):
        return []


@xlwings.func
@xlwings.arg("shown", err_to_str=True)
def _explain(formula: Any, shown: Any, height: float, width: float, place: Any) -> list[str]:
    """The words and, if another cell's error would explain more, the formula's references."""
    error = shown if isinstance(shown, str) else "#SPILL!" if shown == _SPILL else "an error"
    error = error if values.is_broken(shown) else ""
    formula = str(formula or "")
    words, final = _explaining.explain(formula, error, int(height), int(width), place or "")
    return [words, *(() if final else _references(formula)), ""]  # never a list of one
