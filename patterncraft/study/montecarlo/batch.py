"""The unit of work: some designs on some drops. It needs no file, so any worker can do it."""

import functools
import threading
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.downlink import solve_downlink
from patterncraft.network.drops import draw_drops
from patterncraft.network.kernels.downlink import run_drops
from patterncraft.network.kernels.gain_table import GainTable, angle_grid
from patterncraft.network.kernels.paths import PathBatch, link_rows, locate_paths
from patterncraft.network.links import tabulated_links
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.system import System
from patterncraft.units import FloatArray

DETAILED_DROPS = 200
"""Signal, interference and SINR are kept for this many drops; rates are kept for all."""

LINKS_AT_ONCE = 1_280_000
"""Drops are drawn so many links at a time that threads seldom wait for the GIL."""

_PAPER_LINKS = 57 * 342


@dataclass(frozen=True, eq=False)
class Job:
    """What every batch of a run shares. The systems have one scenario, and a table each."""

    systems: Sequence[System]
    tables: Sequence[GainTable]
    solver: Solver
    seed: int
    drops: range

    @functools.cached_property
    def cases_by_system(self) -> dict[System, list[int]]:
        cases: dict[System, list[int]] = {}
        for case, system in enumerate(self.systems):
            cases.setdefault(system, []).append(case)
        return cases


class BatchResult(NamedTuple):
    """One batch's counted users. The first axis follows the job's systems."""

    rate_mbps: NDArray[np.float32]  # (cases, drops, users)
    powers: NDArray[np.float32]  # (cases, 3, detailed drops, users): signal, coherent, SINR
    square: NDArray[np.uint16]  # (cases, drops, users): where on the map each user stands
    population: NDArray[np.intp]  # (cases, rows, columns) of the map
    gap: FloatArray  # (cases,)
    fallbacks: NDArray[np.intp]  # (cases,)


class DrawnBatch(NamedTuple):
    paths: PathBatch
    is_counted: NDArray[np.bool_] | None  # (drops, users); None if all are
    square: NDArray[np.uint16]  # (drops, users)

    def counted(self, values: np.ndarray) -> np.ndarray:
        """Return the counted users' part of an array that ends in (drops, users)."""
        if self.is_counted is None:
            return values
        return values[..., self.is_counted].reshape(*values.shape[:-1], -1)


class SimulatedUsers(NamedTuple):
    """Each array is (drops, counted users)."""

    signal: NDArray[np.float32]
    coherent: NDArray[np.float32]
    sinr: NDArray[np.float32]
    rate_mbps: NDArray[np.float32]
    gap: float
    fallbacks: int


class CancelledError(Exception):
    """The run that wanted this batch has ended."""


def simulate_batch(job: Job, indices: range, stop: threading.Event | None = None) -> BatchResult:
    """Simulate every case of the job on the drops with these indices."""
    layout = job.systems[0].layout
    cases, users = len(job.systems), layout.counted_users
    detailed = len(range(indices.start, min(indices.stop, job.drops.start + DETAILED_DROPS)))
    result = BatchResult(
        rate_mbps=np.empty((cases, len(indices), users), np.float32),
        powers=np.empty((cases, 3, detailed, users), np.float32),
        square=np.empty((cases, len(indices), users), np.uint16),
        population=np.empty((cases, *layout.map_shape), np.intp),
        gap=np.zeros(cases),
        fallbacks=np.zeros(cases, np.intp),
    )

    @functools.cache
    def drawn(is_omni: bool) -> tuple[DrawnBatch, NDArray[np.uint16], NDArray[np.intp]]:
        system = next(s for s in job.systems if s.rules.one_array_a_cell == is_omni)
        batch = draw_batch(system, job.seed, indices)
        square = batch.counted(batch.square)
        population = np.bincount(square.ravel(), minlength=result.population[0].size)
        return batch, square, population.reshape(layout.map_shape)

    # Outside the paper's layout, Omni's arrays stand on the same sites and so have the same paths.
    has_own_sites = job.systems[0].scenario.layout == "paper"
    all_omni = all(system.rules.one_array_a_cell for system in job.cases_by_system)
    for system, own in job.cases_by_system.items():
        is_omni = system.rules.one_array_a_cell if has_own_sites else all_omni
        batch, result.square[own], result.population[own] = drawn(is_omni)
        simulated = simulate_users(system, [job.tables[c] for c in own], batch, job.solver, stop)
        for case, found in zip(own, simulated, strict=True):
            result.rate_mbps[case] = found.rate_mbps
            for term, values in enumerate((found.signal, found.coherent, found.sinr)):
                result.powers[case, term] = values[:detailed]
            result.gap[case], result.fallbacks[case] = found.gap, found.fallbacks
    return result


