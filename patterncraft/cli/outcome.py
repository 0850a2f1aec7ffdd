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
from patterncraft.report.content.verdict import over_scenarios, verdict_text
from patterncraft.report.export.result_files import REPORT_NAME
from patterncraft.study.results.record import Record

_ROWS_OF_A_RANKING, _ROWS_OF_A_SWEEP = 100, 20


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
            _say(verdict_text(view, verdict), "")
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
    _say(f"{record.drops:,} drops from seed {record.seed}.", *record.notes, style="dim")


def show_where(out: Path) -> None:
    terminal.show_note(f"Report: {(out.expanduser() / REPORT_NAME).resolve()}")


def _say(*lines: str, style: str | None = None) -> None:
    for line in lines:
        terminal.console().print(terminal.printable(line), style=style, soft_wrap=True)


def _show(block: TableBlock) -> None:
    """Print a table in about 80 columns: its headings wrap, and the share of ideal is left out."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    headings = {
        p: n for p, n in enumerate(block.table.header) if n != ranking_tables.SHARE_OF_IDEAL
    }
    for place, name in headings.items():
        width = max(len(row[place]) for row in block.table.rows)
        lines = textwrap.wrap(name, max(width, 8), break_long_words=False, break_on_hyphens=False)
        is_text = place in block.table.text_columns
        table.add_column(
            Text("\n".join(lines)),
            justify="left" if is_text else "right",
            overflow="fold",
            no_wrap=not is_text,
        )
    for row in block.table.rows:
        table.add_row(*(Text(terminal.printable(row[place])) for place in headings))
    _say(block.table.title, style="bold")
    terminal.console().print(table)
    _say(*block.notes, "", style="dim")
