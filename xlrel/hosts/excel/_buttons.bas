Private Function XlrelServer(ByVal title As String) As Object
    XlrelPause = 0
    Set XlrelServer = XLPy()
    If XlrelServer Is Nothing Then MsgBox "{no_python}", vbExclamation, title
End Function

' Python reads the file, which must not leave out what is on the screen.
Private Function XlrelSaved(ByVal book As Object, ByVal title As String) As Boolean
    If book.Path = "" Then
        MsgBox "Save this workbook first, then click " & title & " again.", vbInformation, title
    ElseIf book.Saved Then
        XlrelSaved = True
    ElseIf book.ReadOnly Then
        XlrelSaved = (MsgBox("This workbook is read-only, so xlrel will leave out any changes that you have made. Go on all the same?", vbOKCancel + vbExclamation, title) = vbOK)
    ElseIf MsgBox("xlrel reads the saved workbook. Save it now?", vbOKCancel + vbQuestion, title) = vbOK Then
        book.Save
        XlrelSaved = True
    End If
End Function

' Nothing, unless the workbook is a register.
Private Function XlrelLotCell(ByVal book As Object) As Object
    On Error Resume Next
    Set XlrelLotCell = book.Names("{chosen_lot}").RefersToRange
End Function

' A message, and then the files to open. A workbook in OneDrive or SharePoint has an address in
' place of a path, so Python reads a copy and writes in Documents.
Private Function XlrelAsk(ByVal server As Object, ByVal action As String, ByVal book As Object, ByVal chosen As Variant) As Variant
    Dim files As Object, scratch As String
    If book Is Nothing Then
        XlrelAsk = server.CallUDF("xlrel.udfs", "_press", Array(action, "", chosen, False))
    ElseIf InStr(book.FullName, "://") = 0 Then
        XlrelAsk = server.CallUDF("xlrel.udfs", "_press", Array(action, book.FullName, chosen, False))
    Else
        Set files = CreateObject("Scripting.FileSystemObject")
        scratch = XlrelExpanded("%TEMP%\") & files.GetTempName()
        files.CreateFolder scratch
        book.SaveCopyAs scratch & "\" & book.Name
        XlrelAsk = server.CallUDF("xlrel.udfs", "_press", Array(action, scratch & "\" & book.Name, chosen, True))
        files.DeleteFolder scratch
    End If
End Function

Private Sub XlrelWrite(ByVal book As Object, ByVal action As String, ByVal needs As String, ByVal title As String)
    Dim server As Object, chosen As Variant, reply As Variant, choice As Long, i As Long
    If needs = "file" Then
        chosen = Application.GetOpenFilename("Spreadsheets,{readable},All files,*.*", 1, "Choose the file to import")
        If VarType(chosen) <> vbString Then Exit Sub
        choice = vbNo
        If Not XlrelLotCell(book) Is Nothing Then choice = MsgBox("Add its rows to a copy of this register?" & vbLf & vbLf & "Yes: a copy of this register gets the new rows." & vbLf & "No: the file becomes a new register.", vbYesNoCancel + vbQuestion, title)
        If choice = vbCancel Then Exit Sub
        If choice = vbNo Then Set book = Nothing
    ElseIf book Is Nothing Then
        MsgBox "Open a register first, then click " & title & " again.", vbInformation, title
        Exit Sub
    ElseIf needs = "lot" Then
        If Not XlrelLotCell(book) Is Nothing Then chosen = XlrelLotCell(book).Value2
    End If
    If Not book Is Nothing Then
        If Not XlrelSaved(book, title) Then Exit Sub
    End If
    Set server = XlrelServer(title)
    If server Is Nothing Then Exit Sub
    reply = XlrelAsk(server, action, book, chosen)
    For i = 1 To UBound(reply)
        If reply(i) <> "" Then Application.Workbooks.Open reply(i)
    Next
    If reply(0) <> "" Then MsgBox reply(0), vbInformation, title
End Sub

' The first cell with an error among those that a reference in the formula of a cell stands for.
Private Function XlrelFirstError(ByVal cell As Object, ByVal reference As String) As Object
    Dim area As Object, other As Object
    On Error GoTo finished
    Set area = cell.Worksheet.Evaluate(reference)
    For Each other In Application.Intersect(area, area.Worksheet.UsedRange).Cells
        If IsError(other.Value2) Then
            Set XlrelFirstError = other
            Exit Function
        End If
    Next
finished:
End Function

' All the cells that the formula of a cell fills. Only an Excel that spills knows SpillParent.
Private Function XlrelFilled(ByVal cell As Object) As Object
    Set XlrelFilled = cell
    If cell.HasArray Then Set XlrelFilled = cell.CurrentArray
    On Error GoTo finished
    If cell.HasSpill Then Set XlrelFilled = cell.SpillParent.SpillingToRange
finished:
End Function

' Python listens while the cell is calculated again. It replies with its words and, if the error
' may come from another cell, with the references in the formula.
Private Sub XlrelExplainCell(ByVal cell As Object, ByVal title As String)
    Dim server As Object, area As Object, source As Object, reply As Variant
    Dim place As String, hop As Long, i As Long
    If cell Is Nothing Then Exit Sub
    Set server = XlrelServer(title)
    If server Is Nothing Then Exit Sub
    For hop = 1 To 50
        Set area = XlrelFilled(cell)
        server.CallUDF "xlrel.udfs", "_listen", Array(False)
        area.Calculate
        reply = server.CallUDF("xlrel.udfs", "_explain", Array(area.Cells(1, 1).Formula, cell.Value2, area.Rows.Count, area.Columns.Count, place))
        Set source = Nothing
        For i = 1 To UBound(reply)
            If source Is Nothing And reply(i) <> "" Then Set source = XlrelFirstError(cell, reply(i))
        Next
        If source Is Nothing Then Exit For
        Set cell = source
        place = "cell " & cell.Address(False, False) & " of " & cell.Worksheet.Name
    Next
    MsgBox reply(0), vbInformation, title
End Sub

Private Sub XlrelPress(ByVal book As Object, ByVal action As String, ByVal needs As String, ByVal title As String)
    On Error GoTo failed
    If needs = "cell" Then
        XlrelExplainCell Application.ActiveCell, title
    Else
        XlrelWrite book, action, needs, title
    End If
    Exit Sub
failed:
    MsgBox title & " could not finish. " & Err.Description, vbExclamation, title
End Sub
