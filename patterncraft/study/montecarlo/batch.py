"""The unit of work: some designs on some drops. It needs no file, so any worker can do it."""

import functools
import threading
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.drops import Drops, draw_drops
from patterncraft.network.kernels import downlink
from patterncraft.network.kernels.gain_table import AngleGrid, GainTable, PathBatch
from patterncraft.network.kernels.lookup import look_up
from patterncraft.network.power_control.allocation import solve_downlink
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.system import System
from patterncraft.units import FloatArray

DETAILED_DROPS = 200
"""Signal and interference are kept for this many drops; rates are kept for all."""
MAP_SQUARES = 16
"""The cell is mapped on this many squares each way, over the square of side 2 radii."""

_Drawn = tuple[PathBatch, NDArray[np.uint8], NDArray[np.intp]]

_LINKS_AT_ONCE = 320_000  # fits the processor's cache, and seldom needs the GIL


@dataclass(frozen=True, eq=False)
class Job:
    """What every batch of a run shares. The systems have one scenario, and a table each."""

    systems: Sequence[System]
    tables: Sequence[GainTable]
    solver: Solver
    seed: int
    drops: range


class BatchResult(NamedTuple):
    """One batch's outcome. The first axis follows the job's systems."""

    rate_mbps: NDArray[np.float32]  # (cases, drops, users)
    powers: NDArray[np.float32]  # (cases, detailed drops, 2, users): signal, coherent interference
    square: NDArray[np.uint8]  # (cases, drops, users): where on the map each user stands
    population: NDArray[np.intp]  # (cases, squares)
    gap: FloatArray  # (cases,)
    fallbacks: NDArray[np.intp]  # (cases,)


class CancelledError(Exception):
    """The run that wanted this batch has ended."""


def simulate_batch(job: Job, indices: range, stop: threading.Event | None = None) -> BatchResult:
    """Simulate every case of the job on the drops with these indices."""
    keep_freed_memory()
    first = job.systems[0]
    grid = AngleGrid.for_scenario(first.scenario)
    shape = (len(job.systems), len(indices), first.users)
    detailed = len(range(indices.start, min(indices.stop, job.drops.start + DETAILED_DROPS)))
    samples = BatchResult(
        rate_mbps=np.empty(shape, np.float32),
        powers=np.empty((shape[0], detailed, 2, first.users), np.float32),
        square=np.empty(shape, np.uint8),
        population=np.empty((shape[0], MAP_SQUARES**2), np.intp),
        gap=np.zeros(shape[0]),
        fallbacks=np.zeros(shape[0], np.intp),
    )
    received = np.empty((len(indices), 3, first.users), np.float32)
    signal, noncoherent, coherent = received.swapaxes(0, 1)
    drawn: dict[int, _Drawn] = {}
    for case, (system, table) in enumerate(zip(job.systems, job.tables, strict=True)):
        arrays = system.rules.arrays_per_cell
        if arrays not in drawn:
            drawn[arrays] = _draw(system, grid, job.seed, indices)
        paths, samples.square[case], samples.population[case] = drawn[arrays]
        if system.has_closed_form:
            downlink.run_drops(_rules(system), table, paths, received)
        else:
            samples.gap[case], samples.fallbacks[case] = _solve_drops(
                system, table, paths, job.solver, received, stop
            )
        samples.rate_mbps[case] = system.rate_mbps(signal / (1 + noncoherent + coherent))
        samples.powers[case] = received[:detailed, ::2]
    return samples


def cost_s(system: System, solver: Solver) -> float:
    """Return roughly what one design costs on one drop. It sizes batches and paces progress."""
    if system.has_closed_form:
        paper_s = 4e-5
    elif solver.method == "cvxpy":
        paper_s = 10.0
    else:
        paper_s = (2e-2 if system.is_coordinated else 2e-3) * (5 if system.is_decentralized else 1)
    return paper_s * _size(system)


def drawing_cost_s(system: System) -> float:
    """Return roughly what a drop costs before any design is put on it."""
    return 4e-4 * _size(system)


def _size(system: System) -> float:
    """Return the number of links over that of the paper's network."""
    return system.layout.cells * system.users / (19 * 342)


def pieces(system: System, indices: range) -> list[range]:
    """Split drops into the groups that are quickest to draw together."""
    step = max(1, _LINKS_AT_ONCE // (3 * system.layout.cells * system.users))
    return [indices[start : start + step] for start in range(0, len(indices), step)]


@functools.cache
def keep_freed_memory() -> None:
    """Stop glibc from returning NumPy's temporaries to the system, only to fault them in again.

    Freeing one large block raises its thresholds for the process (see M_MMAP_THRESHOLD in
    mallopt(3)), which halves the cost of a drop. Other allocators are unaffected.
    """
    np.empty(30 << 20, np.uint8)


_rules = functools.lru_cache(maxsize=256)(downlink.SystemArrays.of)


def _draw(system: System, grid: AngleGrid, seed: int, indices: range) -> _Drawn:
    parts, squares = [], []
    for piece in pieces(system, indices):
        drops = draw_drops(system.scenario, system.layout, seed, piece)
        parts.append(grid.locate(drops, system.downlink_snr))
        squares.append(_map_square(drops, system.scenario.cell_radius_m))
    square = np.concatenate(squares)
    return PathBatch.joined(parts), square, np.bincount(square.ravel(), minlength=MAP_SQUARES**2)


def _map_square(drops: Drops, cell_radius_m: float) -> NDArray[np.uint8]:
    place = (drops.offset_m / cell_radius_m + 1.0) * (MAP_SQUARES / 2)
    column, row = np.moveaxis(place.clip(0, MAP_SQUARES - 1).astype(np.uint8), -1, 0)
    return row * MAP_SQUARES + column


def _solve_drops(
    system: System,
    table: GainTable,
    paths: PathBatch,
    solver: Solver,
    received: NDArray[np.float32],
    stop: threading.Event | None,
) -> tuple[float, int]:
    """Fill ``received`` as the kernel does; return the widest gap and the count of fallbacks."""
    links = np.empty((len(paths.array_site), system.users), np.float32)
    gap, fallbacks = 0.0, 0
    for drop, out in enumerate(received):
        if stop is not None and stop.is_set():
            raise CancelledError
        look_up(table, paths, drop, links)
        link_gain = links.astype(float) / system.downlink_snr
        allocation, power = solve_downlink(system, link_gain, paths.sector[drop], solver)
        out[:] = np.reshape([power.signal, power.noncoherent, power.coherent], out.shape)
        gap, fallbacks = max(gap, allocation.gap), fallbacks + allocation.fallbacks
    return gap, fallbacks
