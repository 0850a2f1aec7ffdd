"""The ``inspect`` command."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from patterncraft.cli import terminal
from patterncraft.cli.plot_file import check_plot_path, write_plot
from patterncraft.errors import PatterncraftError

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.table import Table

    from patterncraft.antenna.pattern import RadiationPattern

Row = dict[str, Any]

_MOST_PLOTTED = 14
_LEVELS = {
    "directivity": "directivity",
    "gain": "gain",
    "realized_gain": "realized gain",
    "relative": "relative (no dBi)",
}
_ELEVATIONS = {
    None: "azimuth cut only",
    "sphere": "given over the sphere",
    "rebuilt": "sphere rebuilt from two cuts",
    "assumed": "assumed parabolic beam",
}
_SUMMARY = {
    "frequency_mhz": "MHz",
    "peak_gain_dbi": "dBi",
    "beamwidth_deg": "Beamwidth",
    "front_to_back_db": "F/B dB",
    "tilt_deg": "Tilt",
}


def inspect(
    specs: Annotated[
        list[str],
        typer.Argument(metavar="PATTERN...", help="Files, folders, globs, bundled names, models."),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the findings as JSON.")] = False,
    check: Annotated[
        bool,
        typer.Option(
            "--check",
            help="Exit with 1 if a pattern radiates more than it is fed, or its azimuth cut has "
            "a hole.",
        ),
    ] = False,
    skip_bad: Annotated[
        bool, typer.Option("--skip-bad", help="Go on without unreadable files.")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the cuts, as .png, .svg or .pdf.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Write a datasheet to this folder. Nothing is simulated."),
    ] = None,
    formats: Annotated[
        str, typer.Option(metavar="LIST", help="Also write the datasheet as pdf, xlsx, svg or png.")
    ] = "",
    title: Annotated[str, typer.Option(help="The datasheet's title.")] = "Antenna datasheet",
    author: Annotated[str, typer.Option(help="The name under the title.")] = "",
    project: Annotated[str, typer.Option(help="The project under the title.")] = "",
    force: Annotated[
        bool, typer.Option("--force", help="Replace the plot, or files in the datasheet's way.")
    ] = False,
) -> None:
    """Show what was read from a pattern, its metrics and the lossless check.

    \b
    Examples:
      patterncraft inspect panel.msi --plot panel.png
      patterncraft inspect measured.csv simulated.ffd --out datasheet --formats pdf
      patterncraft inspect vendor-files --skip-bad --check
      patterncraft inspect horn.csv:unit=dbi 3gpp:beamwidth_deg=90 --json
    """
    from patterncraft.formats.spec.resolve import load_patterns

    if plot is not None:
        check_plot_path(plot, force)
    if out is not None:
        from patterncraft.cli.datasheet import Datasheet

        datasheet = Datasheet(out, formats, force)
    elif formats:
        raise PatterncraftError("Datasheet formats need a folder to go to. Add --out DIR.")
    patterns, skipped = load_patterns(specs, skip_bad=skip_bad)
    patterns, rows = _inspect_each(patterns, skipped if skip_bad else None)
    terminal.show_warnings(skipped)
    for row in rows:
        if not as_json:
            _show(row)
        terminal.show_warnings(f"{row['name']}: {text}" for text in row["warnings"])
    if plot is not None:
        _write_plot(patterns, rows, plot)
    if as_json:
        terminal.show_json({"schema_version": 1, "patterns": rows, "skipped": skipped})
    elif len(rows) > 1:
        print()
        _print(_summary(rows))
    if out is not None:
        datasheet.write(patterns, rows, title=title, author=author, project=project)
    if check and (failed := [row["name"] for row in rows if row["check"] == "failed"]):
        terminal.show_note(f"The check failed for: {', '.join(failed)}")
        raise typer.Exit(1)


def _inspect_each(
    patterns: Sequence["RadiationPattern"], skipped: list[str] | None
) -> tuple[list["RadiationPattern"], list[Row]]:
    """Return the patterns that can be measured and their rows. The rest join ``skipped``."""
    from patterncraft.antenna.analysis.inspection import inspect_pattern

    kept, rows = [], []
    for pattern in patterns:
        try:
            rows.append(inspect_pattern(pattern))
            kept.append(pattern)
        except PatterncraftError as error:
            if skipped is None or (pattern is patterns[-1] and not kept):
                raise
            skipped.append(f"Skipped {error}")
    return kept, rows


def _write_plot(patterns: Sequence["RadiationPattern"], rows: Sequence[Row], path: Path) -> None:
    from patterncraft.report.figures.cone import band_plots
    from patterncraft.report.figures.patterns import overview

    which = f", with the first {_MOST_PLOTTED} of {len(patterns)} patterns"
    figure = overview(patterns[:_MOST_PLOTTED], band_plots(rows))
    write_plot(figure, path, which * (len(patterns) > _MOST_PLOTTED))


def _show(row: Row) -> None:
    from rich.padding import Padding
    from rich.table import Table

    table = Table.grid(padding=(0, 2))
    table.add_column(style="dim")
    table.add_column(overflow="fold")
    for label, text in (*_origin(row), *_metrics(row), *_lossless(row)):
        table.add_row(label, terminal.printable(text))
    for label, key in (("Assumed", "assumptions"), ("Note", "notes")):
        for text in row[key]:
            table.add_row(label, terminal.printable(text))
    terminal.console().print(f"\n{terminal.printable(row['name'])}", style="bold")
    _print(Padding(table, (0, 0, 0, 2), expand=False))


def _print(table: "RenderableType") -> None:
    """Print a table, and into a file or pipe without the blanks that pad its lines."""
    console = terminal.console()
    if console.is_terminal:
        console.print(table)
        return
    for line in console.render_lines(table, pad=False):
        print("".join(segment.text for segment in line).rstrip())


def _origin(row: Row) -> Iterator[tuple[str, str]]:
    yield "Source", row["spec"] or row["name"]
    yield "Format", row["format"] or "model"
    if row["frequency_mhz"] is not None:
        held = row["frequencies_mhz"]
        among = f" (one of {len(held)}, {min(held):g} to {max(held):g})" if len(held) > 1 else ""
        yield "Frequency", f"{row['frequency_mhz']:g} MHz{among}"
    if row["read_as"]:
        yield "Read as", row["read_as"]
    yield "Level", _LEVELS[row["level"]]
    yield "Elevation", _ELEVATIONS[row["elevation"]]


def _metrics(row: Row) -> Iterator[tuple[str, str]]:
    from patterncraft.antenna.analysis.metrics import LABELS

    for name, (words, unit) in LABELS.items():
        if row[name] is not None:
            yield words, f"{row[name]:z.{2 if unit == 'dBi' else 1}f} {unit}"
        elif name == "beamwidth_deg":
            yield words, "none (the cut does not fall 3 dB on both sides)"
    if row["impedance_ohm"] is not None:
        yield "Input impedance", "{:.1f} {:+.1f}j ohms".format(*row["impedance_ohm"])
    if row["s11_db"] is not None:
        yield "S11", f"{row['s11_db']:.1f} dB against {row['port_ohm']:g} ohms"


def _lossless(row: Row) -> Iterator[tuple[str, str]]:
    for prefix, whole in (("", "circle"), ("sphere_", "sphere")):
        mean, scale = row[f"{prefix}mean_gain"], row[f"{prefix}lossless_scale"]
        if scale is not None:
            yield f"Mean gain over the {whole}", f"{mean:.4g} (lossless when scaled by {scale:.4g})"
    verdict = row["check"]
    if verdict == "failed":
        is_partial = row["mean_gain"] is None
        verdict = (
            f"FAILED: {'the cut has a hole' if is_partial else 'radiates more than it is fed'}"
        )
    elif verdict == "not_applicable":
        lacking = "dBi" if row["level"] == "relative" else "the whole sphere"
        verdict = f"nothing to fail: radiated power is unknown without {lacking}"
    yield "Lossless check", verdict


def _summary(rows: Sequence[Row]) -> "Table":
    from rich.table import Column, Table

    numbers = (Column(header, justify="right") for header in (*_SUMMARY.values(), "Warnings"))
    table = Table(Column("Pattern", overflow="fold"), *numbers, "Check", box=None, pad_edge=False)
    for row in rows:
        table.add_row(
            terminal.printable(row["name"]),
            *("-" if row[key] is None else f"{row[key]:z.1f}" for key in _SUMMARY),
            str(len(row["warnings"])),
            {"failed": "FAILED", "not_applicable": "-"}.get(row["check"], row["check"]),
        )
    return table
