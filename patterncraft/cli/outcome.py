"""A result in the terminal."""

import textwrap
from pathlib import Path

from rich import box
from rich.table import Table
from rich.text import Text

from patterncraft.cli import terminal
from patterncraft.report.content import ranking_tables, wording
from patterncraft.report.content.blocks import TableBlock
from patterncraft.report.content.cone import export_command, winner_checks
from patterncraft.report.content.selection import View
from patterncraft.report.content.verdict import evidence, headline, over_scenarios
from patterncraft.report.export.result_files import REPORT_NAME
from patterncraft.study.results.record import Record

_ROWS_OF_A_RANKING, _ROWS_OF_A_SWEEP = 100, 20
_NARROWEST_HEADING, _WIDEST_UNWRAPPED = 8, 22
_LESSER_COLUMNS = (ranking_tables.MEDIAN, ranking_tables.OWN_TILT, ranking_tables.INTERVAL)


def show_record(record: Record) -> None:
    view = View(record)
    if record.title:
        _say(record.title, "", style="bold")
    if lines := wording.read_summaries(record.designs + record.baseline_designs):
        _say(*lines, "", style="dim")
    most_rows = _ROWS_OF_A_SWEEP if record.sweep else _ROWS_OF_A_RANKING
    for verdict in record.verdicts:
        for block in ranking_tables.rankings(view, verdict, most_rows):
            _show(block.titled(wording.combination_name(verdict)))
        if verdict.runner_up is not None or view.baseline(verdict):
            _say(f"{headline(view, verdict)}.", style="bold")
            _say(*evidence(view, verdict), "")
        for found in wording.rows_of(record.explanations, verdict):
            _say(found.design, style="bold")
            _say(*(f"  {line}" for line in wording.explanation(found)), "")
    for overall in record.overall if len(view.family_labels) > 1 else ():
        _show(ranking_tables.over_scenarios(view, overall, most_rows))
        _say(". ".join(over_scenarios(view, overall)).strip(), "")
    if record.optimum:
        _say(*wording.optimum(record.optimum), *winner_checks(record.optimum))
        if record.optimum.spec:
            _say(f"To export it: {export_command(record.optimum)}")
        _say("")
    if record.published:
        _show(ranking_tables.published(record))
    _say(
        f"{record.drops:,} drops from seed {record.seed}.",
        *wording.general_notes(record),
        style="dim",
    )


def show_where(out: Path) -> None:
    terminal.show_note(f"Report: {(out.expanduser() / REPORT_NAME).resolve()}")


def _say(*lines: str, style: str | None = None) -> None:
    for line in lines:
        terminal.console().print(terminal.printable(line), style=style, soft_wrap=True)


def _show(block: TableBlock) -> None:
    """Print a table whose headings wrap, without the lesser columns that the window cannot hold."""
    columns = {}
    for name, *cells in zip(block.table.header, *block.table.rows, strict=True):
        room = max(*map(len, cells), _NARROWEST_HEADING)
        lines = textwrap.wrap(name, room, break_long_words=False, break_on_hyphens=False)
        columns[name] = lines, cells
    columns.pop(ranking_tables.SHARE_OF_IDEAL, None)
    for name in _LESSER_COLUMNS:
        widths = (max(map(len, lines + cells)) for lines, cells in columns.values())
        if sum(min(width, _WIDEST_UNWRAPPED) + 2 for width in widths) > terminal.console().width:
            columns.pop(name, None)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for name, (lines, _) in columns.items():
        is_text = block.table.header.index(name) in block.table.text_columns
        table.add_column(
            Text("\n".join(lines)),
            justify="left" if is_text else "right",
            overflow="fold",
            no_wrap=not is_text,
        )
    for row in zip(*(cells for _, cells in columns.values()), strict=True):
        table.add_row(*(Text(terminal.printable(cell)) for cell in row))
    _say(block.table.title, style="bold")
    terminal.console().print(table)
    _say(*block.notes, "", style="dim")
