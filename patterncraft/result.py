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
from patterncraft.report.content import data_tables
from patterncraft.report.content.selection import View
from patterncraft.report.export import notebook, result_files
from patterncraft.report.export.folder import OutputFolder
from patterncraft.study.results import portable
from patterncraft.study.results.record import SCHEMA_VERSION, Record

if TYPE_CHECKING:
    import pandas as pd


class Result:
    """The outcome of a study: its ranking, and every number that its report shows.

    `rank`, `run`, `sweep` and `optimize` return one, and `load_result` reads one. It is not made
    directly. Printed, or shown in a notebook, it gives the verdict and the ranking.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each design and combination, best first. Rates are in Mbit/s, and the columns with
        ``_low`` and ``_high`` in their names are the ends of 95% intervals. A tuned
        option ``KEY`` has its best value in ``tuned_KEY``, and the range within 1% of the best rate
        in ``tuned_KEY_from`` and ``tuned_KEY_to``.
    benchmark : pandas.DataFrame
        The same figures for the Omni benchmark: one isotropic array in each cell.
    baseline : pandas.DataFrame
        The same figures for the antenna to beat, if the study has one.
    warnings : list of str
        What to check before trusting the ranking.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank(["arp-1", "arp-3"], rings=1, drops=5)
    >>> result.table.design.tolist()
    ['ARP-3', 'ARP-1']
    """

    def __init__(
        self, record: Record, unstored: Mapping[str, RadiationPattern] | None = None
    ) -> None:
        self._record, self._unstored = record, unstored or {}

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each design and combination, best first within a combination."""
        return data_tables.data_frame(data_tables.ranking(View(self._record), self._record.results))

    @property
    def benchmark(self) -> "pd.DataFrame":
        """The same figures for Omni, on the same drops."""
        return data_tables.data_frame(
            data_tables.ranking(View(self._record), self._record.benchmark)
        )

    @property
    def baseline(self) -> "pd.DataFrame":
        """The same figures for the antenna to beat. It is empty if the study has none."""
        return data_tables.data_frame(
            data_tables.ranking(View(self._record), self._record.baseline)
        )

    @property
    def warnings(self) -> list[str]:
        """What to check before trusting the ranking."""
        return list(self._record.warnings)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``--json`` prints.

        Returns
        -------
        dict
            The ranking under ``results``, with the verdicts, designs, scenarios and any optimum or
            explanations. It holds only JSON's types, and None for an unknown value.

        Examples
        --------
        >>> import patterncraft as pc
        >>> result = pc.rank(["arp-1", "arp-3"], rings=1, drops=5)
        >>> result.to_dict()["verdicts"][0]["winner"]
        'ARP-3'
        """
        return self._record.brief()

    def save(
        self,
        folder: str | os.PathLike[str],
        *,
        formats: str | Iterable[str] = (),
        overwrite: bool = False,
        copy_inputs: bool = False,
    ) -> Path:
        """Write the result, its study file, its tables and its report to a folder.

        Parameters
        ----------
        folder : str or path
            It is made if need be. An earlier result in it is replaced.
        formats : str or list of str, optional
            Any of ``pdf``, ``xlsx``, ``svg`` and ``png``. The HTML page and the CSV files are
            always written.
        overwrite : bool, default False
            Whether to replace files that patterncraft did not write, or that were edited since.
        copy_inputs : bool, default False
            Whether to copy the pattern files and site lists into the folder, so that its study
            runs on another machine. Otherwise the study finds them relative to the folder.

        Returns
        -------
        pathlib.Path
            The report's HTML file.

        Examples
        --------
        >>> import patterncraft as pc
        >>> result = pc.rank("arp-3", rings=1, drops=5)
        >>> result.save("review").name
        'report.html'
        """
        out = OutputFolder(folder, overwrite=overwrite)
        samples = {name: native.write(each).decode() for name, each in self._unstored.items()}
        record = self._record.model_copy(update={"attachments": self._record.attachments | samples})
        content = result_files.result_files(record, out.path, copy_inputs=copy_inputs)
        content |= result_files.report_files(record, formats)
        out.write(content, drop_earlier=True)
        return out.path / result_files.REPORT_NAME

    def __repr__(self) -> str:
        return notebook.as_text(View(self._record))

    def _repr_html_(self) -> str:
        return notebook.as_html(View(self._record))


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a result that ``--out`` or `Result.save` stored, with this or an earlier release.

    Parameters
    ----------
    path : str or path
        The result's folder, or its ``result.json``. The pattern files are not needed.

    Returns
    -------
    Result
        The result as it was saved.

    Examples
    --------
    >>> import patterncraft as pc
    >>> result = pc.rank("arp-3", rings=1, drops=5)
    >>> report = result.save("stored")
    >>> pc.load_result("stored").table.equals(result.table)
    True
    """
    path = Path(path).expanduser()
    if path.is_dir():
        path /= result_files.RESULT_NAME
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
        record = Record.model_validate(portable.located_in(document, path.parent))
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
    if not all(row.curves for row in record.results + record.baseline + record.benchmark):
        return "a row has no curves"
    wanted = {(v.combination, design.name) for v in record.verdicts for design in record.designs}
    if not wanted or wanted != {(row.combination, row.design) for row in record.results}:
        return "its rows do not match its designs"
    return ""
