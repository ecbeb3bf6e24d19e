' New workbooks and sheets, imports, and links to the add-in.
Option Explicit
Option Private Module

Private Const DATA_FILES As String = "Data files,*.csv;*.tsv;*.txt;*.xlsx;*.xlsm;*.xls;*.xlsb;*.ods"

' As a template, so that the new workbook has no file until the user saves it.
Private Sub AddFrom(ByVal scratchFile As String, ByRef book As Workbook)
    Set book = Workbooks.Add(scratchFile)
    AskBook "tidy", Array()
End Sub

Public Sub NewWorkbook(ByVal example As String)
    Dim book As Workbook
    AddFrom AskBook("template", Array(example)), book
    NamedCells(book, "ldp_histories").Worksheet.Activate
End Sub

Public Sub ImportData()
    Dim chosen As Variant, imported As Variant, book As Workbook
    chosen = Application.GetOpenFilename(DATA_FILES, , "Import default histories")
    If VarType(chosen) <> vbString Then Exit Sub
    imported = AskBook("import_file", Array(chosen))
    If AwaitsData(ActiveWorkbook) Then
        Set book = ActiveWorkbook
        AskBook "tidy", Array()
        Fill NamedCells(book, "ldp_histories"), AskBook("import_cells", Array(chosen))
    Else
        AddFrom imported(0), book
    End If
    NamedCells(book, "ldp_histories").Worksheet.Activate
    Tell "Please check what was read:" & vbLf & vbLf & imported(1)
End Sub

' Only an empty template is filled, so an import never overwrites anything.
Private Function AwaitsData(ByVal book As Workbook) As Boolean
    Dim inputs As Range
    Set inputs = NamedCells(book, "ldp_histories")
    If inputs Is Nothing Then Exit Function
    If inputs.Worksheet.ProtectContents Or inputs.Columns.Count <> 6 Then Exit Function
    AwaitsData = WorksheetFunction.CountA(UsedPart(inputs)) = WorksheetFunction.CountA(inputs.Resize(1))
End Function

Public Sub OpenSheet(ByVal kind As String, ByRef book As Workbook)
    AddFrom AskBook("sheet_file", Array(kind)), book
End Sub

Private Sub EnterFormulas(ByVal kind As String, ByVal target As Worksheet)
    Dim listed As Variant, i As Long
    listed = AskBook("sheet_formulas", Array(kind))
    For i = 0 To UBound(listed, 1)
        EnterFormula target.Range(listed(i, 0)), listed(i, 1)
    Next i
    target.Calculate
    target.Activate
End Sub

' As a new last sheet of the active workbook, or else in a new workbook.
Public Sub InsertExamples()
    Dim receiver As Workbook, book As Workbook
    Set receiver = ActiveWorkbook
    OpenSheet "examples", book
    If Not receiver Is Nothing Then
        If Not (receiver.ProtectStructure Or receiver.Excel8CompatibilityMode) Then
            book.Worksheets(1).Copy After:=receiver.Sheets(receiver.Sheets.Count)
            book.Close False
            receiver.Activate
        End If
    End If
    EnterFormulas "examples", ActiveSheet
End Sub

Public Sub SelfTest()
    Dim book As Workbook
    If AskRun("is_running", Array()) Then Refuse "A run is going. Start the self-test when it has ended."
    OpenSheet "self-test", book
    EnterFormulas "self-test", NamedCells(book, "ldp_self_test").Worksheet
    StartRun book, True
End Sub

' Excel saves a formula with the path of the add-in that its author had. Only such links change.
Public Sub RepairLinks(ByVal book As Workbook)
    Dim links As Variant, link As Variant, fileName As String, repaired As Boolean
    links = book.LinkSources(xlExcelLinks)
    If Not IsArray(links) Then links = Array()
    For Each link In links
        fileName = Mid$(link, InStrRev(Replace(link, "/", "\"), "\") + 1)
        If LCase$(fileName) = LCase$(ThisWorkbook.Name) And LCase$(link) <> LCase$(ThisWorkbook.FullName) Then
            book.ChangeLink link, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            repaired = True
        End If
    Next link
    Tell IIf(repaired, "The LDP formulas now use your own add-in.", "No link needed repair.")
End Sub