def draw_batch(system: System, seed: int, indices: range) -> DrawnBatch:
    """Draw drops, and locate their paths in the tables of any design."""
    keep_freed_memory()
    layout, paths, users = system.layout, PathBatch.empty(system, len(indices)), []
    for piece in pieces(system, indices):
        drops, start = draw_drops(system.scenario, layout, seed, piece), indices.index(piece[0])
        locate_paths(system, drops, paths.part(start, start + len(piece)))
        users.append(drops.users)
    is_counted = np.concatenate([each.is_counted for each in users])
    return DrawnBatch(
        paths=paths,
        is_counted=None if layout.counted_users == layout.users else is_counted,
        square=np.concatenate([each.map_square for each in users]),
    )


def simulate_users(
    system: System,
    tables: Iterable[GainTable],
    batch: DrawnBatch,
    solver: Solver,
    stop: threading.Event | None = None,
) -> Iterator[SimulatedUsers]:
    """Run each design on a batch. A result holds only until the next is asked for."""
    if system.has_closed_form:
        outcomes = ((received, 0.0, 0) for received in run_drops(system, tables, batch.paths))
    else:
        outcomes = (_solve_drops(system, table, batch.paths, solver, stop) for table in tables)
    for received, gap, fallbacks in outcomes:
        signal, noncoherent, coherent, airtime_share = batch.counted(received)
        sinr = signal / (1 + noncoherent + coherent)
        rate_mbps = system.rate_mbps(sinr).astype(np.float32, copy=False)
        if system.has_handover:
            rate_mbps *= airtime_share
        yield SimulatedUsers(signal, coherent, sinr, rate_mbps, gap, fallbacks)


def _solve_drops(
    system: System, table: GainTable, paths: PathBatch, solver: Solver, stop: threading.Event | None
) -> tuple[NDArray[np.float32], float, int]:
    """Do what `run_drops` does where power control needs a solver. Add its gap and fallbacks."""
    received, gap, fallbacks = np.empty((4, *paths.queue.shape), np.float32), 0.0, 0
    for drop in range(received.shape[1]):
        if stop is not None and stop.is_set():
            raise CancelledError
        found = solve_downlink(system, tabulated_links(system, table, paths, drop), solver)
        power, share = found.received, found.schedule.airtime_share
        received[:, drop] = power.signal, power.noncoherent, power.coherent, share
        gap, fallbacks = max(gap, found.gap), fallbacks + found.fallbacks
    return received, gap, fallbacks


def cost_s(system: System, solver: Solver) -> float:
    """Return roughly what one design costs on one drop. It sizes batches and paces progress."""
    if system.has_closed_form:
        paper_s = 1.5e-4 if angle_grid(system.scenario).is_interpolated else 4e-5
    elif solver.method == "cvxpy":
        paper_s = 10.0
    else:
        paper_s = 2e-2 if system.most_serving_arrays > 1 else 2e-3
        paper_s *= (5 if system.is_decentralized else 1) * (3 if system.has_handover else 1)
    return paper_s * link_count(system) / _PAPER_LINKS


def drawing_cost_s(system: System) -> float:
    """Return roughly what a drop costs before any design is put on it."""
    return 4e-4 * link_count(system) / _PAPER_LINKS


def link_count(system: System) -> int:
    """Return how many links a drop has. Omni's few cost as much to draw as three times as many."""
    layout = system.layout
    return layout.users * max(
        link_rows(layout).of.shape[1], 3 * layout.neighbourhoods.sites.shape[1]
    )


def pieces(system: System, indices: range) -> list[range]:
    """Split drops into the groups that are quickest to draw together."""
    step = max(1, LINKS_AT_ONCE // link_count(system))
    return [indices[start : start + step] for start in range(0, len(indices), step)]


@functools.cache
def keep_freed_memory() -> None:
    """Stop glibc from returning NumPy's temporaries to the system, only to fault them in again.

    Freeing one large block raises its thresholds for the process (see M_MMAP_THRESHOLD in
    mallopt(3)), which halves the cost of a drop. Other allocators are unaffected.
    """
    np.empty(30 << 20, np.uint8)
