"""Short tables of rounded values, for the terminal and for notebooks."""

import html
from collections.abc import Iterator, Sequence

from patterncraft.report.content import wording
from patterncraft.report.content.blocks import TextTable
from patterncraft.study.results.record import Record, Row, Verdict

_NOTEBOOK_ROWS = 30


def rankings(record: Record, verdict: Verdict, most_rows: int) -> Iterator[TextTable]:
    """Yield a combination's ranking, and its ranking by worst frequency if it has one."""
    header = ["Rank", "Design", "95%-likely", "95% interval", "Median", "vs Omni"]
    labels = wording.labels(record)
    omni = rate_cells(wording.benchmark_of(record, verdict), "omni (benchmark)")
    titles = (wording.combination_name(verdict), "At each design's worst frequency")
    for title, source in zip(titles, (record.results, record.worst_case), strict=True):
        if rows := wording.rows_of(source, verdict):
            lines = [rate_cells(row, labels[row.design]) for row in rows[:most_rows]]
            if len(rows) > most_rows:
                lines.append(["", f"and {len(rows) - most_rows} more", "", "", "", ""])
            yield TextTable(f"{title} (Mbit/s)", header, [*lines, omni], (1,))


def rate_cells(row: Row, label: str) -> list[str]:
    return [
        f"{row.rank or ''}{' tied' * bool(row.tied_with)}",
        label,
        wording.rate(row.likely_rate_mbps),
        wording.interval(row.likely_rate_ci_mbps),
        wording.rate(row.median_rate_mbps),
        "" if row.gain_over_omni is None else f"{row.gain_over_omni:.2f}x",
    ]


def published_table(record: Record) -> TextTable:
    header, rows = ["Figure", "Quantity", "Published", "Range", "Ours", "Ratio"], []
    for each in record.published:
        span = " to ".join(map(wording.number, each.published_range or ()))
        ours = [wording.number(each.ours), wording.number(each.ratio, ".3f")]
        rows.append([each.label, each.quantity, wording.number(each.published), span, *ours])
    return TextTable.of(f"Against {record.published_source}", header, rows, {"Figure", "Quantity"})


def as_text(record: Record) -> Iterator[str]:
    for display in _notebook_tables(record):
        lines = [display.header, *display.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        yield display.title
        for line in lines:
            yield "  ".join(
                cell.ljust(width) if place in display.text_columns else cell.rjust(width)
                for place, (cell, width) in enumerate(zip(line, widths, strict=True))
            )


def as_html(record: Record) -> str:
    """Return the answer, the rankings and the warnings for a notebook cell."""

    def tagged(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    parts = [tagged("p", wording.headlines(record))]
    for display in _notebook_tables(record):
        rows = [tagged("th", display.header), *(tagged("td", row) for row in display.rows)]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        parts.append(f"<table>{tagged('caption', [display.title])}{body}</table>")
    parts.append(f"<ul>{tagged('li', record.warnings + record.notes)}</ul>")
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _notebook_tables(record: Record) -> list[TextTable]:
    return [d for verdict in record.verdicts for d in rankings(record, verdict, _NOTEBOOK_ROWS)]
