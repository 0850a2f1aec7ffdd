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
from patterncraft.network.propagation.path_loss import median_loss_db
from patterncraft.study.montecarlo.batch import Job

FOLDER_NAME = ".patterncraft-unfinished"


def fingerprint(job: Job) -> str:
    scenario = job.systems[0].scenario
    choices = [(s.setting, s.precoder, s.power, s.pilot_reuse) for s in job.systems]
    facts = (__version__, np.__version__, scenario.model_dump(), job.solver, job.seed, job.drops)
    digest = hashlib.sha256(repr((facts, choices)).encode())
    if scenario.path_loss_function is not None:
        farthest_m = (2 * scenario.rings + 1) * scenario.cell_radius_m
        probe_m = np.geomspace(scenario.min_distance_m, farthest_m, 10_000)
        digest.update(median_loss_db(scenario, probe_m).tobytes())
    for table in job.tables:
        digest.update(table.data)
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
