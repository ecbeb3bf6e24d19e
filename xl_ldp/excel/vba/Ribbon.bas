' Every button of the LDP tab, under one error handler.
Option Explicit
Option Private Module

Public Sub OnButton(ByVal control As Object)
    Dim cause As String, book As Workbook
    On Error GoTo Failed
    Select Case control.ID
        Case "ldpEmpty": NewWorkbook ""
        Case "ldpMoodys": NewWorkbook "moodys"
        Case "ldpFictitious": NewWorkbook "fictitious"
        Case "ldpImport": ImportData
        Case "ldpScale": AddTo OpenBook(), "master scale"
        Case "ldpBenchmark": AddTo OpenBook(), "benchmark"
        Case "ldpReadAgain": ReadAgain OpenBook()
        Case "ldpEstimate": StartRun OpenBook(), False
        Case "ldpMonteCarlo": StartRun OpenBook(), True
        Case "ldpReview": YearlyReview OpenBook()
        Case "ldpCancel": CancelRun
        Case "ldpReport": SaveReport OpenBook()
        Case "ldpPdf": SavePdf OpenBook()
        Case "ldpProof": OpenProof OpenBook()
        Case "ldpExamples": InsertExamples
        Case "ldpSelfTest": SelfTest
        Case "ldpHelp": AddFrom AskBook("help_sheet", Array()), book
        Case "ldpRepair": RepairLinks OpenBook()
    End Select
    Exit Sub
Failed:
    cause = Err.Description
    RestoreExcel
    Warn cause
End Sub

Private Function OpenBook() As Workbook
    If ActiveWorkbook Is Nothing Then Refuse "Open a workbook first. If it is in Protected View, enable editing."
    Set OpenBook = ActiveWorkbook
End Function
