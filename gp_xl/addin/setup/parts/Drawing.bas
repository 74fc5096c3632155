Attribute VB_Name = "Drawing"
Option Explicit
Option Private Module

' A report's charts, dressed as in a saved file. After GoalPlannerAddChart, each works on the sheet's newest chart.

Private Const NAVY As Long = &H64381F
Private Const GREY As Long = &H595959

Public Sub GoalPlannerAddChart(ByVal bookName As String, ByVal sheetName As String, ByVal area As String, ByVal kind As Long)
    Dim place As Range, drawn As Chart
    Set place = Workbooks(bookName).Worksheets(sheetName).Range(area)
    Set drawn = place.Worksheet.ChartObjects.Add(place.Left, place.Top, place.Width, place.Height).Chart
    drawn.ChartType = kind
    ' Excel may have guessed at some series from the cells around the selection.
    Do While drawn.SeriesCollection.Count > 0
        drawn.SeriesCollection(1).Delete
    Loop
End Sub

Public Sub GoalPlannerAddSeries(ByVal bookName As String, ByVal sheetName As String, ByVal nameCell As String, ByVal labelCells As String, ByVal valueCells As String, ByVal colour As Long, ByVal joined As Boolean)
    Dim onSheet As String, added As Series
    onSheet = "='" & Replace(sheetName, "'", "''") & "'!"
    Set added = Newest(bookName, sheetName).Chart.SeriesCollection.NewSeries
    added.Values = onSheet & valueCells
    added.XValues = onSheet & labelCells
    added.Name = onSheet & nameCell
    If joined Then
        added.Format.Line.ForeColor.RGB = colour
        added.Format.Line.Weight = 2
        added.MarkerStyle = xlMarkerStyleCircle
        added.MarkerSize = 6
        added.MarkerForegroundColor = colour
        added.MarkerBackgroundColor = colour
    Else
        added.InvertIfNegative = False
        added.Format.Fill.ForeColor.RGB = colour
    End If
End Sub

Public Sub GoalPlannerDressChart(ByVal bookName As String, ByVal sheetName As String, ByVal title As String, ByVal withLegend As Boolean, ByVal withBars As Boolean)
    Dim drawn As Chart
    Set drawn = Newest(bookName, sheetName).Chart
    Newest(bookName, sheetName).RoundedCorners = False
    drawn.ChartArea.Format.Line.ForeColor.RGB = &HD9D9D9
    drawn.ChartGroups(1).VaryByCategories = False
    If withBars Then drawn.ChartGroups(1).GapWidth = 60
    drawn.HasTitle = True
    drawn.ChartTitle.Text = title
    SetFont drawn.ChartTitle.Characters.Font, 11, NAVY
    drawn.HasLegend = withLegend
    If withLegend Then
        drawn.Legend.Position = xlLegendPositionBottom
        SetFont drawn.Legend.Font, 9, GREY
    End If
End Sub

' `least` and `most` are numbers, or empty texts where Excel is to choose.
Public Sub GoalPlannerDressAxis(ByVal bookName As String, ByVal sheetName As String, ByVal which As Long, ByVal title As String, ByVal code As String, ByVal least As Variant, ByVal most As Variant, ByVal lying As Boolean)
    Dim side As Axis, corner As Range
    Set side = Newest(bookName, sheetName).Chart.Axes(which)
    ' An axis is given its format in the user's own language, which the cell under the chart translates.
    Set corner = Newest(bookName, sheetName).TopLeftCell
    corner.NumberFormat = code
    side.TickLabels.NumberFormatLocal = corner.NumberFormatLocal
    corner.NumberFormat = "General"
    SetFont side.TickLabels.Font, 9, GREY
    side.Format.Line.ForeColor.RGB = &HBFBFBF
    side.HasMajorGridlines = (which = xlValue)
    If which = xlValue Then side.MajorGridlines.Format.Line.ForeColor.RGB = &HE5E5E5
    side.TickLabelPosition = IIf(lying And which = xlValue, xlTickLabelPositionHigh, xlTickLabelPositionLow)
    If lying And which = xlCategory Then side.ReversePlotOrder = True
    If VarType(least) <> vbString Then side.MinimumScale = least
    If VarType(most) <> vbString Then side.MaximumScale = most
    side.HasTitle = (title <> "")
    If title <> "" Then
        side.AxisTitle.Text = title
        SetFont side.AxisTitle.Characters.Font, 9, GREY
    End If
End Sub

Private Function Newest(ByVal bookName As String, ByVal sheetName As String) As ChartObject
    With Workbooks(bookName).Worksheets(sheetName)
        Set Newest = .ChartObjects(.ChartObjects.Count)
    End With
End Function

Private Sub SetFont(ByVal letters As Object, ByVal points As Long, ByVal colour As Long)
    letters.Size = points
    letters.Bold = (points > 10)
    letters.Color = colour
End Sub
