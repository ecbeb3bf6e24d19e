' A copy for the supervisor: no macros, and no formula that needs the add-in.
Option Explicit
Option Private Module

Public Sub SaveReport(ByVal book As Workbook)
    Dim status As Range, chosen As Variant, duplicate As Workbook, finished As String, cause As String
    Set status = NamedCells(book, "ldp_status")
    If status Is Nothing Then Refuse "This is not an xl-ldp workbook. Start from New workbook."
    CalculateOurSheets book
    If Left$(status.Text, 13) <> "Results match" Then
        If Not Confirmed(status.Text & vbLf & vbLf & "Save a report anyway?") Then Exit Sub
    End If
    chosen = Application.GetSaveAsFilename("PD report.xlsx", "Excel workbook,*.xlsx", , "Save report")
    If VarType(chosen) <> vbString Then Exit Sub
    If AskBook("check_report", Array(chosen, book.FullName)) Then
        If Not Confirmed(chosen & " exists. Replace it?") Then Exit Sub
    End If
    finished = AskBook("scratch_path", Array("xl-ldp report.xlsx"))

    On Error GoTo Failed
    QuietExcel
    OpenCopy book, duplicate
    FreezeFormulas book, duplicate
    ' Excel saves the mode of calculation in the file, and a reader needs the checks to be live.
    Application.Calculation = xlCalculationAutomatic
    duplicate.SaveAs finished, xlOpenXMLWorkbook
    duplicate.Close False
    Set duplicate = Nothing
    RestoreExcel
    AskBook "place_report", Array(finished, chosen)
    AskBook "tidy", Array()
    Tell "The report is saved as " & chosen & "."
    Exit Sub
Failed:
    cause = Err.Description
    If Not duplicate Is Nothing Then duplicate.Close False
    AskBook "tidy", Array()
    Refuse "The report was not saved. " & cause
End Sub

Private Sub OpenCopy(ByVal book As Workbook, ByRef duplicate As Workbook)
    Dim extension As String, scratchFile As String
    extension = ".xlsx"
    If book.Path <> "" Then extension = Mid$(book.Name, InStrRev(book.Name, "."))
    scratchFile = AskBook("scratch_path", Array("xl-ldp copy" & extension))
    book.SaveCopyAs scratchFile
    Set duplicate = Workbooks.Open(scratchFile, 0)
End Sub

' The values come from the original, where they are certain to be calculated.
Private Sub FreezeFormulas(ByVal book As Workbook, ByVal duplicate As Workbook)
    Dim original As Worksheet, found As Variant, i As Long, source As Range, target As Range
    For Each original In book.Worksheets
        found = AskBook("addin_calls", Array(original.UsedRange.Formula))
        For i = 2 To UBound(found, 1)
            If original.UsedRange.Cells(found(i, 0), found(i, 1)).HasFormula Then
                If original.ProtectContents Then Refuse "Unprotect the sheet " & original.Name & ", whose LDP formulas must become values."
                Set source = WholeResult(original.UsedRange.Cells(found(i, 0), found(i, 1)))
                Set target = duplicate.Worksheets(original.Name).Range(source.Address)
                target.ClearContents
                Fill target, AsTyped(source, False)
            End If
        Next i
    Next original
End Sub
