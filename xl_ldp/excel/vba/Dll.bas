' xlwings' DLL, which starts the Python server and hands over its COM object.
' What to start comes from the user's registry alone, never from a workbook.
Option Explicit
Option Private Module

#If Win64 Then
Private Const DLL_NAME As String = "xlwings64-0.37.8.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-0.37.8.dll" (ByRef result As Variant, ByVal config As String, ByVal action As Long) As Long
#Else
Private Const DLL_NAME As String = "xlwings32-0.37.8.dll"
Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-0.37.8.dll" (ByRef result As Variant, ByVal config As String, ByVal action As Long) As Long
#End If
Private Declare PtrSafe Function LoadLibraryA Lib "kernel32" (ByVal fileName As String) As LongPtr

Public Function Installed(ByVal key As String) As String
    Installed = GetSetting("xl-ldp", "Server", key, "")
End Function

' Gives the running server, or starts one.
Public Sub StartServer(ByRef server As Object)
    Dim result As Variant
    If Installed("Command") = "" Then Refuse "xl-ldp is not set up for this user."
    ' Once it is loaded by its full path, Declare finds it by name.
    If LoadLibraryA(Installed("Dlls") & "\" & DLL_NAME) = 0 Then
        Refuse DLL_NAME & " cannot be loaded from " & Installed("Dlls") & "."
    End If
    If XLPyDLLActivateAuto(result, Installed("Command"), 1) <> 0 Then Refuse CStr(result)
    Set server = result
End Sub

Public Sub StopServer()
    Dim result As Variant
    XLPyDLLActivateAuto result, Installed("Command"), -1
End Sub
