"""The commands that run a study: ``rank``, ``run``, ``sweep`` and ``optimize``."""

from typing import Annotated, Any

import typer

from patterncraft.cli import terminal
from patterncraft.cli.options import read_pairs, with_shared_options

_MODEL = typer.Argument(
    metavar="MODEL [PATTERN]...",
    help="The model or file to vary, and then any patterns to rank beside it.",
)


@with_shared_options
def rank(
    options: dict[str, Any],
    patterns: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PATTERN]...",
            help="A file, a folder, a wildcard such as *.msi, or a model such as "
            "3gpp:beamwidth_deg=65. Options follow a colon, as in panel.msi:downtilt_deg=4. By "
            "default the bundled patterns are ranked: irp, an ideal 120 degree sector, and arp-1 "
            "to arp-6, six reconstructed cone reflectors.",
        ),
    ] = None,
) -> None:
    """Rank patterns by the rate that 95% of users reach.

    Each pattern is put on every sector of a simulated network. A comma list in --setting,
    --precoder, --power or --pilot-reuse runs every combination.

    \b
    Examples:
      patterncraft rank --out first-ranking
      patterncraft rank irp 3gpp:beamwidth_deg=65 panel.msi chamber.csv
      patterncraft rank vendor-files --setting secmp,compsec --precision 1%
      patterncraft rank vendor-files --scenario passive-urban --tune downtilt_deg=0:14:1
    """
    _execute(None, options | ({"patterns": patterns} if patterns else {}))


@with_shared_options
def run(
    options: dict[str, Any],
    study: Annotated[
        str | None,
        typer.Argument(
            metavar="[STUDY]",
            help="A YAML file, the folder of a saved result, or the name of a bundled study. "
            "Without it, the bundled studies are listed.",
        ),
    ] = None,
    show: Annotated[
        bool, typer.Option("--show", help="Print the study file instead of running it.")
    ] = False,
) -> None:
    """Run a study file. Options given here replace the file's.

    \b
    Examples:
      patterncraft run paper-ideal --drops 500
      patterncraft run template --show > my-study.yaml
      patterncraft run my-study.yaml --out review
    """
    from patterncraft.formats.text.decoding import read_text
    from patterncraft.study.config.study_file import bundled_studies, find_study, read_study

    if study is None:
        width = max(map(len, bundled_studies())) + 2
        for name, path in bundled_studies().items():
            print(f"{name:<{width}}{read_study(path, {}).study.title}")
    elif show:
        terminal.show_file(read_text(find_study(study)))
    else:
        _execute(study, options)


@with_shared_options
def sweep(
    options: dict[str, Any],
    patterns: Annotated[list[str], _MODEL],
    vary: Annotated[
        list[str],
        typer.Option(
            "--vary",
            metavar="KEY=RANGE",
            help="A parameter and its values, as START:STOP:STEP or as a list A,B,C. Repeat it for "
            "a grid.",
        ),
    ],
) -> None:
    """Rank one model at every value of some of its parameters.

    \b
    Examples:
      patterncraft sweep cone --vary height_mm=0:45:5 --vary taper_deg=0:45:5
      patterncraft sweep panel.msi --vary downtilt_deg=0:20:2 --scenario passive-urban
    """
    _execute(None, options | {"patterns": patterns, "sweep": read_pairs("--vary", vary)})


@with_shared_options
def optimize(
    options: dict[str, Any],
    patterns: Annotated[list[str], _MODEL],
    vary: Annotated[
        list[str],
        typer.Option(
            "--vary",
            metavar="KEY=BOUNDS",
            help="A parameter and its bounds, as LOW:HIGH, or as LOW:HIGH:STEP to allow only those "
            "values. Repeatable.",
        ),
    ],
    limit: Annotated[
        list[str] | None,
        typer.Option(
            "--limit",
            metavar="RULE",
            help="A bound on a pattern metric, s11_db, diameter_mm, depth_mm, peak_elevation_deg "
            'or median_rate_mbps, such as "s11_db<=-10". Repeatable.',
        ),
    ] = None,
    tolerance: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUE",
            help="What the workshop can hold, for a unit (mm=0.5, deg=1) or one dimension. The "
            "search then maximises the rate that 9 in 10 built antennas reach. Repeatable.",
        ),
    ] = None,
) -> None:
    """Search a model's parameters for the highest rate that 95% of users reach.

    \b
    Examples:
      patterncraft optimize cone --vary height_mm=0:45 --vary taper_deg=0:45
      patterncraft optimize 3gpp --vary beamwidth_deg=40:140 --limit "median_rate_mbps>=5"
    """
    search: dict[str, Any] = {
        "patterns": patterns,
        "optimize": read_pairs("--vary", vary),
        "limits": limit or (),
    }
    search["tolerances"] = read_pairs("--tolerance", tolerance or ())
    _execute(None, options | search)


def _execute(study: str | None, options: dict[str, Any]) -> None:
    as_json = options.pop("as_json", False)
    with terminal.ending_at_once_on_interrupt(resumable="out" in options):
        from patterncraft.api import execute_study, sort_options
        from patterncraft.cli.outcome import show_record, show_where
        from patterncraft.cli.progress import terminal_progress

        entries, run_options = sort_options(options)
        with terminal_progress() as progress:
            result = execute_study(study, entries, run_options, progress)
    if as_json:
        terminal.show_json(result.to_dict())
    else:
        show_record(result._record)
    terminal.show_warnings(result.warnings)
    if run_options.out is not None:
        show_where(options["out"])
