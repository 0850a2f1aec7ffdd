"""The folder that ``inspect --out`` writes."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.cli import terminal
from patterncraft.errors import PatterncraftError
from patterncraft.report.content import wording
from patterncraft.report.content.blocks import Document
from patterncraft.report.export.folder import OutputFolder
from patterncraft.report.export.rendering import render_datasheet
from patterncraft.report.export.result_files import REPORT_NAME, RESULT_NAME, read_formats
from patterncraft.study.designs.design import LoadedPattern, name_designs
from patterncraft.study.results.design_record import design_record


class Datasheet:
    """A datasheet's folder and formats, which are checked before any pattern is read."""

    def __init__(self, out: Path, formats: str, force: bool) -> None:
        self._folder, self._formats = OutputFolder(out, overwrite=force), read_formats(formats)
        self._folder.check([REPORT_NAME])
        if (self._folder.path / RESULT_NAME).exists():
            raise PatterncraftError(
                f"{out} holds the result of a ranking, whose report a datasheet would replace. "
                "Choose another folder."
            )

    def write(
        self,
        patterns: Sequence[RadiationPattern],
        inspections: Sequence[dict[str, Any]],
        *,
        title: str,
        author: str,
        project: str,
    ) -> None:
        found = {id(pattern): each for pattern, each in zip(patterns, inspections, strict=True)}
        named = name_designs([LoadedPattern(pattern, pattern.info.spec) for pattern in patterns])
        designs = [design_record(each, found[id(each.pattern)], len(named)) for each in named]
        byline = " · ".join(filter(None, [project, author, datetime.date.today().isoformat()]))
        heading = Document(title, wording.count(len(designs), "pattern"), "", [], byline, author)
        self._folder.write(render_datasheet(designs, heading, self._formats), drop_earlier=True)
        held = [len(pattern.info.frequencies_mhz) for pattern in patterns]
        if max(held) > len(patterns):
            terminal.show_note(
                "For statistics over all the frequencies of a file, add :frequency_mhz=all to "
                "its name."
            )
        terminal.show_note(f"Datasheet: {(self._folder.path / REPORT_NAME).resolve()}")
