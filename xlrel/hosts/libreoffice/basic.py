"""The Basic module that makes the bare formula names resolve in Calc."""

from xml.sax.saxutils import escape

from xlrel.formulas.registry import Formula, formulas
from xlrel.hosts.libreoffice import toolbar

MODULE = "xlrel_formulas"
SCRIPT = "xlrel_bridge.py"

_SHARED = f"""REM Written by "xlrel install" and removed by "xlrel uninstall". Do not edit.
Option Explicit

Private XlrelScript As Object

Private Function XlrelBridge(routine As String)
    Dim factory
    factory = GetDefaultContext().getValueByName( _
        "/singletons/com.sun.star.script.provider.theMasterScriptProviderFactory")
    XlrelBridge = factory.createScriptProvider("").getScript( _
        "vnd.sun.star.script:{SCRIPT}$" & routine & "?language=Python&location=user")
End Function

Private Function XlrelCall(formulaName As String, cells)
    Dim reply
    REM Calc shows an array of three dimensions as #VALUE!; CVErr would show as text.
    Dim noAnswer(0, 0, 0)
    XlrelCall = noAnswer
    On Error GoTo failed
    If IsNull(XlrelScript) Then
        XlrelScript = XlrelBridge("_script").invoke(Array(), Array(), Array())
    End If
    reply = XlrelScript.invoke(Array(formulaName, cells), Array(), Array())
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


def _wrapper(formula: Formula) -> str:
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
            *(f"    If Not IsMissing(a{i}) Then cells({i}) = a{i}" for i in range(count)),
            f'    {formula.name} = XlrelCall("{formula.name}", cells)',
            "End Function\n",
        ]
    )


def module_file() -> bytes:
    source = "\n".join([_SHARED, toolbar.BASIC, *map(_wrapper, formulas().values())])
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{MODULE}" script:language="StarBasic">{escape(source)}</script:module>\n'
    ).encode()
