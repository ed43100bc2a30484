"""What xlwings imports for Excel: one function for each formula in the registry, and the button."""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings

from xlrel import limits
from xlrel.commands import reporting
from xlrel.errors import InputError
from xlrel.formulas import call
from xlrel.formulas.registry import Formula, formulas
from xlrel.hosts.excel.vba import REFUSED
from xlrel.phrases import shortened


def _for_excel(value: Any) -> Any:
    if isinstance(value, list):
        return [_for_excel(part) for part in value]
    return shortened(value, limits.CELL_TEXT) if isinstance(value, str) else float(value)


def _register(formula: Formula) -> Callable[..., Any]:
    def function(*cells: Any) -> Any:
        try:
            return _for_excel(call(formula.name, *cells))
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
    """The report's path and, if that is blank, the reason."""
    return list(reporting.for_button(book, to_documents))
