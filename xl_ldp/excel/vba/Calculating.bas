' Stands between the LDP_ wrappers and Python: cells in, values or real errors out.
Option Explicit
Option Private Module

Private Const OMITTED As Long = -2147352572 ' xlwings' code for an argument that was left out
Private Const MOST_CELLS As Long = 3000000
Private Const MOST_REASONS As Long = 5000

Private reasons As Collection
Private explaining As Boolean
Private firstReason As String
Private askedRow As Long, askedColumn As Long ' the cell of a spill that is being explained

Public Function Given(Optional ByRef argument As Variant) As Variant
    If IsMissing(argument) Then
        Given = OMITTED
    ElseIf IsObject(argument) Then
        Set Given = argument
    Else
        Given = argument
    End If
End Function

Public Function Answer(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim i As Long, values As Variant, result As Variant
    On Error GoTo Failed
    values = Array()
    If UBound(arguments) >= 0 Then ReDim values(0 To UBound(arguments))
    For i = 0 To UBound(arguments)
        values(i) = ValuesOf(arguments(i))
    Next i
    result = Calculated(functionName, values)
    If IsArray(result) Then
        MarkErrors result
        Answer = result
    Else
        If IsError(AsShown(result)) Then Remember ReasonIn(result)
        Answer = AsShown(result)
    End If
    Exit Function
Failed:
    Remember Err.Description
    Answer = CVErr(xlErrValue)
End Function

Private Function ValuesOf(ByRef argument As Variant) As Variant
    Dim part As Range
    If Not IsObject(argument) Then
        ValuesOf = argument
        Exit Function
    End If
    Set part = argument
    If part.Areas.Count > 1 Then Refuse "An argument is several separate ranges. Give one block of cells."
    Set part = UsedPart(part)
    If CellCount(part) > MOST_CELLS Then Refuse "A range has over 3 million cells. Select the history alone."
    ValuesOf = ForPython(part)
End Function

' Python sends an error as its name or number, and then the reason: "#NUM! why" or "#2045! why".
Private Function AsShown(ByRef sent As Variant) As Variant
    Dim word As String
    AsShown = sent
    If VarType(sent) <> vbString Then Exit Function
    word = Left$(sent, InStr(sent & " ", " ") - 1)
    Select Case word
        Case "#NULL!": AsShown = CVErr(xlErrNull)
        Case "#DIV/0!": AsShown = CVErr(xlErrDiv0)
        Case "#VALUE!": AsShown = CVErr(xlErrValue)
        Case "#REF!": AsShown = CVErr(xlErrRef)
        Case "#NAME?": AsShown = CVErr(xlErrName)
        Case "#NUM!": AsShown = CVErr(xlErrNum)
        Case "#N/A": AsShown = CVErr(xlErrNA)
        Case Else
            If word Like "[#]20##!" Then AsShown = CVErr(CLng(Mid$(word, 2, 4)))
    End Select
End Function

Private Function ReasonIn(ByVal sent As String) As String
    ReasonIn = Mid$(sent, InStr(sent & " ", " ") + 1)
    If ReasonIn = "" Then ReasonIn = UsualReason(CStr(AsShown(sent)))
End Function

' A single row arrives with one dimension. The reason is that of the cell asked about, or the first.
' A bare #N/A, a figure that is not identified, does not explain a formula that uses another.
Private Sub MarkErrors(ByRef result As Variant)
    Dim r As Long, c As Long, lastRow As Long, lastColumn As Long
    Dim hasRows As Boolean, isAsked As Boolean, sent As Variant, shown As Variant, reason As String
    hasRows = IsTable(result)
    If hasRows Then lastRow = UBound(result, 1)
    If hasRows Then lastColumn = UBound(result, 2) Else lastColumn = UBound(result)
    For r = 0 To lastRow
        For c = 0 To lastColumn
            If hasRows Then sent = result(r, c) Else sent = result(c)
            shown = AsShown(sent)
            If IsError(shown) Then
                If hasRows Then result(r, c) = shown Else result(c) = shown
                isAsked = explaining And r = askedRow And c = askedColumn
                If isAsked Or (reason = "" And sent <> "#N/A") Then reason = ReasonIn(sent)
            End If
        Next c
    Next r
    If reason <> "" Then Remember reason
End Sub

Private Function KeyOf(ByVal target As Range) As String
    KeyOf = target.Cells(1, 1).Address(External:=True) & target.Cells(1, 1).Formula
End Function

Private Sub Remember(ByVal reason As String)
    If explaining Then
        If firstReason = "" Then firstReason = reason
        Exit Sub
    End If
    If reasons Is Nothing Then Set reasons = New Collection
    If reasons.Count >= MOST_REASONS Then Set reasons = New Collection
    On Error Resume Next
    reasons.Remove KeyOf(CallingCell())
    reasons.Add reason, KeyOf(CallingCell())
End Sub

' Calculates the formula again, so that it also works in a workbook that was just opened. What
' was remembered serves for the formulas that Evaluate cannot take, such as very long ones,
' and for R1C1 mode, in which it would take C2:C9 for eight columns.
Public Function Explanation(ByRef argument As Variant) As String
    Dim target As Range, corner As Range, content As String, again As Variant, defined As Name
    If explaining Then Exit Function
    If Not IsObject(argument) Then
        Explanation = "Give LDP_WHY a reference to the cell that shows the error."
        Exit Function
    End If
    Set target = argument.Cells(1, 1)
    If Not IsError(target.Value2) Then
        Explanation = "That cell shows no error."
        Exit Function
    End If
    Set corner = WholeResult(target).Cells(1, 1)
    content = corner.Formula
    askedRow = target.Row - corner.Row
    askedColumn = target.Column - corner.Column
    If InStr(1, content, "LDP_", vbTextCompare) = 0 Then
        Explanation = "That cell holds no LDP formula. Look at the cells that it refers to."
        Exit Function
    End If
    For Each defined In target.Worksheet.Parent.Names ' as ldp_summary does in workbooks of format 1
        If LCase$(defined.Name) Like "ldp_*" And InStr(1, content, defined.Name & "(", vbTextCompare) > 0 Then
            Explanation = "This workbook's name " & defined.Name & " hides the function. Use the formula in another workbook."
            Exit Function
        End If
    Next defined
    On Error Resume Next
    firstReason = ""
    explaining = True
    again = target.Value2
    If Application.ReferenceStyle = xlA1 Then again = target.Worksheet.Evaluate(content)
    explaining = False
    If firstReason = "" And IsError(again) Then firstReason = reasons.Item(KeyOf(corner))
    On Error GoTo 0
    If firstReason = "" Then firstReason = UsualReason(CStr(target.Value2))
    Explanation = firstReason
End Function

Private Function UsualReason(ByVal shown As String) As String
    If shown = CStr(CVErr(xlErrNA)) Then
        UsualReason = "The data do not identify this figure, or the array has more cells than figures."
    ElseIf shown = CStr(CVErr(xlErrName)) Then
        UsualReason = "Excel does not know a name in the formula. Check its spelling, or press Repair links."
    ElseIf Right$(shown, 4) = "2045" Then
        UsualReason = "The result has no room to spill. Clear the cells below and beside it."
    Else
        UsualReason = "No cause is known. Check the number of arguments, then press F2 and Enter in that cell."
    End If
End Function
