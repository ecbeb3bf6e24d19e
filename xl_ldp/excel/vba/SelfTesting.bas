' Uses the buttons and every function on scratch workbooks, and keeps a record of each step.
' VBA writes that file itself, since it matters most when Python does not start.
Option Explicit
Option Private Module

' Python works on these steps in the background. The timer calls ResumeSelfTest when one has ended.
Private Const RUN_STEP As String = "Estimate, with Monte Carlo"
Private Const PDF_STEP As String = "Save PDF"
Private Const PROOF_STEP As String = "Proof"
Private Const REVIEW_STEP As String = "Yearly review"

Private tested As Workbook
Private transcript As String, doing As String, reportPdf As String
Private waiting As Boolean, unattended As Boolean

Public Sub SelfTest()
    BeginSelfTest False
End Sub

' For the command xl-ldp self-test, which watches the record. It shows no dialog.
Public Sub SelfTestUnattended()
    BeginSelfTest True
End Sub

Private Sub BeginSelfTest(ByVal withoutDialog As Boolean)
    RefuseWhileReading
    If IsFollowing() Then Refuse "A run is going. Start the self-test when it has ended."
    unattended = withoutDialog
    transcript = ""
    doing = ""
    NoteSurroundings
    On Error GoTo Failed
    BeginStep "Start Python"
    Note AskSelfTest("surroundings", Array())
    BeginStep "New workbook"
    AddFrom AskSelfTest("scratch_workbook", Array()), tested
    BeginStep "Import data"
    ImportFile AskSelfTest("data_file", Array(False))
    TryReadAgain
    BeginStep "Insert examples"
    InsertExamples
    Note AskSelfTest("judge_examples", Array(tested.ActiveSheet.UsedRange.Value2))
    BeginStep "Enter formulas"
    EnterFormulas AskSelfTest("check_formulas", Array()), NamedCells(tested, "ldp_self_test").Worksheet
    BeginStep RUN_STEP
    StartRun tested, True
    waiting = True
    Exit Sub
Failed:
    Conclude Err.Description
End Sub

Public Function SelfTestWaits() As Boolean
    SelfTestWaits = waiting
End Function

' Judges the step that has ended, and begins the next. A workbook that it made is the active one.
Public Sub ResumeSelfTest(ByVal failure As String)
    waiting = False
    On Error GoTo Failed
    If failure <> "" Then Refuse failure
    Select Case doing
        Case RUN_STEP
            NamedCells(tested, "ldp_self_test").Worksheet.Calculate
            Note AskSelfTest("judge_checks", Array(NamedCells(tested, "ldp_self_test").Value2))
            TrySaveReport
            BeginStep PDF_STEP
            reportPdf = AskSelfTest("pdf_path", Array("report"))
            StartTask "start_pdf", tested, reportPdf
        Case PDF_STEP
            Note AskSelfTest("judge_pdf", Array(reportPdf))
            BeginStep PROOF_STEP
            StartTask "start_proof", tested, ""
        Case PROOF_STEP
            JudgeProof ActiveWorkbook
            BeginStep REVIEW_STEP
            StartTask "start_review", tested, AskSelfTest("data_file", Array(True))
        Case REVIEW_STEP
            FinishWith ActiveWorkbook
            Exit Sub
    End Select
    waiting = True
    Exit Sub
Failed:
    Conclude Err.Description
End Sub

Private Sub TryReadAgain()
    Dim fresh As Workbook
    BeginStep "Read again"
    ReadFileAgain tested, AskSelfTest("data_file", Array(True))
    Set fresh = ActiveWorkbook
    Note AskSelfTest("judge_read_again", Array(Contents(tested), Contents(fresh)))
    fresh.Close False
    tested.Activate
End Sub

Private Sub TrySaveReport()
    Dim report As String
    BeginStep "Save report"
    report = AskBook("scratch_path", Array("xl-ldp self-test.xlsx"))
    SaveFrozenCopy tested, report
    Note AskSelfTest("judge_report", Array(report))
    AskBook "tidy", Array()
End Sub

' The file's cells carry Python's values. Changing a count, and changing it back, leaves Excel's own.
Private Sub JudgeProof(ByVal proof As Workbook)
    Dim firstDefaults As Range, original As Double, changedPd As Variant, finalPd As Variant
    Set firstDefaults = NamedCells(proof, "defaults").Cells(1, 1)
    original = firstDefaults.Value2
    firstDefaults.Value2 = original + 1
    changedPd = CalculatedPd(proof)
    firstDefaults.Value2 = original
    finalPd = CalculatedPd(proof)
    Note AskSelfTest("judge_proof", Array(Contents(tested, True), finalPd, changedPd, NamedCells(proof, "ldp_proof_status").Value2))
    proof.Close False
