"""Charts in the shared look."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from xlsxwriter.chart_scatter import ChartScatter

from xlrel.workbooks.kit import _text, look
from xlrel.workbooks.kit.areas import Area
from xlrel.workbooks.kit.book import Sheet

_ROW_POINTS = 15


@dataclass(frozen=True)
class Series:
    """Drawn as a line, or as markers alone if `marker` names a shape.

    `name` may be a cell. It stands beside the points if they are `labelled`, and not in a legend.
    """

    name: str | Area
    x: Area
    y: Area
    colour: str = look.BLUE
    marker: str | None = None
    dashed: bool = False
    labelled: bool = False


@dataclass(frozen=True)
class Axis:
    title: str | None = None
    number_format: str = "General"
    least: float | None = None
    most: float | None = None
    shown: bool = True


@dataclass(frozen=True)
class Chart:
    """`kind` is scatter, line, column or bar. A `small` one has small type, and no legend."""

    kind: str
    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    rows: int = 17
    small: bool = False


def _keep_x_numeric(drawn: ChartScatter) -> None:
    """One blank X would have them all stored as text, which Excel draws as 1, 2, 3."""
    write = drawn._write_x_val

    def without_blanks(series: dict[str, Any]) -> None:
        data = drawn.formula_data[series["cat_data_id"]] or []
        data[:] = [x if drawn._get_data_type([x]) == "num" else None for x in data]
        write(series)

    drawn._write_x_val = without_blanks


def _axis(axis: Axis, gridlines: bool, small: bool) -> dict[str, Any]:
    return ({"num_font": {"size": 8}} if small else {}) | {
        "visible": axis.shown,
        "name": axis.title and _text.for_chart(axis.title),
        "name_font": {"size": 10, "bold": False},
        "num_format": axis.number_format,
        "min": axis.least,
        "max": axis.most,
        "label_position": "low",
        "line": {"color": "#A6A6A6"},
        "major_gridlines": {"visible": gridlines, "line": {"color": "#E3E3E3"}},
    }


def _series(series: Series, solid: bool, small: bool) -> dict[str, Any]:
    name = series.name
    options: dict[str, Any] = {
        "name": _text.for_chart(name)
        if isinstance(name, str)
        else [name.sheet, name.top, name.left],
        "categories": [series.x.sheet, *series.x.corners],
        "values": [series.y.sheet, *series.y.corners],
    }
    if series.labelled:
        label = {"series_name": True, "value": False, "position": "right", "font": {"size": 9}}
        options["data_labels"] = label
    paint = {"color": series.colour}
    if solid:
        return options | {"fill": paint, "gap": 60}
    if series.marker:
        size = 14 if series.marker == "long_dash" else 4 if small else 8
        marker = {"type": series.marker, "size": size, "fill": paint, "border": paint}
        return options | {"line": {"none": True}, "marker": marker}
    line = paint | {
        "width": 1.25 if small else 2.25,
        "dash_type": "dash" if series.dashed else "solid",
    }
    return options | {"line": line, "marker": {"type": "none"}}


def draw(sheet: Sheet, top: int, chart: Chart, left: int = 0, right: int | None = None) -> None:
    """Fill `chart.rows` rows from `top`, and the columns from `left` to `right` or the edge."""
    options = {"type": chart.kind} | ({"subtype": "straight"} if chart.kind == "scatter" else {})
    drawn = sheet.book.workbook.add_chart(options)
    if isinstance(drawn, ChartScatter):
        _keep_x_numeric(drawn)
    for series in chart.series:
        drawn.add_series(_series(series, chart.kind in ("column", "bar"), chart.small))
    font = {"size": 9 if chart.small else 12, "color": look.NAVY}
    drawn.set_title({"name": _text.for_chart(chart.title), "name_font": font})
    names, amounts = _axis(chart.x, False, chart.small), _axis(chart.y, True, chart.small)
    if chart.kind == "bar":  # the names run down the side, the first on top
        names, amounts = amounts | {"label_position": "high"}, names | {"reverse": True}
    drawn.set_x_axis(names)
    drawn.set_y_axis(amounts)
    legend = len(chart.series) > 1 and not any(series.labelled for series in chart.series)
    drawn.set_legend({"position": "bottom"} if legend and not chart.small else {"none": True})
    drawn.show_blanks_as("span")  # Calc would otherwise draw a missing point as 0
    drawn.set_chartarea({"border": {"color": "#D9D9D9"}})
    for row in range(top, top + chart.rows):
        sheet.make_room(row, _ROW_POINTS)
    pixels = sum(int(width * 7 + 5) for width in sheet.widths[left:right])
    drawn.set_size({"width": pixels - 8, "height": chart.rows * _ROW_POINTS * 4 // 3 - 10})
    placing: dict[str, Any] = {"x_offset": 2, "y_offset": 5, "object_position": 2}
    placing |= {"description": _text.for_label(chart.title)}
    sheet.worksheet.insert_chart(top, left, drawn, placing)
