' VBA's own Environ and file statements lose every letter outside the code page, as in some user
' names. These calls and the FileSystemObject keep them.
Private Declare PtrSafe Function ExpandEnvironmentStringsW Lib "kernel32" (ByVal source As LongPtr, ByVal buffer As LongPtr, ByVal room As Long) As Long
Private Declare PtrSafe Function GetCurrentDirectoryW Lib "kernel32" (ByVal room As Long, ByVal buffer As LongPtr) As Long
Private Declare PtrSafe Function SetCurrentDirectoryW Lib "kernel32" (ByVal folder As LongPtr) As Long
Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal dll As LongPtr) As LongPtr

Private Const XlrelPathRoom As Long = 2048

Private XlrelCommand As String ' what last started Python, and so the DLL's name for it
Private XlrelFailedAt As Date
Private XlrelPause As Double ' seconds after XlrelFailedAt in which no start is tried

Private Function XlrelExpanded(ByVal pattern As String) As String
    Dim buffer As String
    buffer = String$(XlrelPathRoom, vbNullChar)
    ExpandEnvironmentStringsW StrPtr(pattern), StrPtr(buffer), XlrelPathRoom - 1
    XlrelExpanded = Left$(buffer, InStr(buffer, vbNullChar) - 1)
End Function

Private Function XlrelCurrentFolder() As String
    Dim buffer As String
    buffer = String$(XlrelPathRoom, vbNullChar)
    GetCurrentDirectoryW XlrelPathRoom - 1, StrPtr(buffer)
    XlrelCurrentFolder = Left$(buffer, InStr(buffer, vbNullChar) - 1)
End Function

' A value from the user's own settings, whose lines read "KEY","value".
Private Function GetConfig(ByVal configKey As String) As String
    Dim files As Object, stream As Object, settings As String, fields As Variant
    settings = XlrelExpanded("%USERPROFILE%\.xlrel\xlrel.conf")
    Set files = CreateObject("Scripting.FileSystemObject")
    If Not files.FileExists(settings) Then Exit Function
    Set stream = files.OpenTextFile(settings)
    Do Until stream.AtEndOfStream
        fields = Split(Replace(stream.ReadLine, """", ""), ",", 2)
        If UBound(fields) = 1 Then
            If UCase$(fields(0)) = configKey Then GetConfig = XlrelExpanded(fields(1))
        End If
    Loop
    stream.Close
End Function

' No cmd.exe stands between, so the DLL sees at once when Python fails. The DLL would garble
' a path with a dollar sign or a letter beyond ASCII: that Python is named from its own folder.
Private Function XLPyCommand() As String
    Dim python As String
    python = GetConfig("INTERPRETER_WIN")
    If python Like "*[! -#%-~]*" Then python = "." & Mid$(python, InStrRev(python, "\"))
    XLPyCommand = """" & python & """ {arguments}"
End Function

' Starts Python in its own folder, so that nothing in Excel's current folder can be run.
Private Function XlrelStarted() As Object
    Dim python As String, folder As String, before As String, dll As String, server As Variant
    On Error GoTo finished
    python = GetConfig("INTERPRETER_WIN")
    If InStr(python, "\") = 0 Then Exit Function
    folder = Left$(python, InStrRev(python, "\"))
    dll = folder & XLPyDLLName
    If LoadLibraryW(StrPtr(dll)) = 0 Then
        dll = Left$(folder, InStrRev(folder, "\", Len(folder) - 1)) & XLPyDLLName
        If LoadLibraryW(StrPtr(dll)) = 0 Then Exit Function
    End If
    XlrelCommand = XLPyCommand()
    before = XlrelCurrentFolder()
    If SetCurrentDirectoryW(StrPtr(folder)) = 0 Then Exit Function
    If XLPyDLLActivateAuto(server, XlrelCommand, 1) = 0 Then Set XlrelStarted = server
finished:
    If before <> "" Then SetCurrentDirectoryW StrPtr(before)
End Function

' The running Python, or Nothing. A failed start is not repeated for every cell of a workbook.
Private Function XLPy() As Object
    Dim server As Variant, found As Object, began As Date
    If XlrelCommand <> "" Then
        If XLPyDLLActivateAuto(server, XlrelCommand, 0) = 0 Then Set found = server
    End If
    If found Is Nothing And Abs(Now - XlrelFailedAt) * 86400 >= XlrelPause Then
        began = Now
        Set found = XlrelStarted()
        If found Is Nothing Then
            XlrelFailedAt = Now
            XlrelPause = 20 + 5 * Abs(Now - began) * 86400
        End If
    End If
    Set XLPy = found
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
    If height > {most_rows} Or breadth = area.Worksheet.Columns.Count Then
        Set inUse = area.Worksheet.UsedRange
        If height > {most_rows} Then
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

' Whether a table is the whole formula of one cell, in an Excel that will not spill it. Its first
' heading alone would look like an answer. Excel 2016 and 2019 know no Formula2.
Private Function XlrelInOneCell(ByVal formulaName As String, table As Variant) As Boolean
    Dim cell As Object, typed As String
    On Error GoTo finished
    If VarType(table(0, 0)) <> vbString Then Exit Function
    Set cell = Application.Caller
    If cell.Count > 1 Then Exit Function
    If Not UCase$(cell.Formula) Like "=" & formulaName & "(*)" Then Exit Function
    On Error Resume Next
    typed = cell.Formula2
    XlrelInOneCell = (typed = "" Or Left$(typed, 2) = "=@")
finished:
End Function

' No Excel object goes to Python: pywin32 would look it up in a cache that %TEMP% cleaners break.
Private Function XlrelCall(ByVal formulaName As String, ByVal given As Variant) As Variant
    Dim server As Object, reply As Variant
    XlrelCall = CVErr(xlErrValue)
    On Error GoTo failed
    Set server = XLPy()
    If server Is Nothing Then
        If formulaName = "XLREL_STATUS" Then XlrelCall = "NOT LIVE: {no_python} Then press Ctrl+Alt+F9."
        Exit Function
    End If
    reply = server.CallUDF("xlrel.udfs", formulaName, given)
    If VarType(reply) = vbString Then
        If reply = "{refused}" Then reply = CVErr(xlErrNum)
    ElseIf IsArray(reply) Then
        If XlrelInOneCell(formulaName, reply) Then reply(0, 0) = "TABLE: select " & (UBound(reply, 1) + 1) & " rows and " & (UBound(reply, 2) + 1) & " columns from here, press F2, then Ctrl+Shift+Enter."
    End If
    XlrelCall = reply
failed:
End Function
