"""A result at the Python prompt and in a notebook cell."""

import html
from collections.abc import Iterator, Sequence

from patterncraft.report.content import ranking_tables, wording
from patterncraft.report.content.blocks import TableBlock
from patterncraft.report.content.selection import View
from patterncraft.report.content.verdict import over_scenarios, verdict_text

_MOST_ROWS = 30


def as_text(view: View) -> str:
    lines = list(_answers(view))
    for block in _tables(view):
        table = block.table
        rows = [table.header, *table.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines += ["", table.title]
        for row in rows:
            cells = (
                cell.ljust(width) if place in table.text_columns else cell.rjust(width)
                for place, (cell, width) in enumerate(zip(row, widths, strict=True))
            )
            lines.append("  ".join(cells).rstrip())
        lines += block.notes
    return "\n".join(lines)


def as_html(view: View) -> str:
    """Return the answer, the rankings and the warnings."""

    def tagged(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

    parts = [tagged("p", list(_answers(view)))]
    for block in _tables(view):
        rows = [tagged("th", block.table.header), *(tagged("td", row) for row in block.table.rows)]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        parts.append(f"<table>{tagged('caption', [block.table.title])}{body}</table>")
        parts.append(tagged("p", block.notes))
    parts.append(f"<ul>{tagged('li', view.record.warnings + view.record.notes)}</ul>")
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _answers(view: View) -> Iterator[str]:
    for overall in view.record.overall:
        yield ". ".join(over_scenarios(view, overall)).strip()
    for verdict in view.verdicts:
        name = f"{wording.combination_name(verdict)}. " if view.varying else ""
        yield name + verdict_text(view, verdict)


def _tables(view: View) -> Iterator[TableBlock]:
    for verdict in view.verdicts:
        for block in ranking_tables.rankings(view, verdict, _MOST_ROWS):
            yield block.titled(wording.combination_name(verdict))
