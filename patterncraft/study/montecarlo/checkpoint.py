"""Finished work set aside on disk, so that an interrupted run can resume.

Work is filed under a hash of everything that decides its numbers. A changed study therefore
never finds stale work: it looks under another name.
"""

import contextlib
import hashlib
import io
import re
import time
import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patterncraft._version import __version__
from patterncraft.atomic import write_atomically
from patterncraft.network.propagation.log_distance import function_loss_db
from patterncraft.study.montecarlo.batch import BatchResult, Job
from patterncraft.study.montecarlo.summary import Summary

FOLDER_NAME = ".patterncraft-unfinished"
SAVE_EVERY_S = 4.0


def fingerprint(job: Job) -> str:
    """Return a hash of all that decides a job's numbers, except how many drops it has."""
    scenario = job.systems[0].scenario
    choices = [(s.setting, s.precoder, s.power, s.pilot_reuse) for s in job.systems]
    facts = (
        __version__,
        Summary._fields,
        BatchResult._fields,
        np.__version__,
        scenario.model_dump(),
        job.solver,
        job.seed,
        job.drops.start,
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
        digest.update(correlation.tobytes())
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

    def names(self, prefix: str) -> list[str]:
        """Return the names that an earlier run saved and that start so."""
        return [name for name in self._earlier if name.startswith(prefix)]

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


class GroupCheckpoint:
    """The summaries and the batches of one group of cases."""

    def __init__(self, checkpoint: Checkpoint, fingerprint: str, drops: range) -> None:
        self._checkpoint, self._drops = checkpoint, drops
        self._summaries_name, self._prefix = f"{fingerprint}-{len(drops)}", f"{fingerprint}-drops-"
        self._on_disk: set[range] = set()
        self._unsaved: dict[range, BatchResult] = {}
        self._saved_at_s = time.monotonic()

    def summaries(self) -> list[Summary]:
        saved = self._checkpoint.load(self._summaries_name) or []
        return [Summary(*fields) for fields in zip(*saved, strict=True)]

    def save_summaries(self, summaries: Sequence[Summary]) -> None:
        fields = [np.stack(field) for field in zip(*summaries, strict=True)]
        self._checkpoint.save(self._summaries_name, fields)

    def batches(self, outside: Sequence[range]) -> dict[range, BatchResult]:
        """Return saved batches that share no drop with these spans, or with each other.

        Earlier runs may have cut the drops elsewhere, or have had more of them.
        """
        found, wanted = {}, set(self._drops).difference(*outside)
        for name in sorted(self._checkpoint.names(self._prefix)):
            ends = re.fullmatch(r"(\d+)-(\d+)", name.removeprefix(self._prefix))
            span = range(*map(int, ends.groups())) if ends else range(0)
            if span and wanted.issuperset(span) and (saved := self._checkpoint.load(name)):
                found[span] = BatchResult(*saved)
                wanted.difference_update(span)
        self._on_disk.update(found)
        self._saved_at_s = time.monotonic()
        return found

    def add_batches(self, batches: Mapping[range, BatchResult]) -> None:
        """Take finished batches. They are written every few seconds, as most never need to be."""
        self._unsaved |= {span: each for span, each in batches.items() if span not in self._on_disk}
        if time.monotonic() - self._saved_at_s > SAVE_EVERY_S:
            self.save_batches()

    def save_batches(self) -> None:
        while self._unsaved:
            span, batch = self._unsaved.popitem()
            self._checkpoint.save(f"{self._prefix}{span.start}-{span.stop}", batch)
        self._saved_at_s = time.monotonic()

    def discard_batches(self) -> None:
        self._checkpoint.discard(self._prefix)
