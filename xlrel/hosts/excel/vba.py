"""The one VBA module that goes into an .xlsm or the add-in.

It has a wrapper for each formula and, privately, the few procedures of xlwings' own VBA that start
Python. Those are cut from the installed package, so they always name its DLL. xlwings would take
its settings from the active workbook and that workbook's folder first; our `GetConfig` reads only
the user's own file, so a received workbook cannot choose the program that is started.
"""

import importlib.util
import re
from functools import cache
from pathlib import Path

from xlrel import __version__, limits
from xlrel.errors import FileError
from xlrel.formulas.registry import Formula, formulas

MODULE = "xlrel_formulas"
REFUSED = "#XLREL_REFUSED"  # what Python returns for the wrapper to turn into an error value

_BORROWED = (
    *("XLPy", "XLPyCommand", "XLPyLoadDLL", "GetConfigFromFile"),
    *("FileExistsOnWindows", "ParentFolder"),
)
_CHANGES = {
    # No workbook's name goes on the command line, and no workbook's folder on Python's path.
    'AddExcelDir & ";" & ActiveWorkbook.FullName & ";" & ThisWorkbook.FullName & ";"': '"false;;;"',
    '" -B -c ': '" -P -B -c ',
    "If FileExists(sFile)": "If FileExistsOnWindows(sFile)",
}

_OWN = rf"""
Private Function GetConfig(configKey As String, Optional fallback As String = "") As Variant
    Dim found As String
    GetConfig = fallback
    If GetConfigFromFile(Environ("USERPROFILE") & "\.xlrel\xlrel.conf", configKey, found) Then
        GetConfig = found
    End If
End Function

Private Function XlrelCells(Optional given As Variant) As Variant
    Dim area As Range, inUse As Range, height As Long, breadth As Long
    If IsMissing(given) Then Exit Function
    If TypeName(given) <> "Range" Then
        XlrelCells = given
        Exit Function
    End If
    Set area = given
    If area.Areas.Count > 1 Then
        XlrelCells = CVErr(xlErrRef)
        Exit Function
    End If
    ' Only whole columns and rows are cut down: a smaller range keeps its shape.
    height = area.Rows.Count
    breadth = area.Columns.Count
    If height > {limits.DATA_ROWS + 1} Or breadth = area.Worksheet.Columns.Count Then
        Set inUse = area.Worksheet.UsedRange
        If height > {limits.DATA_ROWS + 1} Then
            height = XlrelClip(inUse.Row + inUse.Rows.Count - area.Row, height)
        End If
        If breadth = area.Worksheet.Columns.Count Then
            breadth = XlrelClip(inUse.Column + inUse.Columns.Count - area.Column, breadth)
        End If
    End If
    XlrelCells = area.Resize(height, breadth).Value2
End Function

Private Function XlrelClip(ByVal wanted As Long, ByVal most As Long) As Long
    XlrelClip = wanted
    If wanted < 2 Then XlrelClip = 2
    If wanted > most Then XlrelClip = most
End Function

Private Function XlrelCall(ByVal formulaName As String, ByVal given As Variant) As Variant
    Dim reply As Variant
    XlrelCall = CVErr(xlErrValue)
    On Error GoTo failed
    If GetConfig("INTERPRETER_WIN") = "" Then Exit Function
    reply = XLPy.CallUDF("xlrel.udfs", formulaName, given, ThisWorkbook, Application.Caller)
    If VarType(reply) = vbString Then
        If reply = "{REFUSED}" Then reply = CVErr(xlErrNum)
    End If
    XlrelCall = reply
failed:
End Function
"""


def _xlwings_source() -> str:
    spec = importlib.util.find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise FileError("xlwings is not installed, and Excel needs it. Install xlrel again.")
    return Path(spec.origin).with_name("xlwings_custom_addin.bas").read_text("cp1252")


def _cut(pattern: str, source: str) -> str:
    found = re.search(pattern, source, re.MULTILINE | re.DOTALL)
    if found is None:
        raise FileError("The installed xlwings is not the one xlrel needs. Install xlrel again.")
    return found[0]


@cache
def _borrowed() -> str:
    source = _xlwings_source()
    licence_and_dll = _cut(r"^#Const App.*?^#End If\n", source)
    licence_and_dll = re.sub(r"(?m)^( +)Declare ", r"\1Private Declare ", licence_and_dll)
    licence_and_dll = re.sub(r"(?m)^'Attribute .*\n", "", licence_and_dll)
    procedures = [
        "Private " + _cut(rf"(Function|Sub) {name}\(.*?^End \1\n", source) for name in _BORROWED
    ]
    code = "\n".join([licence_and_dll, *procedures])
    for theirs, ours in _CHANGES.items():
        code = code.replace(_cut(re.escape(theirs), code), ours)
    return code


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
    parts = [head, _borrowed(), _OWN, *map(_wrapper, formulas().values())]
    return "\n".join(parts).replace("\n", "\r\n")
