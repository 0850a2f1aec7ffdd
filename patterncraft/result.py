"""A result as users hold it: tables to look at, and a folder to save and load."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pydantic

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError
from patterncraft.formats import native
from patterncraft.report.content import result_tables as tables
from patterncraft.report.content import wording
from patterncraft.report.export import result_files as files
from patterncraft.report.export.folder import OutputFolder
from patterncraft.study.results.record import SCHEMA_VERSION, Record

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """What `rank`, `run`, `sweep` and `optimize` return, and `load_result` reads."""

    def __init__(
        self, record: Record, unstored: Mapping[str, RadiationPattern] | None = None
    ) -> None:
        self._record, self._unstored = record, unstored or {}

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each design and combination, best first within a combination."""
        return tables.data_frame(tables.ranking(self._record, self._record.results))

    @property
    def benchmark(self) -> "pd.DataFrame":
        """The same figures for Omni, on the same drops."""
        return tables.data_frame(tables.ranking(self._record, self._record.benchmark))

    @property
    def warnings(self) -> list[str]:
        return list(self._record.warnings)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints: explanations, the optimum, the scenario and the rest."""
        return self._record.brief()

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        formats: str | Iterable[str] = (),
        overwrite: bool = False,
    ) -> Path:
        """Write the result, its study file, its tables and its report; return the report's path.

        ``formats`` adds any of ``pdf``, ``xlsx``, ``svg`` and ``png``. An earlier result in the
        folder is replaced. Any other file, or one edited since, is replaced only on ``overwrite``.
        """
        out = OutputFolder(folder, overwrite=overwrite)
        samples = {name: native.write(each).decode() for name, each in self._unstored.items()}
        record = self._record.model_copy(update={"attachments": self._record.attachments | samples})
        content = files.result_files(record) | files.report_files(record, formats)
        out.write(content, drop_earlier=True)
        return out.path / files.REPORT_NAME

    def __repr__(self) -> str:
        return "\n".join([*wording.headlines(self._record), "", *tables.as_text(self._record)])

    def _repr_html_(self) -> str:
        return tables.as_html(self._record)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result from its folder or its ``result.json``."""
    path = Path(path).expanduser()
    if path.is_dir():
        path /= files.RESULT_NAME
    try:
        document = json.loads(path.read_bytes())
        version = document["schema_version"]
    except OSError as error:
        raise PatterncraftError(
            f"Cannot read {path}: {error.strerror}. Name a folder written with --out."
        ) from None
    except (ValueError, LookupError, TypeError, RecursionError):
        raise PatterncraftError(
            f"{path} is not a patterncraft result, or is cut short. Name a folder written with "
            "--out."
        ) from None
    if version != SCHEMA_VERSION:
        raise PatterncraftError(
            f"{path} has format version {version}, and this patterncraft reads version "
            f"{SCHEMA_VERSION}. Upgrade patterncraft."
        )
    try:
        record = Record.model_validate(document)
    except pydantic.ValidationError as error:
        first = error.errors()[0]
        fault = f"{'.'.join(map(str, first['loc']))}: {first['msg']}"
    else:
        if not (fault := _inconsistency(record)):
            return Result(record)
    raise PatterncraftError(
        f"{path} is not a whole result ({fault}). Only --out stores one; --json leaves out what "
        "figures need."
    )


def _inconsistency(record: Record) -> str:
    """Say what a record lacks that its report needs, as after editing by hand."""
    if not all(row.curves for row in record.results + record.benchmark):
        return "a row has no curves"
    wanted = {(v.combination, design.name) for v in record.verdicts for design in record.designs}
    if not wanted or wanted != {(row.combination, row.design) for row in record.results}:
        return "its rows do not match its designs"
    return ""
