"""A report on A4 pages, in landscape. Matplotlib draws it, so no browser is needed."""

import io
from collections.abc import Sequence

from matplotlib.backends.backend_pdf import PdfPages

from patterncraft.report.content import palette
from patterncraft.report.content.blocks import (
    FULL_WIDTH_IN,
    Block,
    Chart,
    ChartGroup,
    Document,
    KeyNumbers,
    Paragraphs,
    TableBlock,
)
from patterncraft.report.export.pdf_layout import Paper, Type, broken, width_in
from patterncraft.report.figures import layout

_MUTED, _WASH = "#586271", "#F4F6F8"
_TITLE, _HEADING, _SUBHEADING = Type(15, bold=True), Type(13, bold=True), Type(9.5, bold=True)
_CELL, _SMALL = Type(8), Type(8, _MUTED)
_LOOKS = {
    "plain": Type(9.5),
    "headline": Type(19, bold=True),
    "small": _SMALL,
    "list": Type(8.5),
    "warning": Type(8.5),
    "code": Type(7.5, mono=True),
}
_GAP_IN, _CELL_PAD_IN, _SWATCH_IN = 0.1, 0.07, 0.42
_MOST_CELL_LINES = 12


def pdf_bytes(document: Document) -> bytes:
    paper = Paper()
    paper.paragraph(document.title, _TITLE)
    paper.paragraph(document.subtitle, Type(9.5, _MUTED))
    if document.description:
        paper.paragraph(document.description, _LOOKS["plain"])
    paper.rule(palette.INK, 1.2)
    for number, section in enumerate(document.sections):
        paper.skip(0.2)
        for place, block in enumerate(section.blocks):
            is_headed = number > 0 and place == 0
            paper.need(_opening_in(section.blocks[place:]) + (_HEADING.line_in + 0.05) * is_headed)
            if is_headed:
                paper.paragraph(section.title, _HEADING)
            _lay_out(paper, block)
            paper.skip(_GAP_IN)

    buffer = io.BytesIO()
    footer = broken(document.title, _SMALL, FULL_WIDTH_IN - 1.5)[0]
    with PdfPages(buffer, metadata={"Title": footer, "CreationDate": None}) as pages:
        for page in paper.numbered(footer, _SMALL):
            pages.savefig(page)
    return buffer.getvalue()


def _opening_in(blocks: Sequence[Block]) -> float:
    """Return the room that keeps a heading or a short remark with the chart that follows it."""
    first = blocks[0]
    if isinstance(first, ChartGroup):
        return _row_height_in(_rows(first)[0], first)
    if isinstance(first, Paragraphs) and len(first.lines) <= 1 and blocks[1:]:
        kind = _LOOKS[first.kind]
        lines = sum(len(broken(line, kind, FULL_WIDTH_IN)) for line in first.lines)
        own_in = lines * kind.line_in + (_SUBHEADING.line_in + 0.05) * bool(first.title)
        return own_in + 0.05 + _GAP_IN + _opening_in(blocks[1:2])
    if isinstance(first, TableBlock):
        return 1.2 + 0.2 * min(len(first.table.rows), 9)
    return 0.75


def _lay_out(paper: Paper, block: Block) -> None:
    match block:
        case Paragraphs():
            _prose(paper, block)
        case KeyNumbers():
            _figures(paper, block)
        case TableBlock():
            _listing(paper, block)
        case ChartGroup():
            _gallery(paper, block)


def _prose(paper: Paper, block: Paragraphs) -> None:
    if block.title:
        colour = "#9A5F00" if block.kind == "warning" else palette.INK
        paper.paragraph(block.title, _SUBHEADING._replace(colour=colour))
    for line in block.lines:
        paper.paragraph(line, _LOOKS[block.kind], bullet=block.kind in ("list", "warning"))


def _figures(paper: Paper, block: KeyNumbers) -> None:
    step_in = (FULL_WIDTH_IN + _GAP_IN) / len(block.numbers)
    for place, (number, caption) in enumerate(block.numbers):
        paper.box(place * step_in, step_in - _GAP_IN, 0.68, _WASH)
        paper.text(number, Type(14, bold=True), place * step_in + 0.15, 0.08)
        paper.text(caption, _SMALL, place * step_in + 0.15, 0.42)
    paper.skip(0.72)


