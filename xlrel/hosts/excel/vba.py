"""The one VBA module that goes into an .xlsm or the add-in.

It has a wrapper for each formula, a macro for each button, the procedures of the two .bas files,
and xlwings' declarations of its DLL. Those are cut from the installed package, so they always name
that DLL. xlwings' own procedures take their settings from the active workbook and its folder; ours
read only the user's own file, so a received workbook cannot choose the program that is started.
"""

import importlib.util
import re
from functools import cache
from importlib import resources
from pathlib import Path

from xlrel import __version__, limits
from xlrel.errors import FileError
from xlrel.formulas.registry import Formula, formulas
from xlrel.hosts._actions import CHOSEN_LOT, IN_EXCEL, READABLE, Action
from xlrel.hosts.excel import _ribbon
from xlrel.hosts.excel.client import ARGUMENTS

MODULE = "xlrel_formulas"
REFUSED = "#XLREL_REFUSED"  # what Python returns for the wrapper to turn into an error value
BUTTON_MACRO = IN_EXCEL[0].macro  # the one that released workbooks have

_NO_PYTHON = 'Python did not start. Double-click "Set up xlrel" again, or ask IT to.'


def _procedures(file: str) -> str:
    return (
        resources.files(__package__)
        .joinpath(file)
        .read_text("ascii")
        .format(
            arguments=ARGUMENTS,
            most_rows=limits.DATA_ROWS + 1,
            refused=REFUSED,
            no_python=_NO_PYTHON.replace('"', '""'),
            chosen_lot=CHOSEN_LOT,
            readable=";".join(f"*.{suffix}" for suffix in READABLE),
        )
    )


def _macros() -> str:
    """A button on a sheet serves its own workbook, and the add-in's ribbon the active one."""

    def press(book: str, action: Action) -> str:
        return f'XlrelPress {book}, "{action.key}", "{action.needs}", "{action.label}"'

    lines = [
        *(f"Public Sub {a.macro}()\n    {press('ThisWorkbook', a)}\nEnd Sub\n" for a in IN_EXCEL),
        f"Public Sub {_ribbon.MACRO}(control As Object)",
        *(f'    If control.ID = "{a.macro}" Then {press("ActiveWorkbook", a)}' for a in IN_EXCEL),
        "End Sub\n",
    ]
    return "\n".join(lines)


@cache
def _dll_declarations() -> str:
    """With xlwings' licence, which stands above them."""
    spec = importlib.util.find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise FileError("xlwings is not installed, and Excel needs it. Install xlrel again.")
    source = Path(spec.origin).with_name("xlwings_custom_addin.bas").read_text("cp1252")
    found = re.search(r"(?ms)^#Const App.*?^#End If\n", source)
    if found is None:
        raise FileError("The installed xlwings is not the one xlrel needs. Install xlrel again.")
    code = re.sub(r"(?m)^( +)Declare ", r"\1Private Declare ", found[0])
    return re.sub(r"(?m)^'Attribute .*\n", "", code)


def _wrapper(formula: Formula) -> str:
    name, arguments = formula.name, formula.arguments
    parameters = ", ".join(("Optional " if a.optional else "") + a.name for a in arguments)
    given = ", ".join(f"XlrelCells({argument.name})" for argument in arguments)
    description = formula.summary.replace('"', '""')
    return (
        f"Public Function {name}({parameters})\n"
        f'Attribute {name}.VB_Description = "{description}"\n'
        f'Attribute {name}.VB_ProcData.VB_Invoke_Func = " \\n14"\n'
        f'    {name} = XlrelCall("{name}", Array({given}))\n'
        "End Function\n"
    )


def module_source() -> str:
    head = (
        f'Attribute VB_Name = "{MODULE}"\n'
        f'\' Written by xlrel {__version__}. "xlrel attach" replaces this whole module.\n'
        "Option Explicit\n"
    )
    parts = [head, _dll_declarations(), *map(_procedures, ("shared.bas", "_buttons.bas"))]
    parts += [_macros(), *map(_wrapper, formulas().values())]
    return "\n".join(parts).replace("\n", "\r\n")
