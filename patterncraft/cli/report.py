"""The ``report`` command."""

from pathlib import Path
from typing import Annotated

import typer

from patterncraft.cli.options import COPY_INPUTS, FORCE, FORMATS
from patterncraft.errors import PatterncraftError


def report(
    result: Annotated[
        Path,
        typer.Argument(metavar="RESULT", help="A folder written with --out, or its result.json."),
    ],
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Write to another folder.", rich_help_panel="Output"
        ),
    ] = None,
    formats: Annotated[str | None, FORMATS] = None,
    force: Annotated[bool, FORCE] = False,
    copy_inputs: Annotated[bool, COPY_INPUTS] = False,
) -> None:
    """Draw the report of a stored result again. It needs no pattern file and simulates nothing.

    \b
    Examples:
      patterncraft report first-ranking --formats pdf,xlsx
      patterncraft report first-ranking --formats svg,png --out for-slides
      patterncraft report first-ranking --copy-inputs --out for-a-colleague
    """
    from patterncraft.cli.outcome import show_where
    from patterncraft.report.export import result_files
    from patterncraft.report.export.folder import OutputFolder
    from patterncraft.result import load_result

    stored = load_result(result)
    result = result.expanduser()
    source = result / result_files.RESULT_NAME if result.is_dir() else result
    folder = OutputFolder(out or source.parent, overwrite=force)
    is_in_place = (folder.path / result_files.RESULT_NAME).resolve() == source.resolve()
    if not (is_in_place or out):
        raise PatterncraftError(
            f"{source} is not the result.json of its folder. Name a folder for its report with "
            "--out DIR."
        )
    if is_in_place:
        files = result_files.report_files(stored._record, formats or ())
        if copy_inputs:
            files |= result_files.result_files(stored._record, folder.path, copy_inputs=True)
        folder.write(files, drop_earlier=False)
    else:
        stored.save(folder.path, formats=formats or (), overwrite=force, copy_inputs=copy_inputs)
    show_where(folder.path)
