"""A record's report in each format, as bytes by file name."""

import warnings
from collections.abc import Callable, Collection, Sequence
from functools import partial

from patterncraft.errors import PatterncraftWarning
from patterncraft.report.content.blocks import ChartGroup, Document
from patterncraft.report.content.data_tables import DataTable, as_csv
from patterncraft.report.content.file_names import without_folders
from patterncraft.report.content.selection import View
from patterncraft.report.export.area_grid import geojson_bytes
from patterncraft.report.export.html import page_bytes
from patterncraft.report.export.sheets import datasheet_sheets, sheets
from patterncraft.report.export.xlsx import workbook_bytes
from patterncraft.report.export.xlsx_charts import SheetChart, cut_chart, result_charts
from patterncraft.report.figures import layout, style
from patterncraft.report.figures.datasheet import supplied_cuts
from patterncraft.report.outline import datasheet_outline, drawn_designs, outline
from patterncraft.study.results.record import DesignRecord, Record


def render(record: Record, formats: Collection[str]) -> dict[str, bytes]:
    view = View(without_folders(record))
    files = _document_files(outline(view), sheets(view), partial(result_charts, view), formats)
    if geojson := geojson_bytes(view.record):
        files["map.geojson"] = geojson
    return files


def render_datasheet(
    designs: Sequence[DesignRecord], heading: Document, formats: Collection[str]
) -> dict[str, bytes]:
    designs = without_folders(list(designs))

    def workbook_charts() -> list[SheetChart]:
        planes, drawn = ("azimuth", "elevation"), drawn_designs(designs)
        return [chart for p in planes if (chart := cut_chart(p, *supplied_cuts(drawn, p)))]

    document = datasheet_outline(designs, heading)
    return _document_files(document, datasheet_sheets(designs), workbook_charts, formats)


def _document_files(
    document: Document,
    tables: dict[str, DataTable],
    workbook_charts: Callable[[], list[SheetChart]],
    formats: Collection[str],
) -> dict[str, bytes]:
    files = {f"{name}.csv": as_csv(table) for name, table in tables.items()}
    with layout.report_style():
        files["report.html"] = page_bytes(document)
        files |= _figure_files(document, [name for name in ("svg", "png") if name in formats])
        if "pdf" in formats:
            from patterncraft.report.export.pdf import pdf_bytes

            files["report.pdf"] = pdf_bytes(document)
    if "xlsx" in formats:
        files["report.xlsx"] = workbook_bytes(document, workbook_charts(), tables)
    if "pdf" in formats or "png" in formats:
        _warn_of_missing_glyphs(files["report.html"].decode())
    return files


def _figure_files(document: Document, formats: list[str]) -> dict[str, bytes]:
    blocks = [block for section in document.sections for block in section.blocks]
    files = {}
    for group in (block for block in blocks if formats and isinstance(block, ChartGroup)):
        for chart in group.charts:
            figure = layout.chart_figure(chart, group.legend)
            for name in formats:
                files[f"figures/{chart.name}.{name}"] = style.figure_bytes(figure, name)
    return files


def _warn_of_missing_glyphs(text: str) -> None:
    if missing := style.without_font(text):
        warnings.warn(
            f"No installed font has {' '.join(missing[:8])}{' and more' * (len(missing) > 8)}, so "
            "the PDF and PNG files show boxes there; report.html is not affected. Install a font "
            "for that script, such as Noto Sans, or rename the design with name= in its spec.",
            PatterncraftWarning,
            stacklevel=6,
        )
