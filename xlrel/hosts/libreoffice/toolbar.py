"""Calc's Make report button. An .xlsx holds no macro, so it stands on a toolbar of its own."""

MACRO = "XlrelMakeReport"
SCRIPT = "xlrel_reporter.py"
# Calc shows every file in this folder whose name starts like this.
FILE = "user/config/soffice.cfg/modules/scalc/toolbar/custom_toolbar_xlrel.xml"

BASIC = f"""
Sub {MACRO}()
    Const title = "Make report"
    Dim book, question As String, reply
    On Error GoTo failed
    book = ThisComponent
    If Left(book.getURL(), 5) <> "file:" Then
        MsgBox "Save this workbook in a folder first, then click Make report again.", 64, title
        Exit Sub
    End If
    REM A toolbar does not end the typing in a cell, and that last result must count.
    createUnoService("com.sun.star.frame.DispatchHelper").executeDispatch( _
        book.CurrentController.Frame, ".uno:AcceptFormula", "", 0, Array())
    If book.isModified() Then
        question = "The report is made from the saved workbook. Save it now?"
        If book.isReadonly() Then question = "This workbook is read-only, so the report will " _
            & "leave out any changes that you have made. Make it all the same?"
        If MsgBox(question, MB_OKCANCEL + MB_ICONQUESTION, title) <> IDOK Then Exit Sub
        If Not book.isReadonly() Then book.store()
    End If
    reply = GetDefaultContext().getValueByName( _
        "/singletons/com.sun.star.script.provider.theMasterScriptProviderFactory" _
        ).createScriptProvider("").getScript( _
        "vnd.sun.star.script:{SCRIPT}$make_report?language=Python&location=user" _
        ).invoke(Array(book.getURL()), Array(), Array())
    If reply(0) = "" Then
        MsgBox reply(1), MB_ICONEXCLAMATION, title
    Else
        StarDesktop.loadComponentFromURL(reply(0), "_blank", 0, Array())
    End If
    Exit Sub
failed:
    MsgBox "The report could not be made or opened. " & Error$, MB_ICONEXCLAMATION, title
End Sub
"""


def definition(module: str) -> bytes:
    link = f"vnd.sun.star.script:Standard.{module}.{MACRO}?language=Basic&amp;location=application"
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<toolbar:toolbar xmlns:toolbar="http://openoffice.org/2001/toolbar" '
        'xmlns:xlink="http://www.w3.org/1999/xlink" toolbar:uiname="xlrel">\n'
        f' <toolbar:toolbaritem xlink:href="{link}" toolbar:text="Make report"/>\n'
        "</toolbar:toolbar>\n"
    ).encode()
