"""The ``convert`` command."""

from pathlib import Path
from typing import Annotated

import typer

from patterncraft.cli import terminal


def convert(
    pattern: Annotated[
        str, typer.Argument(help="A file, bundled name or model, with any options.")
    ],
    out: Annotated[Path, typer.Argument(help="The file to write. Its extension is its format.")],
    format: Annotated[
        str | None, typer.Option(help="The format, such as msi, if the extension does not say.")
    ] = None,
    sheet_thickness_mm: Annotated[
        float | None,
        typer.Option(metavar="MM", help="The thickness of a cone's metal; by default 1."),
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace OUT if it exists.")] = False,
) -> None:
    """Write a pattern in another format, or a cone for a workshop or a solver.

    \b
    Any pattern:     .csv (patterncraft's own), .msi (MSI Planet), .adf (NSMA)
    Complex fields:  .ffd (HFSS), .ffs (CST)
    A cone:          .step or .stl (solids), .dxf (drawing and flat blanks),
                     .nec (NEC-2 wire grid), .s1p (the match of its dipole)

    \b
    Examples:
      patterncraft convert horn.ffd:frequency_mhz=3500 horn.csv
      patterncraft convert chamber.xlsx:peak_gain_dbi=14.5 panel.msi
      patterncraft convert cone:feed=dipole,frequency_mhz=3500 cone.dxf
    """
    from patterncraft.formats.spec.resolve import load_pattern
    from patterncraft.formats.writing import write_pattern

    loaded = load_pattern(pattern)
    for assumption in loaded.info.assumptions:
        terminal.show_note(assumption)
    output = write_pattern(loaded, out, format, force, sheet_thickness_mm)
    terminal.show_warnings(output.warnings)
    terminal.show_note(f"Wrote {out}. {output.note}".strip())
