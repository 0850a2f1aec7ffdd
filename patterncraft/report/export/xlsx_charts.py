"""A workbook's native charts. Each draws on a sheet of its own numbers, so users can restyle it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.chart import Chart
from xlsxwriter.worksheet import Worksheet

from patterncraft.report.content import palette
from patterncraft.report.content.selection import Series, View
from patterncraft.report.figures import patterns
from patterncraft.report.figures.datasheet import ranked_cuts
from patterncraft.report.figures.ranking import RATE_LABEL

_SIZE = {"width": 900, "height": 420}  # pixels
_ROWS_A_CHART = 22
_DASHES = ("solid", "dash", "round_dot", "dash_dot", "long_dash", "square_dot", "long_dash_dot")
_TOP_PERCENTILE = 99.5


class SheetChart(NamedTuple):
    """A chart and the table behind it, whose first column all the series share."""

    sheet: str
    title: str
    header: list[str]
    number_formats: list[str]
    rows: list[list[Any]]
    series: list[Series]
    x_axis: dict[str, Any]
    y_axis: dict[str, Any]
    kind: str = "curves"
    """``bars``, ``curves`` against the first column, or ``cdf`` with the first column upwards."""


def result_charts(view: View) -> list[SheetChart]:
    """Return the charts of the ranking, the cuts and the distribution of rates."""
    cuts = [cut_chart(plane, *ranked_cuts(view, plane)) for plane in ("azimuth", "elevation")]
    return [_ranking(view), *filter(None, cuts), _rates(view)]


def cut_chart(plane: str, curves: Sequence[patterns.Curve], unit: str) -> SheetChart | None:
    """Return the chart of stored cuts, which share their angles, or None if there are none."""
    if not curves:
        return None
    limit_deg = 180 if plane == "azimuth" else 90
    columns = np.array([curves[0].x, *(curve.y.round(2) for curve in curves)])
    rows = columns.T[abs(curves[0].x) <= limit_deg].tolist()
    low_db, high_db = patterns.limits_db(curves)
    angle = f"{plane.capitalize()} (degrees)"
    return SheetChart(
        f"{plane} cuts",
        f"{plane.capitalize()} cuts",
        [angle, *(f"{curve.series.label} ({unit})" for curve in curves)],
        ["0.0"] + ["0.00"] * len(curves),
        [[None if np.isnan(value) else value for value in row] for row in rows],
        [curve.series for curve in curves],
        {"name": angle, "min": -limit_deg, "max": limit_deg, "major_unit": 30, "crossing": "min"},
        {
            "name": f"Gain ({unit})",
            "min": low_db,
            "max": 5 * np.ceil(high_db / 5),
            "crossing": "min",
        },
    )


def add_charts(
    book: Workbook, sheet: Worksheet, charts: Sequence[SheetChart], first_row: int
) -> None:
    for place, each in enumerate(charts):
        chart = _bars(book, each) if each.kind == "bars" else _curves(book, each)
        grid = {"visible": True, "line": {"color": palette.GRID_COLOUR}}
        shared = {"major_gridlines": grid, "name_font": {"bold": False}, "num_format": "General"}
        chart.set_x_axis(shared | each.x_axis)
        chart.set_y_axis(shared | each.y_axis)
        chart.set_title({"name": each.title, "name_font": {"size": 12}})
        chart.set_size(_SIZE)
        sheet.insert_chart(first_row + place * _ROWS_A_CHART, 0, chart, {"description": each.title})


def _ranking(view: View) -> SheetChart:
    curves = view.across_designs().curves
    rows = []
    for series, row in curves:
        rate, (low, high) = row.likely_rate_mbps, row.likely_rate_ci_mbps
        rows.append([series.label, rate, rate - low, high - rate])
    return SheetChart(
        "ranking bars",
        "The rate that 95% of users reach, with its 95% interval",
        ["Design", RATE_LABEL, "95% interval below (Mbit/s)", "95% interval above (Mbit/s)"],
        ["General", "0.000", "0.000", "0.000"],
        rows,
        [series for series, _ in curves],
        {"name": RATE_LABEL, "min": 0},
        {"reverse": True, "major_gridlines": {"visible": False}, "crossing": "max"},
        "bars",
    )


def _rates(view: View) -> SheetChart:
    curves = [(series, row.curves) for series, row in view.across_designs().curves if row.curves]
    columns = [view.record.percentiles, *(each.rate_mbps for _, each in curves)]
    share = "Users at or below (%)"
    return SheetChart(
        "rate curves",
        "Distribution of the users' rates",
        [share, *(f"{series.label} (Mbit/s)" for series, _ in curves)],
        ["General"] + ["0.000"] * len(curves),
        [list(row) for row in zip(*columns, strict=True) if row[0] <= _TOP_PERCENTILE],
        [series for series, _ in curves],
        {"name": "Rate (Mbit/s)", "min": 0},
        {"name": share, "min": 0, "max": 100},
        "cdf",
    )


def _column(chart: SheetChart, column: int) -> list[Any]:
    return [chart.sheet, 1, column, len(chart.rows), column]


def _bars(book: Workbook, source: SheetChart) -> Chart:
    chart = book.add_chart({"type": "bar"})
    below, above = (f"='{source.sheet}'!${c}$2:${c}${len(source.rows) + 1}" for c in "CD")
    intervals: dict[str, Any] = {"type": "custom", "minus_values": below, "plus_values": above}
    intervals |= {"minus_data": [row[2] for row in source.rows]}
    intervals |= {"plus_data": [row[3] for row in source.rows]}
    chart.add_series(
        {
            "name": [source.sheet, 0, 1],
            "categories": _column(source, 0),
            "values": _column(source, 1),
            "points": [{"fill": {"color": s.colour, "transparency": 35}} for s in source.series],
            "x_error_bars": intervals,
            "gap": 60,
        }
    )
    chart.set_legend({"none": True})
    return chart


def _curves(book: Workbook, source: SheetChart) -> Chart:
    chart = book.add_chart({"type": "scatter", "subtype": "straight"})
    for column, series in enumerate(source.series, 1):
        x, y = (column, 0) if source.kind == "cdf" else (0, column)
        dash = palette.DASHES.index(series.dashes) if series.dashes in palette.DASHES else 1
        line = {"color": series.colour, "width": 1.5, "dash_type": _DASHES[dash % len(_DASHES)]}
        cells = {"categories": _column(source, x), "values": _column(source, y)}
        chart.add_series(cells | {"name": [source.sheet, 0, column], "line": line})
    chart.set_legend({"position": "right"})
    return chart
