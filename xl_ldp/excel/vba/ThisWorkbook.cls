' The add-in's start and end, and the opening of other workbooks.
Option Explicit

Private WithEvents watched As Application

Private Sub Workbook_Open()
    Set watched = Application
    DescribeFunctions
End Sub

' A timer left behind would make Excel open the add-in again.
Private Sub Workbook_BeforeClose(Cancel As Boolean)
    StopFollowing
    Disconnect
End Sub

Private Sub watched_WorkbookOpen(ByVal Wb As Workbook)
    Dim repaired As Long
    On Error Resume Next ' a protected workbook waits for Repair links, which says why
    RepairLinks Wb, repaired
End Sub
