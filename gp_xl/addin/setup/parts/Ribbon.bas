Attribute VB_Name = "Ribbon"
Option Explicit

' Each button runs one fixed line of Python. Nothing from a workbook is ever part of that line.

Private Const TITLE As String = "Goal Planner"

Public Sub OnLoad(ui As Object)
    DescribeFunctions
End Sub

' Excel runs this when it closes.
Public Sub Auto_Close()
    StopPython
End Sub

Public Sub OnSolveSheet(control As Object)
    OnWorkbook "solve_sheet()"
End Sub

Public Sub OnSolveAll(control As Object)
    OnWorkbook "solve_all()"
End Sub

Public Sub OnCheck(control As Object)
    OnWorkbook "check()"
End Sub

Public Sub OnMatch(control As Object)
    OnWorkbook "match()"
End Sub

Public Sub OnPromise(control As Object)
    OnWorkbook "promise()"
End Sub

Public Sub OnAgree(control As Object)
    OnWorkbook "agree()"
End Sub

Public Sub OnRoll(control As Object)
    OnWorkbook "roll_forward()"
End Sub

Public Sub OnTradeoffs(control As Object)
    OnWorkbook "trade_offs()"
End Sub

Public Sub OnRanges(control As Object)
    OnWorkbook "room_to_move()"
End Sub

Public Sub OnSweep(control As Object)
    OnWorkbook "sweep_inputs()"
End Sub

Public Sub OnCompare(control As Object)
    OnWorkbook "compare()"
End Sub

Public Sub OnEstimate(control As Object)
    OnWorkbook "estimate()"
End Sub

Public Sub OnShare(control As Object)
    OnWorkbook "share()"
End Sub

Public Sub OnNew(control As Object)
    Launch "new_plan('" & control.Tag & "')"
End Sub

Public Sub OnHelp(control As Object)
    Launch "show_help()"
End Sub

Public Sub OnDoctor(control As Object)
    Tell StartDoctor()
End Sub

' For the doctor: a solve with no dialog. Returns what went wrong, if anything did.
Public Function GoalPlannerSelfTest() As String
    GoalPlannerSelfTest = Replace(Attempt("self_test()"), SEE_DOCTOR, "")
End Function

Private Sub OnWorkbook(ByVal action As String)
    If InProtectedView() Then
        MsgBox "This workbook is in Protected View. Click Enable Editing, and try again.", vbInformation, TITLE
    ElseIf ActiveWorkbook Is Nothing Then
        MsgBox "No workbook is open. Open a plan, or choose New plan.", vbInformation, TITLE
    Else
        DescribeFunctions
        Launch action
    End If
End Sub

Private Function InProtectedView() As Boolean
    Dim host As Object
    Set host = Application
    ' Not every Excel has this property.
    On Error Resume Next
    InProtectedView = Not (host.ActiveProtectedViewWindow Is Nothing)
End Function

Private Sub Launch(ByVal action As String)
    Tell Attempt(action)
End Sub

Private Sub Tell(ByVal trouble As String)
    If trouble <> "" Then MsgBox trouble, vbExclamation, TITLE
End Sub
