"""The ``convert`` command."""

from pathlib import Path
from typing import Annotated

import typer

from patterncraft.cli import terminal


def convert(
    pattern: Annotated[
        str, typer.Argument(help="A file, bundled name or model, with any options.")
    ],
    out: Annotated[Path, typer.Argument(help="The file to write: .csv, .msi or .adf.")],
    format: Annotated[
        str | None, typer.Option(help="csv, msi or adf, if the extension does not say.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace OUT if it exists.")] = False,
) -> None:
    """Write a pattern as patterncraft's own CSV, as MSI Planet or as NSMA .adf.

    \b
    Examples:
      patterncraft convert horn.ffd:frequency_mhz=3500 horn.csv
      patterncraft convert chamber.xlsx:peak_gain_dbi=14.5 panel.msi
      patterncraft convert 3gpp:beamwidth_deg=65 element.adf
    """
    from patterncraft.formats.spec.resolve import load_pattern
    from patterncraft.formats.writing import save_pattern

    loaded = load_pattern(pattern)
    for assumption in loaded.info.assumptions:
        terminal.show_note(assumption)
    save_pattern(loaded, out, format=format, overwrite=force)
    terminal.show_note(f"Wrote {out}.")
