' The add-in's start and end.
Option Explicit

Private Sub Workbook_Open()
    DescribeFunctions
End Sub

' A timer left behind would make Excel open the add-in again.
Private Sub Workbook_BeforeClose(Cancel As Boolean)
    StopFollowing
    Disconnect
End Sub
