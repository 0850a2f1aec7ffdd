"""The files of an output folder, as bytes by name."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.study.config.yaml_file import study_text
from patterncraft.study.results import portable
from patterncraft.study.results.record import Record

RESULT_NAME = "result.json"
STUDY_NAME = "study.yaml"
REPORT_NAME = "report.html"
FORMATS = ("html", "pdf", "xlsx", "svg", "png")


def read_formats(formats: str | Iterable[str]) -> set[str]:
    """Return the formats asked for, and ``html``, which is always written."""
    text = formats if isinstance(formats, str) else ",".join(formats)
    chosen = {"html", *re.findall(r"[^,.\s]+", text.lower())}
    if unknown := sorted(chosen - set(FORMATS)):
        name = unknown[0]
        raise PatterncraftError(f"There is no report format '{name}'. {suggest(name, FORMATS)}")
    return chosen


def foreseen_names(formats: str | Iterable[str]) -> list[str]:
    """Return the names that can be checked before a run."""
    reports = [f"report.{name}" for name in sorted(read_formats(formats) - {"svg", "png"})]
    return [RESULT_NAME, STUDY_NAME, "ranking.csv", "designs.csv", "distributions.csv", *reports]


def result_files(record: Record, folder: Path, *, copy_inputs: bool) -> dict[str, bytes]:
    """Return the stored result and the study that gives it again, for storing in this folder."""
    document, copies = record.model_dump(), dict[str, bytes]()
    if copy_inputs:
        document, copies = portable.with_copied_inputs(document)
    document = portable.relative_to(document, folder)
    texts = {
        RESULT_NAME: json.dumps(document, separators=(",", ":"), ensure_ascii=False),
        STUDY_NAME: study_text(document["study"]),
    } | record.attachments
    # A file name that is not UTF-8 holds lone surrogates, which JSON can keep only as escapes.
    return {name: text.encode(errors="backslashreplace") for name, text in texts.items()} | copies


def report_files(record: Record, formats: str | Iterable[str]) -> dict[str, bytes]:
    """Return everything that is drawn from the stored result."""
    from patterncraft.report.export.rendering import render  # Matplotlib is slow to import

    return render(record, read_formats(formats))
