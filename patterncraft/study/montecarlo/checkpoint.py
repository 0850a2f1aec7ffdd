"""Finished work set aside on disk, so that an interrupted run can resume.

Work is filed under a hash of everything that decides its numbers. A changed study therefore
never finds stale work: it looks under another name.
"""

import contextlib
import hashlib
import io
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patterncraft._version import __version__
from patterncraft.atomic import write_atomically
from patterncraft.network.propagation.log_distance import function_loss_db
from patterncraft.study.montecarlo.batch import Job
from patterncraft.study.montecarlo.summary import Summary

FOLDER_NAME = ".patterncraft-unfinished"


def fingerprint(job: Job) -> str:
    scenario = job.systems[0].scenario
    choices = [(s.setting, s.precoder, s.power, s.pilot_reuse) for s in job.systems]
    facts = (
        __version__,
        Summary._fields,
        np.__version__,
        scenario.model_dump(),
        job.solver,
        job.seed,
        job.drops,
    )
    digest = hashlib.sha256(repr((facts, choices)).encode())
    if scenario.sector_list is not None:
        digest.update(scenario.sector_list.digest.encode())
    if scenario.path_loss_function is not None:
        across_m = np.ptp(job.systems[0].layout.site_positions_m, axis=0)
        probe_m = np.geomspace(scenario.min_distance_m, np.hypot(*across_m), 10_000)
        digest.update(function_loss_db(scenario, probe_m).tobytes())
    for gain, correlation in job.tables:
        digest.update(gain.data)
        digest.update(b"" if correlation is None else correlation.data)
    return digest.hexdigest()[:24]


class Checkpoint:
    """Named tuples of arrays, kept in a hidden folder inside the output folder."""

    def __init__(self, out: Path) -> None:
        self._folder = out / FOLDER_NAME
        self._earlier = {path.stem for path in self._folder.glob("*.npz")}

    def save(self, name: str, arrays: Sequence[NDArray[Any]]) -> None:
        buffer = io.BytesIO()
        np.savez(buffer, *arrays)
        write_atomically(self._folder / f"{name}.npz", buffer.getvalue())

    def load(self, name: str) -> list[NDArray[Any]] | None:
        """Return what an earlier run saved, or None if it is absent or damaged."""
        if name not in self._earlier:
            return None
        try:
            with (self._folder / f"{name}.npz").open("rb") as file:
                return list(np.load(file, allow_pickle=False).values())
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return None

    def discard(self, prefix: str = "") -> None:
        with contextlib.suppress(OSError):
            for path in self._folder.glob(f"{prefix}*.npz"):
                path.unlink()
            if not prefix:
                for path in self._folder.glob(".*.part"):
                    path.unlink()
                self._folder.rmdir()
