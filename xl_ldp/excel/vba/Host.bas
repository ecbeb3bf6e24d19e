' Excel's dialogs and settings, and what differs between its versions.
Option Explicit
Option Private Module

Private quiet As Boolean
Private hadUpdating As Boolean, hadEvents As Boolean, hadAlerts As Boolean
Private hadCalculation As Long, hadSecurity As Long

Public Sub Tell(ByVal message As String)
    MsgBox message, vbInformation, "xl-ldp"
End Sub

Public Sub Warn(ByVal message As String)
    MsgBox message, vbExclamation, "xl-ldp"
End Sub

Public Function Confirmed(ByVal question As String) As Boolean
    Confirmed = MsgBox(question, vbYesNo + vbQuestion + vbDefaultButton2, "xl-ldp") = vbYes
End Function

' Nothing unless a formula is being calculated.
Public Function CallingCell() As Range
    On Error Resume Next
    If TypeName(Application.Caller) = "Range" Then Set CallingCell = Application.Caller
End Function

' No redrawing, calculation, prompts or other workbooks' macros until RestoreExcel.
Public Sub QuietExcel()
    If quiet Then Exit Sub
    hadUpdating = Application.ScreenUpdating
    hadEvents = Application.EnableEvents
    hadAlerts = Application.DisplayAlerts
    hadCalculation = Application.Calculation
    hadSecurity = Application.AutomationSecurity
    quiet = True
    Application.ScreenUpdating = False
    Application.EnableEvents = False
    Application.DisplayAlerts = False
    Application.Calculation = xlCalculationManual
    Application.AutomationSecurity = msoAutomationSecurityForceDisable
End Sub

Public Sub RestoreExcel()
    If Not quiet Then Exit Sub
    quiet = False
    On Error Resume Next
    Application.AutomationSecurity = hadSecurity
    Application.Calculation = hadCalculation
    Application.DisplayAlerts = hadAlerts
    Application.EnableEvents = hadEvents
    Application.ScreenUpdating = hadUpdating
End Sub

' Help in the function wizard. Some versions refuse it while the add-in is hidden.
Public Sub DescribeFunctions()
    On Error Resume Next
    DescribeAll
    If Err.Number <> 0 Then
        ThisWorkbook.IsAddin = False
        DescribeAll
        ThisWorkbook.IsAddin = True
    End If
    ThisWorkbook.Saved = True
End Sub

' The cells are late-bound, since Excel 2016 and 2019 have no dynamic arrays.
Public Sub EnterFormula(ByVal target As Object, ByVal content As String)
    On Error Resume Next
    target.Cells(1, 1).Formula2 = content
    If Err.Number = 0 Then Exit Sub
    On Error GoTo 0
    If CellCount(target) = 1 Then target.Formula = content Else target.FormulaArray = content
End Sub

' All the cells that one formula fills.
Public Function WholeResult(ByVal target As Object) As Range
    Dim spills As Boolean
    Set WholeResult = target
    If target.HasArray Then Set WholeResult = target.CurrentArray
    On Error Resume Next
    spills = target.HasSpill
    If spills Then Set WholeResult = target.SpillParent.SpillingToRange
End Function

' A large range, such as a whole column, down to its sheet's last used cell.
Public Function UsedPart(ByVal whole As Range) As Range
    Dim used As Range, rowCount As Long, columnCount As Long
    Set UsedPart = whole
    If CellCount(whole) <= 1000 Then Exit Function
    Set used = whole.Worksheet.UsedRange
    rowCount = Within(used.Row + used.Rows.Count - whole.Row, whole.Rows.Count)
    columnCount = Within(used.Column + used.Columns.Count - whole.Column, whole.Columns.Count)
    Set UsedPart = whole.Resize(rowCount, columnCount)
End Function

' Range.Count overflows on a whole sheet.
Public Function CellCount(ByVal block As Range) As Double
    CellCount = CDbl(block.Rows.Count) * block.Columns.Count
End Function

Private Function Within(ByVal wanted As Long, ByVal most As Long) As Long
    Within = wanted
    If wanted > most Then Within = most
    If wanted < 1 Then Within = 1
End Function
