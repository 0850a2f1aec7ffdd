"""The ``fit`` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from patterncraft.cli import terminal
from patterncraft.cli.options import read_pairs
from patterncraft.cli.plot_file import check_plot_path, write_plot
from patterncraft.errors import PatterncraftError

if TYPE_CHECKING:
    from rich.table import Table

    from patterncraft.antenna.cone.fitting.fit import ConeFit
    from patterncraft.antenna.pattern import RadiationPattern

_CUT_COLUMNS = {
    "height_mm": ("Height mm", "g"),
    "taper_deg": ("Taper deg", "g"),
    "rms_db": ("Rms dB", ".2f"),
    "worst_in_beam_db": ("Worst in beam dB", ".2f"),
    "beamwidth_deg": ("Width deg", ".1f"),
    "model_beamwidth_deg": ("Fitted width deg", ".1f"),
}


def fit(
    specs: Annotated[
        list[str], typer.Argument(metavar="PATTERN...", help="One pattern for each prototype.")
    ],
    height_mm: Annotated[
        str, typer.Option(metavar="LIST", help="Their wall heights in order, or one for all.")
    ],
    taper_deg: Annotated[
        str, typer.Option(metavar="LIST", help="Their tapers in order, or one for all.")
    ],
    known: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="A dimension you know, or LOW:HIGH to search: frequency_mhz, base_radius_mm, "
            "ground_radius_mm, feed_height_mm, vertical_ratio. Repeatable.",
        ),
    ] = None,
    effort: Annotated[int, typer.Option(metavar="N", help="Search N times as widely.")] = 1,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same fit.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print the fit as JSON.")] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the residuals, as .png, .svg or .pdf.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the plot if it exists.")] = False,
) -> None:
    """Fit the cone model's unknown dimensions to azimuth cuts of your prototypes.

    \b
    Examples:
      patterncraft fit low.csv tall.csv --height-mm 20,60 --taper-deg 15
      patterncraft fit horn.csv --height-mm 60 --taper-deg 15 --plot fit.png
        --set frequency_mhz=3500 --set ground_radius_mm=80:100
    """
    from patterncraft.antenna.cone.fitting.fit import fit_cone
    from patterncraft.cli.progress import terminal_progress

    if plot is not None:
        check_plot_path(plot, force)
    dimensions = {key: _read_range(key, v) for key, v in read_pairs("--set", known or ()).items()}
    prototypes = _read_prototypes(specs, height_mm, taper_deg)
    with terminal_progress() as progress:
        result = fit_cone(
            prototypes,
            dimensions,
            effort=effort,
            seed=seed,
            progress=lambda fraction: progress.step("Fitting", fraction),
        )
    if as_json:
        terminal.show_json({"schema_version": 1, **result.to_dict()})
    else:
        _show(result)
    terminal.show_warnings(result.warnings)
    if plot is not None:
        from patterncraft.report.figures.cone_fit import fit_figure

        write_plot(fit_figure(result), plot)


def _read_range(key: str, text: str) -> tuple[float, float]:
    from patterncraft.formats.options import option_number

    low, colon, high = text.partition(":")
    return option_number(key, low), option_number(key, high if colon else low)


def _read_prototypes(
    specs: list[str], heights: str, tapers: str
) -> list[tuple["RadiationPattern", float, float]]:
    from patterncraft.formats.options import option_number
    from patterncraft.formats.spec.resolve import load_patterns

    patterns, notes = load_patterns(specs)
    terminal.show_warnings(notes)

    def one_each(flag: str, text: str) -> list[float]:
        values = [option_number(flag, part) for part in text.split(",")]
        if len(values) not in (1, len(patterns)):
            raise PatterncraftError(
                f"{flag} has {len(values)} values for {len(patterns)} pattern(s): "
                f"{', '.join(pattern.name for pattern in patterns)}. Give one for each or one for "
                "all, with commas between them and points as decimal marks."
            )
        return values * (len(patterns) // len(values))

    walls = one_each("--height-mm", heights), one_each("--taper-deg", tapers)
    return list(zip(patterns, *walls, strict=True))


def _show(result: "ConeFit") -> None:
    console = terminal.console()
    console.print(_dimensions_table(result), "", _cuts_table(result), "")
    tallest_mm = max(cut.model.height_mm for cut in result.cuts)
    step_mm = float(f"{(tallest_mm or result.cuts[0].model.wavelength_mm) / 6:.1g}")
    vary = f"--vary height_mm=0:{9 * step_mm:g}:{step_mm:g} --vary taper_deg=0:45:5"
    console.print(f"Fitted cone: {result.spec}", soft_wrap=True)
    console.print(f'To explore it: patterncraft sweep "{result.spec}" {vary}', soft_wrap=True)


def _dimensions_table(result: "ConeFit") -> "Table":
    from rich.table import Column, Table

    value_column = Column("Value", justify="right")
    table = Table("Dimension", value_column, "Fits about as well", box=None, pad_edge=False)
    for name, value in result.dimensions.items():
        ends = result.ranges.get(name)
        spread = f"{ends[0]:.5g} to {ends[1]:.5g}" if ends else "(not fitted)"
        table.add_row(name, f"{value:.5g}", spread)
    return table


def _cuts_table(result: "ConeFit") -> "Table":
    from rich.table import Column, Table

    numbers = (Column(header, justify="right") for header, _ in _CUT_COLUMNS.values())
    table = Table(Column("Prototype", overflow="fold"), *numbers, box=None, pad_edge=False)
    for cut in result.cuts:
        row = cut.to_dict()
        cells = ("-" if row[k] is None else format(row[k], f) for k, (_, f) in _CUT_COLUMNS.items())
        table.add_row(terminal.printable(row["name"]), *cells)
    return table
