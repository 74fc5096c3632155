"""A page's charts as native Excel charts, with their values saved so that previews can draw them."""

from __future__ import annotations

from typing import Any

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumData, NumDataSource, NumRef, NumVal, StrData, StrRef, StrVal
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties, RegularTextRun
from openpyxl.xml.functions import tostring
from pyofficeeditor.excel._xstring import replace_unrepresentable

from gp_xl.books.file.package import RELATION
from gp_xl.cells.chart import Chart
from gp_xl.cells.page import GREY, NAVY, Page
from gp_xl.model.address import Box, quoted

_DRAWING = "http://schemas.openxmlformats.org/drawingml/2006"


def _font(size: int, colour: str, bold: bool = False) -> CharacterProperties:
    return CharacterProperties(sz=100 * size, b=bold, solidFill=colour)


def _title(text: str, size: int, colour: str) -> Title:
    font = _font(size, colour, bold=size > 10)
    run = RegularTextRun(font, replace_unrepresentable(text))
    return Title(Text(rich=RichText(p=[Paragraph(ParagraphProperties(defRPr=font), r=[run])])), overlay=False)


def _small() -> RichText:
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=_font(9, GREY)), endParaRPr=_font(9, GREY))])


def _numbers(page: Page, box: Box) -> NumRef:
    values = [page.at(*place) for place in box.places()]
    points = [NumVal(n, v=repr(value)) for n, value in enumerate(values) if isinstance(value, float | int)]
    return NumRef(f"{quoted(page.name)}!{box.absolute}", NumData("General", len(values), points))


def _texts(page: Page, box: Box) -> StrRef:
    values = [page.at(*place) for place in box.places()]
    points = [StrVal(n, replace_unrepresentable(str(value))) for n, value in enumerate(values) if value is not None]
    return StrRef(f"{quoted(page.name)}!{box.absolute}", StrData(len(values), points))


def _series(page: Page, chart: Chart, number: int, name_cell: Box, cells: Box) -> Any:
    name, values = SeriesLabel(_texts(page, name_cell)), NumDataSource(_numbers(page, cells))
    colour = chart.colours[number % len(chart.colours)]
    series: Any
    if chart.kind == "scatter":
        series = XYSeries(number, number, name, xVal=AxDataSource(numRef=_numbers(page, chart.labels)), yVal=values)
    else:
        series = Series(number, number, name, cat=AxDataSource(strRef=_texts(page, chart.labels)), val=values)
    if chart.joined:
        series.smooth = False
        series.spPr = GraphicalProperties(ln=LineProperties(w=25_400, solidFill=colour))
        series.marker = Marker("circle", 6)
        series.marker.spPr = GraphicalProperties(solidFill=colour, ln=LineProperties(solidFill=colour))
    else:
        series.spPr, series.invertIfNegative = GraphicalProperties(solidFill=colour), False
    return series


def chart_xml(page: Page, chart: Chart) -> bytes:
    drawn: Any = (
        ScatterChart("lineMarker")
        if chart.kind == "scatter"
        else LineChart()
        if chart.joined
        else BarChart(gapWidth=60)
    )
    drawn.series = [_series(page, chart, number, *each) for number, each in enumerate(chart.series())]
    drawn.title, drawn.varyColors, drawn.roundedCorners = _title(chart.title, 11, NAVY), False, False
    for axis, title, number in (
        (drawn.x_axis, chart.x_title, chart.x_number),
        (drawn.y_axis, chart.y_title, chart.number),
    ):
        axis.delete, axis.txPr, axis.number_format, axis.tickLblPos = False, _small(), number, "low"
        axis.title = _title(title, 9, GREY) if title else None
        axis.spPr = GraphicalProperties(ln=LineProperties(solidFill="BFBFBF"))
    drawn.x_axis.majorGridlines, drawn.x_axis.axPos = None, "l" if chart.kind == "bar" else "b"
    drawn.y_axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="E5E5E5"))
    drawn.y_axis.scaling.max, drawn.y_axis.scaling.min = (
        chart.most,
        chart.least(page.at(*place) for place in chart.data.places()),
    )
    if chart.kind == "bar":
        drawn.type, drawn.x_axis.scaling.orientation = "bar", "maxMin"
        drawn.overlap = 100
        drawn.y_axis.axPos, drawn.y_axis.tickLblPos = "b", "high"
    if len(drawn.series) > 1:
        drawn.legend.position, drawn.legend.txPr, drawn.legend.overlay = "b", _small(), False
    else:
        drawn.legend = None
    drawn.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=LineProperties(solidFill="D9D9D9"))
    xml: bytes = tostring(drawn._write())
    return xml


def drawing_xml(charts: list[tuple[str, Box]]) -> bytes:
    """The drawing that places charts, each given by its relationship id and the cells that it covers."""

    def corner(tag: str, row: int, column: int) -> str:
        return f"<{tag}><col>{column}</col><colOff>0</colOff><row>{row}</row><rowOff>0</rowOff></{tag}>"

    anchors = [
        f"<twoCellAnchor>{corner('from', box.top - 1, box.left - 1)}{corner('to', box.bottom, box.right)}"
        f'<graphicFrame macro=""><nvGraphicFramePr><cNvPr id="{number + 1}" name="Chart {number}"/><cNvGraphicFramePr/>'
        f'</nvGraphicFramePr><xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xfrm><a:graphic>'
        f'<a:graphicData uri="{_DRAWING}/chart"><c:chart r:id="{relation}"/></a:graphicData></a:graphic>'
        "</graphicFrame><clientData/></twoCellAnchor>"
        for number, (relation, box) in enumerate(charts, 1)
    ]
    spaces = f'xmlns="{_DRAWING}/spreadsheetDrawing" xmlns:a="{_DRAWING}/main" '
    spaces += f'xmlns:c="{_DRAWING}/chart" xmlns:r="{RELATION}"'
    return f"<wsDr {spaces}>{''.join(anchors)}</wsDr>".encode()