def _listing(paper: Paper, block: TableBlock) -> None:
    display = block.table
    if display.title:
        paper.paragraph(display.title, _SUBHEADING)
    if block.remark:
        paper.paragraph(block.remark, _SMALL)
    indents_in = [
        _SWATCH_IN * (bool(block.swatches) and c in display.text_columns)
        for c in range(len(display.header))
    ]
    widths_in = _column_widths_in(block, indents_in)
    lefts_in = [sum(widths_in[:column]) for column in range(len(widths_in))]

    def fitted(cells: Sequence[str], kind: Type) -> tuple[list[list[str]], float]:
        lines = [
            _cut_short(broken(cell, kind, width - indent - 2 * _CELL_PAD_IN + 1e-6))
            for cell, width, indent in zip(cells, widths_in, indents_in, strict=True)
        ]
        return lines, max(map(len, lines)) * kind.line_in + 0.05

    def write(cells: Sequence[str], kind: Type, rule: tuple[str, float]) -> None:
        lines, height_in = fitted(cells, kind)
        for column, cell in enumerate(lines):
            x_in, align = lefts_in[column] + widths_in[column] - _CELL_PAD_IN, "right"
            if column in display.text_columns:
                x_in, align = lefts_in[column] + indents_in[column] + _CELL_PAD_IN, "left"
            for number, line in enumerate(cell):
                paper.text(line, kind, x_in, 0.025 + number * kind.line_in, align)
        paper.skip(height_in)
        paper.rule(*rule)

    for place, cells in enumerate(display.rows):
        height_in = fitted(cells, _CELL)[1]
        if paper.need(height_in) or not place:
            write(display.header, _CELL._replace(bold=True), (palette.INK, 0.8))
        if place == block.winner:
            paper.box(0, FULL_WIDTH_IN, height_in, "#EAF3F9")
        if block.swatches and (series := block.swatches[place]):
            left_in = lefts_in[display.text_columns[0]] + _CELL_PAD_IN
            paper.line(
                left_in, _SWATCH_IN - 0.08, 0.1, palette.stroke(series.colour, series.dashes)
            )
        write(cells, _CELL, (palette.GRID_COLOUR, 0.4))


def _cut_short(lines: list[str]) -> list[str]:
    return lines if len(lines) <= _MOST_CELL_LINES else [*lines[: _MOST_CELL_LINES - 1], "…"]


def _column_widths_in(block: TableBlock, indents_in: list[float]) -> list[float]:
    """Give numbers the room they need, and take what is missing from the widest texts."""
    display, bold = block.table, _CELL._replace(bold=True)
    widths_in = [
        max(*(width_in(word, bold) for word in name.split()), *(width_in(c, _CELL) for c in cells))
        + 2 * _CELL_PAD_IN
        + indent
        for indent, name, *cells in zip(indents_in, display.header, *display.rows, strict=True)
    ]
    limit_in = FULL_WIDTH_IN
    while sum(min(width, limit_in) for width in widths_in) > FULL_WIDTH_IN:
        limit_in -= 0.02
    widths_in = [min(width, limit_in) for width in widths_in]
    spare_in = (FULL_WIDTH_IN - sum(widths_in)) / len(widths_in)
    return [width + spare_in for width in widths_in]


def _gallery(paper: Paper, block: ChartGroup) -> None:
    """Lay charts out in rows, with the legend above the first row of each page."""
    for number, row in enumerate(_rows(block)):
        is_first = paper.need(_row_height_in(row, None if number else block)) or not number
        if is_first and block.legend:
            where = {"loc": "upper center", "bbox_to_anchor": paper.anchor(), "borderaxespad": 0}
            layout.add_series_legend(paper.page, block.legend, room_in=FULL_WIDTH_IN, **where)
            paper.skip(layout.legend_height_in(block.legend, FULL_WIDTH_IN))
        left_in = 0.0
        for chart in row:
            layout.place(chart, paper.page, *paper.position_in(left_in))
            for place, line in enumerate(_remark(chart)):
                paper.text(line, _SMALL, left_in + 0.2, chart.height_in + place * _SMALL.line_in)
            left_in += chart.width_share * FULL_WIDTH_IN
        paper.skip(_row_height_in(row, None))


def _rows(block: ChartGroup) -> list[list[Chart]]:
    rows: list[list[Chart]] = []
    for chart in block.charts:
        if not rows or sum(each.width_share for each in rows[-1]) + chart.width_share > 1:
            rows.append([])
        rows[-1].append(chart)
    return rows


def _row_height_in(row: Sequence[Chart], with_key_of: ChartGroup | None) -> float:
    key_in = layout.legend_height_in(with_key_of.legend, FULL_WIDTH_IN) if with_key_of else 0.0
    return key_in + max(chart.height_in + len(_remark(chart)) * _SMALL.line_in for chart in row)


def _remark(chart: Chart) -> list[str]:
    return (
        broken(chart.remark, _SMALL, chart.width_share * FULL_WIDTH_IN - 0.4)
        if chart.remark
        else []
    )
