"""A report on A4 pages, laid out by Typst from ``assets/report.typ``.

The template gets the document as JSON, so a user's text is never read as markup.
"""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any, cast

import matplotlib
import typst

from patterncraft.report.content.blocks import (
    Block,
    Chart,
    ChartGroup,
    Document,
    TableBlock,
)
from patterncraft.report.figures import layout, style

_TEMPLATE = Path(__file__).parent / "assets" / "report.typ"
_DRAWN_WIDTH_IN = 8.6
"""Charts are drawn for a page this wide and then shrunk to the real one, labels and all."""
_CHART_SCALES = (1.0, 0.94, 0.88, 0.82, 0.76)
_LEAST_LAST_PAGE = 0.3
"""The share of the last page that must be filled. Below it, smaller charts are tried."""


def pdf_bytes(document: Document) -> bytes:
    sections = [
        {"title": section.title, "blocks": [_block(block) for block in section.blocks]}
        for section in document.sections
    ]
    content = json.dumps(_printable(document._asdict() | {"sections": sections}))
    own_fonts = str(Path(matplotlib.get_data_path(), "fonts", "ttf"))
    fonts = typst.Fonts(include_embedded_fonts=False, font_paths=[own_fonts])
    attempts = []
    for scale in _CHART_SCALES:
        inputs = {"document": content, "chart-scale": str(scale)}
        compiler = typst.Compiler(_TEMPLATE, font_paths=fonts, sys_inputs=inputs)
        end = json.loads(compiler.query("<end>", field="value", one=True))
        attempts.append((end["filled"], compiler))
        if end["page"] == 1 or end["filled"] >= _LEAST_LAST_PAGE:
            break
    _, fullest = max(attempts, key=lambda attempt: attempt[0])
    return cast(bytes, fullest.compile(format="pdf"))


def _block(block: Block) -> dict[str, Any]:
    fields = block._asdict() | {"type": type(block).__name__}
    if isinstance(block, TableBlock):
        fields |= block.table._asdict() | {"table": None}
        fields["swatches"] = [series and series._asdict() for series in block.swatches]
    if isinstance(block, ChartGroup):
        fields["charts"] = [[_chart(chart) for chart in row] for row in _rows(block.charts)]
        fields["legend"] = [series._asdict() for series in block.legend]
    return fields


def _chart(chart: Chart) -> dict[str, Any]:
    figure = layout.chart_figure(chart, page_width_in=_DRAWN_WIDTH_IN)
    return {
        "svg": style.figure_bytes(figure, "svg").decode(),
        "title": layout.title_of(figure),
        "width_share": chart.width_share,
        "remark": chart.remark,
    }


def _rows(charts: Sequence[Chart]) -> list[list[Chart]]:
    """Return the charts in rows that are at most as wide as the page."""
    rows: list[list[Chart]] = []
    for chart in charts:
        if not rows or sum(each.width_share for each in rows[-1]) + chart.width_share > 1:
            rows.append([])
        rows[-1].append(chart)
    return rows


def _printable(value: Any) -> Any:
    """Return nested content without the control characters that no font can draw."""
    if isinstance(value, dict):
        return {key: item if key == "svg" else _printable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(item) for item in value]
    return style.drawable(value.replace("\n", " ")) if isinstance(value, str) else value
