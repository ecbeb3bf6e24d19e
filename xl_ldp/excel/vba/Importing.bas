' Import data, and Read again. The reader's questions are answered on the sheet Reading.
Option Explicit
Option Private Module

Private Const DATA_FILES As String = "Data files,*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xls;*.xlsb;*.ods"

Private reading As Boolean ' a large file, which the timer follows

Public Sub ImportData()
    Dim chosen As String, book As Workbook
    RefuseWhileReading
    Set book = ActiveWorkbook
    chosen = ChosenFile("Import default histories")
    If chosen <> "" Then Proceed AskImport("begin", Array(chosen)), book
End Sub

' Into a new workbook, so that this one stays as it is whatever happens.
Public Sub ReadAgain(ByVal book As Workbook)
    Dim found As Variant, chosen As String, noBook As Workbook
    RefuseWhileReading
    found = AskImport("data_file", Array(Contents(book), book.Path))
    chosen = found(1)
    If chosen = "" Then chosen = ChosenFile("Where is " & found(0) & "?")
    If chosen <> "" Then Proceed AskImport("begin_again", Array(Contents(book), chosen)), noBook
End Sub

' A master scale or a benchmark, with the workbook's inputs, into a new workbook.
Public Sub AddTo(ByVal book As Workbook, ByVal what As String)
    Dim chosen As String, noBook As Workbook
    RefuseWhileReading
    chosen = ChosenFile("Import a " & what)
    If chosen <> "" Then Proceed AskImport("begin_adding", Array(Contents(book), chosen, what)), noBook
End Sub

' Without a dialog, into the active workbook.
Public Sub ImportFile(ByVal source As String)
    EnterUnasked AskImport("begin", Array(source))
End Sub

' Without a dialog. The new workbook is then the active one.
Public Sub ReadFileAgain(ByVal book As Workbook, ByVal source As String)
    EnterUnasked AskImport("begin_again", Array(Contents(book), source))
End Sub

Private Sub EnterUnasked(ByVal state As Variant)
    If state(0) <> "read" Then Refuse state(1)
    EnterData ActiveWorkbook
End Sub

' Empty if the user cancels.
Public Function ChosenFile(ByVal title As String) As String
    Dim chosen As Variant
    chosen = Application.GetOpenFilename(DATA_FILES, , title)
    If VarType(chosen) <> vbString Then Exit Function
    If IsOnWeb(chosen) Then chosen = Downloaded(chosen)
    ChosenFile = chosen
End Function

Private Sub Proceed(ByVal state As Variant, ByVal book As Workbook)
    If state(0) <> "wait" Then
        If MsgBox(state(1), vbYesNo + vbQuestion, "xl-ldp") = vbYes Then EnterData book Else GiveUp
    ElseIf IsFollowing() Then ' there is one timer, and one Cancel
        GiveUp
        Refuse "A run is going. Import this large file when it has ended."
    Else
        Application.StatusBar = "xl-ldp: " & state(1)
        Schedule
        reading = True
    End If
End Sub

Private Sub GiveUp()
    AskImport "end", Array()
    AskBook "tidy", Array()
End Sub

Public Function IsReading() As Boolean
    IsReading = reading
End Function

Public Sub RefuseWhileReading()
    If reading Then Refuse "A file is being imported. Wait for it, or press Cancel."
End Sub

' Into a new workbook, since the user may have gone on to another.
Public Sub GoOnReading(ByVal wanted As Boolean)
    Dim cause As String, noBook As Workbook
    On Error GoTo Failed
    reading = False
    If wanted Then
        Proceed AskImport("poll", Array()), noBook
    Else
        GiveUp
        Tell "The import was cancelled."
    End If
    Exit Sub
Failed:
    cause = Err.Description
    RestoreExcel
    Warn cause
End Sub

Private Sub EnterData(ByVal book As Workbook)
    Dim listed As Variant, i As Long
    listed = AskImport("tables", Array())
    If AwaitsData(book, listed) Then
        QuietExcel
        For i = 0 To UBound(listed, 1)
            MakeRoom NamedCells(book, listed(i, 0)), listed(i, 2)
            FillInputs NamedCells(book, listed(i, 0)), AskImport("table", Array(listed(i, 0)))
        Next i
        RestoreExcel
        AskBook "tidy", Array()
    Else
        AddFrom AskImport("new_workbook", Array()), book
    End If
    NamedCells(book, AskImport("table_to_show", Array())).Worksheet.Activate
End Sub

' Only empty tables are filled, so an import never overwrites anything.
Private Function AwaitsData(ByVal book As Workbook, ByRef listed As Variant) As Boolean
    Dim inputs As Range, i As Long
    If UBound(listed, 1) < 0 Then Exit Function
    If Not IsEmptyTable(NamedCells(book, "ldp_histories")) Then Exit Function
    For i = 0 To UBound(listed, 1)
        Set inputs = NamedCells(book, listed(i, 0))
        If Not IsEmptyTable(inputs) Then Exit Function
        If inputs.Worksheet.ProtectContents Or inputs.Columns.Count <> listed(i, 1) Then Exit Function
    Next i
    AwaitsData = True
End Function

Private Function IsEmptyTable(ByVal inputs As Range) As Boolean
    If inputs Is Nothing Then Exit Function
    IsEmptyTable = WorksheetFunction.CountA(UsedPart(inputs)) = WorksheetFunction.CountA(inputs.Resize(1))
End Function

' The tables of the sheet Reading stand one under another. Rows that are inserted above a table's
' last row, which is the gap below it, join its name and take the look of the row above them.
Private Sub MakeRoom(ByVal target As Range, ByVal rowCount As Long)
    Dim missing As Long
    missing = rowCount + 2 - target.Rows.Count ' with a spare row, and the gap
    If missing <= 0 Then Exit Sub
    Application.CutCopyMode = False ' or Insert would paste what the user has copied
    target.Cells(target.Rows.Count, 1).Resize(missing).EntireRow.Insert
End Sub

Private Sub FillInputs(ByVal target As Range, ByRef typed As Variant)
    Fill target, typed
    On Error Resume Next ' a row's height, or a hidden sheet, is no reason to give up
    target.Worksheet.Visible = xlSheetVisible
    target.Resize(UBound(typed, 1) + 1).EntireRow.AutoFit
End Sub

' The path of a scratch copy.
Private Function Downloaded(ByVal webAddress As String) As String
    Dim fileName As String, remote As Workbook, cause As String
    fileName = AskBook("workbook_name", Array(webAddress))
    For Each remote In Workbooks ' opening it again would drop its unsaved changes
        If LCase$(remote.Name) = LCase$(fileName) Then Refuse "Close " & fileName & ", and then import it."
    Next remote
    Downloaded = AskBook("scratch_path", Array(fileName))
    QuietExcel
    Set remote = Workbooks.Open(webAddress, 0, True)
    On Error Resume Next
    remote.SaveCopyAs Downloaded
    cause = Err.Description
    On Error GoTo 0
    remote.Close False
    RestoreExcel
    If cause <> "" Then Refuse fileName & " could not be copied. Download it, and import that copy. " & cause
End Function