End Sub

' In manual mode, a change gets one sheet further in each round. Anything wider would calculate the user's workbooks.
Private Function CalculatedPd(ByVal proof As Workbook) As Variant
    Dim i As Long, part As Worksheet
    For i = 1 To proof.Worksheets.Count
        For Each part In proof.Worksheets
            part.Calculate
        Next part
    Next i
    CalculatedPd = NamedCells(proof, "ldp_proof_final_pd").Value2
End Function

Private Sub FinishWith(ByVal review As Workbook)
    Note AskSelfTest("judge_review", Array(Contents(tested, True), Contents(review, True), StatusOf(review)))
    BeginStep "Export sheets as Excel draws them"
    ExportSheet tested.Worksheets("Summary")
    ExportSheet tested.Worksheets("Evidence")
    ExportSheet review.Worksheets("Change")
    AskBook "tidy", Array()
    review.Close False
    tested.Activate
    tested.Saved = True
    Conclude ""
End Sub

' The export fails where Windows has no printer. No button depends on it, so that is only a remark.
Private Sub ExportSheet(ByVal drawn As Worksheet)
    Dim place As String
    place = AskSelfTest("pdf_path", Array(drawn.Name))
    On Error GoTo Failed
    drawn.ExportAsFixedFormat xlTypePDF, place
    Note Replace(AskSelfTest("judge_pdf", Array(place)), "FAIL  ", "note  ")
    Exit Sub
Failed:
    Note "note  Excel did not export " & drawn.Name & ", perhaps for want of a printer: " & Replace(Err.Description, vbLf, " ")
End Sub

Private Sub NoteSurroundings()
    On Error Resume Next
    Note "Self-test of xl-ldp " & ADDIN_VERSION & ", " & Format$(Now, "yyyy-mm-dd hh:nn")
    Note "Excel " & Application.Version & ", build " & Application.Build & ", " & BITNESS & "-bit"
    Note "Country code: Excel " & Application.International(xlCountryCode) & ", Windows " & Application.International(xlCountrySetting)
    Note "Separators: decimal " & Application.International(xlDecimalSeparator) & " and list " & Application.International(xlListSeparator)
    Note "Manual calculation: " & (Application.Calculation = xlCalculationManual) & ". R1C1: " & (Application.ReferenceStyle = xlR1C1)
End Sub

' The profile's path holds the user's name.
Private Sub Note(ByVal words As String)
    transcript = transcript & Replace(words, Environ("USERPROFILE"), "%USERPROFILE%", 1, -1, vbTextCompare) & vbLf
End Sub

' The file is written before each step, so that it also tells where Excel hung.
Private Sub BeginStep(ByVal title As String)
    If doing <> "" Then Note "done  " & doing
    doing = title
    WriteRecord "Not finished. The last step to begin was: " & doing
End Sub

Private Sub Conclude(ByVal failure As String)
    Dim verdict As String, failedAt As Long
    RestoreExcel
    Set tested = Nothing
    If failure = "" Then Note "done  " & doing Else Note "FAIL  " & doing & ": " & Replace(failure, vbLf, " ")
    failedAt = InStr(transcript, vbLf & "FAIL  ")
    verdict = "Self-test: PASS."
    If failedAt > 0 Then
        verdict = "Self-test: FAIL. Do not rely on the add-in in this Excel. The first fault: " & _
            Left$(Split(Mid$(transcript, failedAt + 7), vbLf)(0), 600)
    End If
    If WriteRecord(verdict) Then
        verdict = verdict & vbLf & vbLf & "The record of each step holds none of your data: " & RecordPath()
    End If
    If unattended Then Exit Sub
    If failedAt > 0 Then Warn verdict Else Tell verdict
End Sub

Private Function RecordPath() As String
    RecordPath = Replace(Installed("Log"), "server.log", "self-test.txt")
End Function

Private Function WriteRecord(ByVal lastLine As String) As Boolean
    Dim channel As Integer
    On Error Resume Next
    channel = FreeFile
    Open RecordPath() For Output As #channel
    Print #channel, Replace(transcript & lastLine, vbLf, vbCrLf)
    Close #channel
    WriteRecord = Err.Number = 0
End Function
