"""What a run holds in memory: how many cases at once, and what it keeps for its next round."""

import math
import threading
from collections.abc import Hashable
from typing import Any

import psutil

from patterncraft.errors import PatterncraftError
from patterncraft.network.correlation import correlation_bins
from patterncraft.network.kernels.gain_table import angle_grid
from patterncraft.network.kernels.lanes import whole_lanes
from patterncraft.network.kernels.paths import link_rows
from patterncraft.network.system import System
from patterncraft.study.montecarlo.batch import DETAILED_DROPS, LINKS_AT_ONCE, link_count
from patterncraft.study.montecarlo.pool import Workers

GROUP_BYTES = 170e6

_CASES_THAT_REPAY_A_DROP = 40
_STORED_SHARE = 0.25
_KEPT_BYTES_PER_CASE = 100_000
_DRAWING_BYTES_A_LINK = 60
_BYTES_A_BEAM = 200


class Store:
    """Work that a later `Engine.evaluate` may want again, kept for as long as memory allows.

    It always keeps tables. With ``rates``, it also keeps each user's rate, so that the same cases
    on more drops need only the new ones.
    """

    def __init__(self, workers: Workers, *, rates: bool = False) -> None:
        self.keeps_rates = rates
        self.first_drops = 0
        """The length of the first round, which settles how cases are grouped while rates fit."""
        self.capacity_bytes = min(
            workers.processes * workers.memory_bytes * _STORED_SHARE,
            workers.processes * psutil.virtual_memory().available / 2,
        )
        self._kept: dict[Hashable, tuple[Any, float]] = {}
        self._used_bytes, self._lock = 0.0, threading.Lock()

    def get(self, key: Hashable) -> Any:
        return self._kept.get(key, (None,))[0]

    def put(self, key: Hashable, value: Any, size_bytes: float) -> None:
        """Replace what is kept under a key, or only let it go if there is no room for this."""
        with self._lock:
            self._used_bytes -= self._kept.pop(key, (None, 0.0))[1]
            if self._used_bytes + size_bytes <= self.capacity_bytes:
                self._kept[key] = value, size_bytes
                self._used_bytes += size_bytes


def table_bytes(system: System) -> int:
    """Return the size of one design's tables: one for each distinct tilt in the layout."""
    tilts = len(system.layout.distinct_tilts_deg[0])
    grid, terms = angle_grid(system.scenario), whole_lanes(2 * (system.columns - 1))
    correlations = len(grid.asd_deg) * correlation_bins(system.scenario) * terms
    return 4 * (grid.stored_size * tilts + correlations)


def sample_bytes(system: System, drops: int) -> int:
    """Return the size of one case's simulated users."""
    return system.layout.counted_users * (6 * drops + 12 * min(drops, DETAILED_DROPS))


def group_size(system: System, cases: int, drops: int, workers: Workers) -> int:
    """Return how many cases to hold in memory at once, or refuse a run that cannot fit."""
    case_bytes = sample_bytes(system, drops) + table_bytes(system)
    roomy = min(_CASES_THAT_REPAY_A_DROP, workers.memory_bytes / 16 / case_bytes)
    size = min(cases, int(max(1, GROUP_BYTES / case_bytes, roomy)))
    threads = math.ceil(workers.count / workers.processes)
    needed = min(cases, 2 * size) * case_bytes + cases * _KEPT_BYTES_PER_CASE
    needed += min(threads, size) * 20 * drops * system.layout.counted_users  # for statistics
    needed += threads * _simulating_bytes(system)
    if needed > (free := psutil.virtual_memory().available):
        raise PatterncraftError(
            f"This run needs about {needed / 1e9:,.1f} GB of memory ({cases:,} cases, {drops:,} "
            f"drops of {system.layout.users:,} users), and {free / 1e9:,.1f} GB is free. "
            "Use fewer drops, designs or workers."
        )
    return math.ceil(cases / math.ceil(cases / size))  # so that the last group is not a scrap


def measured_group_size(system: System, drops: int) -> int:
    """Return how many cases to measure at once, if each keeps three figures for every user."""
    case_bytes = drops * (12 * system.layout.counted_users + 8 * system.layout.arrays)
    return int(max(1, GROUP_BYTES / (case_bytes + table_bytes(system))))


def _simulating_bytes(system: System) -> int:
    """Return what one thread needs to draw a batch of drops and put a design on it."""
    layout, (pilots, sharers) = system.layout, system.places.owner.shape
    drawing_bytes = _DRAWING_BYTES_A_LINK * max(link_count(system), LINKS_AT_ONCE)
    places, beams_a_pilot = pilots * sharers, sharers * system.most_serving_arrays
    if not system.has_closed_form:
        cross_links = places * beams_a_pilot * system.most_serving_arrays
        return drawing_bytes + 200 * layout.arrays * layout.users + 16 * cross_links
    neighbourhoods, rows = link_rows(layout).of.shape
    audible = beams_a_pilot * rows // layout.arrays
    turn_bytes = _BYTES_A_BEAM * pilots * beams_a_pilot + 4 * places * audible
    return drawing_bytes + turn_bytes + 24 * neighbourhoods * pilots * audible  # to list the beams
