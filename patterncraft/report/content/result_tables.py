"""A result as flat tables: exact ones for analysis, and rounded ones for reading."""

import csv
import html
import io
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from patterncraft.report.content import wording
from patterncraft.study.results.record import Record, Row, Verdict

if TYPE_CHECKING:
    import pandas as pd

Table = list[dict[str, Any]]

METRICS = ("peak_gain_dbi", "beamwidth_deg", "front_to_back_db")

_FIRST = ("design", "rank", "tied", "likely_rate_mbps")
_NOTEBOOK_ROWS = 30


class Display(NamedTuple):
    """A table for reading. ``text_columns`` align left, and the others right."""

    title: str
    header: list[str]
    rows: list[list[str]]
    text_columns: tuple[int, ...]


def flat(fields: dict[str, Any]) -> dict[str, Any]:
    """Give each end of an interval a cell of its own."""
    cells = {}
    for key, value in fields.items():
        if "_ci" in key:
            for end, bound in zip(("_low", "_high"), value or (None, None), strict=True):
                cells[key.replace("_ci", end)] = bound
        else:
            cells[key] = value
    return cells


def ranking(record: Record, rows: Sequence[Row]) -> Table:
    """Return rows with one value a cell, beside their designs' parameters and main metrics."""
    designs = {design.name: design for design in record.designs}
    table = []
    for row in rows:
        cells = dict.fromkeys(_FIRST) | flat(row.model_dump(exclude={"curves"}))
        cells |= {
            "tied": bool(row.tied_with),
            "tied_with": "; ".join(row.tied_with),
            "gain": record.gain,
        }
        if row.rank is not None:
            design = designs[row.design]
            cells |= {key: design.inspection[key] for key in METRICS}
            cells |= {
                "is_reference": design.is_reference,
                "is_reconstruction": design.is_reconstruction,
            }
            cells |= {
                f"parameter_{k}" if k in METRICS else k: v for k, v in design.parameters.items()
            }
        table.append(cells)
    return table


def data_frame(table: Table) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(table)


def grid(table: Table) -> list[list[Any]]:
    """Return a header, and each row's cells beneath it."""
    header = list(dict.fromkeys(key for cells in table for key in cells))
    return [header, *([cells.get(key) for key in header] for cells in table)]


def as_csv(table: Table) -> bytes:
    """Return CSV that Excel opens in the right encoding, and in which no text is a formula."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in line] for line in grid(table))
    return text.getvalue().encode("utf-8-sig")


def displays(record: Record, verdict: Verdict, most_rows: int) -> Iterator[Display]:
    """Yield a combination's ranking, and its ranking by worst frequency if it has one."""
    header = ["Rank", "Design", "95%-likely", "95% interval", "Median", "vs Omni"]
    labels = wording.labels(record)
    omni = rate_cells(wording.benchmark_of(record, verdict), "omni (benchmark)")
    titles = (wording.combination(verdict), "At each design's worst frequency")
    for title, source in zip(titles, (record.results, record.worst_case), strict=True):
        if rows := wording.rows_of(source, verdict):
            lines = [rate_cells(row, labels[row.design]) for row in rows[:most_rows]]
            if len(rows) > most_rows:
                lines.append(["", f"and {len(rows) - most_rows} more", "", "", "", ""])
            yield Display(f"{title} (Mbit/s)", header, [*lines, omni], (1,))


def rate_cells(row: Row, label: str) -> list[str]:
    return [
        f"{row.rank or ''}{' tied' * bool(row.tied_with)}",
        label,
        wording.rate(row.likely_rate_mbps),
        wording.interval(row.likely_rate_ci_mbps),
        wording.rate(row.median_rate_mbps),
        "" if row.gain_over_omni is None else f"{row.gain_over_omni:.2f}x",
    ]


def published_display(record: Record) -> Display:
    def number(value: float | None, form: str = ".4g") -> str:
        return "" if value is None else format(value, form)

    header = ["Figure", "Quantity", "Published", "Range", "Ours", "Ratio"]
    rows = [
        [
            each.label,
            each.quantity,
            number(each.published),
            " to ".join(map(number, each.published_range or ())),
            number(each.ours),
            number(each.ratio, ".3f"),
        ]
        for each in record.published
    ]
    used = [place for place in range(len(header)) if place < 2 or any(row[place] for row in rows)]
    header, *rows = ([line[place] for place in used] for line in (header, *rows))
    return Display(f"Against {record.published_source}", header, rows, (0, 1))


def as_text(record: Record) -> Iterator[str]:
    for display in _notebook_displays(record):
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
    for display in _notebook_displays(record):
        rows = [tagged("th", display.header), *(tagged("td", row) for row in display.rows)]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        parts.append(f"<table>{tagged('caption', [display.title])}{body}</table>")
    parts.append(f"<ul>{tagged('li', record.warnings + record.notes)}</ul>")
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _inert(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if is_formula else cell


def _notebook_displays(record: Record) -> list[Display]:
    return [d for verdict in record.verdicts for d in displays(record, verdict, _NOTEBOOK_ROWS)]
