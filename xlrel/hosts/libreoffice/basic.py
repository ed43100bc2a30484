"""The Basic modules that make the bare formula names resolve in Calc."""

from xml.sax.saxutils import escape

from xlrel.formulas.registry import Formula, formulas
from xlrel.hosts.libreoffice import toolbar

MODULE = "xlrel_formulas"
SCRIPT = "xlrel_bridge.py"
_REGISTER_MODULE, _BY_RANGES = "xlrel_register", "REGISTER_VIEW"

_TOP = """REM Written by "xlrel install" and removed by "xlrel uninstall". Do not edit.
Option Explicit
"""
_SHARED = f"""Private XlrelScripts As Object
Private XlrelScript As Object

Private Function XlrelBridge(routine As String)
    Dim factory
    factory = GetDefaultContext().getValueByName( _
        "/singletons/com.sun.star.script.provider.theMasterScriptProviderFactory")
    XlrelBridge = factory.createScriptProvider("").getScript( _
        "vnd.sun.star.script:{SCRIPT}$" & routine & "?language=Python&location=user")
End Function

Function XlrelCall(formulaName As String, cells)
    Dim reply, script
    REM Calc shows an array of three dimensions as #VALUE!; CVErr would show as text.
    Dim noAnswer(0, 0, 0)
    XlrelCall = noAnswer
    On Error GoTo failed
    If IsNull(XlrelScripts) Then XlrelScripts = XlrelBridge("_script")
    If IsNull(XlrelScript) Then XlrelScript = XlrelScripts.invoke(Array(), Array(), Array())
    script = XlrelScript
    REM Reading a range may calculate other formulas, and Calc crashes if they use the same object.
    If formulaName = "{_BY_RANGES}" Then script = XlrelScripts.invoke(Array(), Array(), Array())
    reply = script.invoke(Array(formulaName, cells), Array(), Array())
    If Not IsEmpty(reply) Then XlrelCall = reply
failed:
End Function

Private Sub XlrelPress(action As String)
    On Error GoTo failed
    XlrelBridge("_press").invoke(Array(action, ThisComponent), Array(), Array())
    Exit Sub
failed:
    MsgBox "xlrel could not finish. Run xlrel doctor, or ask IT to." & Chr(10) & Chr(10) _
        & Left(Error$, 400), MB_ICONEXCLAMATION, "xlrel"
End Sub
"""
_AS_VALUE = "    If Not IsMissing(a{0}) Then cells({0}) = a{0}"
# With this option Calc gives a function its ranges as objects, which the bridge reads in one step.
# Without it, Calc makes a Basic variable of every cell, which is slow for a full register. Other
# formulas keep to that way, in which an error value in an argument is passed on without a call.
_WITH_RANGES = """Option VBASupport 1

REM A dot after an argument's name would make Basic refuse a number or a text for that argument.
Private Function XlrelCells(given As Object)
    Set XlrelCells = given.CellRange
End Function
"""
_AS_RANGE = """    If IsObject(a{0}) Then
        Set cells({0}) = XlrelCells(a{0})
    ElseIf Not IsMissing(a{0}) Then
        cells({0}) = a{0}
    End If"""


def _wrapper(formula: Formula, taken: str = _AS_VALUE) -> str:
    # One more than the formula takes, since Basic would drop a surplus argument in silence.
    count = len(formula.arguments) + 1
    parameters = ", ".join(f"Optional a{i}" for i in range(count))
    return "\n".join(
        [
            f"REM {formula.usage}: {formula.summary}",
            f"Function {formula.name}({parameters})",
            # Basic would otherwise handle keys in the middle of a calculation, and Calc lose them.
            "    EnableReschedule False",
            f"    Dim cells({count - 1})",
            *map(taken.format, range(count)),
            f'    {formula.name} = XlrelCall("{formula.name}", cells)',
            "End Function\n",
        ]
    )


def _file(module: str, *parts: str) -> bytes:
    source = escape("\n".join([_TOP, *parts]))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{module}" script:language="StarBasic">{source}</script:module>\n'
    ).encode()


def module_file() -> bytes:
    plain = (formula for name, formula in formulas().items() if name != _BY_RANGES)
    return _file(MODULE, _SHARED, toolbar.BASIC, *map(_wrapper, plain))


def _register_file() -> bytes:
    return _file(_REGISTER_MODULE, _WITH_RANGES, _wrapper(formulas()[_BY_RANGES], _AS_RANGE))


_FILES = {MODULE: module_file, _REGISTER_MODULE: _register_file}
