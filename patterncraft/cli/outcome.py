"""A result in the terminal."""

from pathlib import Path

from rich import box
from rich.table import Table
from rich.text import Text

from patterncraft.cli import terminal
from patterncraft.report.content import text_tables, wording
from patterncraft.report.content.blocks import TextTable
from patterncraft.report.export.result_files import REPORT_NAME
from patterncraft.study.results.record import Record

_ROWS_OF_A_RANKING, _ROWS_OF_A_SWEEP = 100, 20


def show_record(record: Record) -> None:
    console = terminal.console()

    def say(*lines: str, style: str | None = None) -> None:
        for line in lines:
            console.print(terminal.printable(line), style=style, soft_wrap=True)

    def show(display: TextTable) -> None:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
        for place, name in enumerate(display.header):
            is_text = place in display.text_columns
            table.add_column(
                name, justify="left" if is_text else "right", overflow="fold", no_wrap=not is_text
            )
        for row in display.rows:
            table.add_row(*(Text(terminal.printable(cell)) for cell in row))
        say(display.title, style="bold")
        console.print(table, "")

    if record.title:
        say(record.title, "", style="bold")
    most_rows = _ROWS_OF_A_SWEEP if record.sweep else _ROWS_OF_A_RANKING
    for verdict in record.verdicts:
        for display in text_tables.rankings(record, verdict, most_rows):
            show(display)
        if verdict.runner_up is not None:
            say(wording.verdict_text(record, verdict), "")
        for found in record.explanations:
            if found.combination == verdict.combination:
                say(found.design, style="bold")
                say(*(f"  {line}" for line in wording.explanation(found)), "")
    if record.optimum:
        say(*wording.optimum(record.optimum))
        if record.optimum.spec:
            say(f'To export it: patterncraft convert "{record.optimum.spec}" best.msi')
        say("")
    if record.published:
        show(text_tables.published_table(record))
    say(f"{record.drops:,} drops from seed {record.seed}.", *record.notes, style="dim")


def show_where(out: Path) -> None:
    terminal.show_note(f"Report: {(out.expanduser() / REPORT_NAME).resolve()}")
