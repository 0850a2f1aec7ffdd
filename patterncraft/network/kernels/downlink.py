"""The inner loop, compiled: uniform and per-cell power control from a table of gains.

`sinr.py` and `power.py` are the readable reference for every step here, and the tests hold this
file to them. A link's ``snr`` is rho_dl g, stored as (arrays, cells, pilots) in float32. Sums are
made in float64, because zero-forcing subtracts nearly equal powers. Of a link's snr, the channel
estimate captures ``mmse * snr**2``, where the mmse belongs to the array and the pilot.

User (c, k) is served by the ``rules.servers`` consecutive arrays from ``first[c, k]``, or by none
if that is -1. Only those links are visited, apart from one dense sum of the interference.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.kernels.gain_table import GainTable, PathBatch
from patterncraft.network.kernels.jit import compiled
from patterncraft.network.kernels.lookup import Links, look_up
from patterncraft.network.system import System
from patterncraft.units import FloatArray

Indices = NDArray[np.intp]


class CellSets(NamedTuple):
    """Sets of cells: set n is ``cells[n, :sizes[n]]``."""

    cells: NDArray[np.uintp]
    sizes: Indices

    @classmethod
    def of(cls, is_member: NDArray[np.bool_]) -> Self:
        cells = np.argsort(~is_member, axis=1, kind="stable")
        return cls(np.ascontiguousarray(cells, np.uintp), is_member.sum(axis=1))


class SystemArrays(NamedTuple):
    """A `System` in the plain types that compiled code can read."""

    arrays_per_cell: int
    servers: int
    antennas: float
    budget: float
    pilot_noise: float  # rho_dl / (rho_ul tau_p)
    zero_forcing: bool
    uniform_power: bool
    nearest_serves: bool
    decentralized: bool
    group: Indices  # (cells,)
    nulled_groups: NDArray[np.bool_]  # (arrays, groups)
    members: CellSets  # of each pilot group
    known: CellSets  # to each cell's power control
    known_sharers: CellSets  # those of them that are in the cell's own pilot group
    is_known: NDArray[np.float32]  # (cells, users): 1 if the user's cell knows the cell

    @classmethod
    def of(cls, system: System) -> Self:
        group = system.pilot_group
        known = system.layout.neighbours | (not system.is_decentralized)
        return cls(
            arrays_per_cell=system.rules.arrays_per_cell,
            servers=system.rules.arrays_per_cell if system.is_coordinated else 1,
            antennas=float(system.antennas),
            budget=system.budget,
            pilot_noise=system.downlink_snr / system.pilot_snr,
            zero_forcing=system.precoder == "zf",
            uniform_power=system.power == "upa",
            nearest_serves=system.rules.association == "nearest",
            decentralized=system.is_decentralized,
            group=group,
            nulled_groups=system.nulled_groups.reshape(-1, system.pilot_reuse),
            members=CellSets.of(np.arange(system.pilot_reuse)[:, None] == group),
            known=CellSets.of(known),
            known_sharers=CellSets.of(known & (group[:, None] == group)),
            is_known=known.repeat(system.scenario.users_per_cell, axis=1).astype(np.float32),
        )


@compiled
def run_drops(
    rules: SystemArrays, table: GainTable, paths: PathBatch, received: NDArray[np.float32]
) -> None:
    """Fill ``received`` (drops, 3, users): signal, non-coherent and coherent interference."""
    arrays, cells, users = len(paths.array_site), len(rules.group), paths.snr.shape[2]
    links = np.empty((arrays, users), np.float32)
    snr = links.reshape(arrays, cells, users // cells)
    for drop in range(len(received)):
        look_up(table, paths, drop, links)
        first, served = _associate(rules, snr, paths.sector[drop])
        array_gain = _array_gain(rules, served)
        nulled = _nulled(rules, snr, first)
        need = _power_weights(rules, snr, first, array_gain, nulled)
        beams = _beams(rules, snr, first, array_gain, need).reshape(2, users)
        noncoherent, removed = _noncoherent_interference(links, served), nulled.ravel()
        for u in range(users):
            received[drop, 0, u], received[drop, 2, u] = beams[0, u], beams[1, u]
            received[drop, 1, u] = rules.budget * (noncoherent[u] - removed[u])


@compiled
def _associate(rules: SystemArrays, snr: Links, sector: Indices) -> tuple[Indices, Indices]:
    """Return each user's first serving array, and how many users each array serves."""
    arrays, cells, pilots = snr.shape
    first, served = np.empty((cells, pilots), np.intp), np.zeros(arrays, np.intp)
    for c in range(cells):
        own = c * rules.arrays_per_cell
        for k in range(pilots):
            best = own
            for t in range(own + 1, own + rules.arrays_per_cell):
                best = t if snr[t, c, k] > snr[best, c, k] else best
            if rules.nearest_serves:
                best = own + sector[c * pilots + k]
            first[c, k] = -1
            if snr[best, c, k] > 0:
                first[c, k] = best if rules.servers == 1 else own
                for t in range(first[c, k], first[c, k] + rules.servers):
                    served[t] += 1
    return first, served


@compiled
def _array_gain(rules: SystemArrays, served: Indices) -> FloatArray:
    array_gain = np.empty(len(served))
    for t in range(len(served)):
        array_gain[t] = rules.antennas
        for group in range(rules.nulled_groups.shape[1] * rules.zero_forcing):
            array_gain[t] -= served[t] * rules.nulled_groups[t, group]
    return array_gain


@compiled
def _mmse_coefficient(
    pilot_noise: float, snr: Links, t: int, k: int, sets: CellSets, which: int
) -> float:
    """Return the mmse of array t's estimate on pilot k, if one set of cells sends it."""
    heard = pilot_noise
    for n in range(sets.sizes[which]):
        heard += snr[np.uintp(t), sets.cells[np.uintp(which), n], np.uintp(k)]
    return 1.0 / heard


@compiled
def _nulled(rules: SystemArrays, snr: Links, first: Indices) -> FloatArray:
    """Return the part of each user's interference, for a unit of power, that ZF removes."""
    cells, pilots = first.shape
    nulled, members = np.zeros((cells, pilots)), rules.members
    for cell in range(cells * rules.zero_forcing):
        for k in range(pilots):
            for t in range(first[cell, k], first[cell, k] + rules.servers * (first[cell, k] >= 0)):
                for group in range(len(members.sizes)):
                    if rules.nulled_groups[t, group]:
                        mmse = _mmse_coefficient(rules.pilot_noise, snr, t, k, members, group)
                        for n in range(members.sizes[group]):
                            link = snr[np.uintp(t), members.cells[group, n], k]
                            nulled[members.cells[group, n], k] += mmse * link * link
    return nulled


@compiled
def _locally_nulled(rules: SystemArrays, snr: Links, first: Indices) -> FloatArray:
    """Return the same as each cell reckons it, from its neighbours alone."""
    cells, pilots = first.shape
    nulled, sharers = np.zeros((cells, pilots)), rules.known_sharers
    for c in range(cells * rules.zero_forcing):
        for n in range(rules.known.sizes[c]):
            cell = rules.known.cells[c, n]
            for k in range(pilots):
                start = first[cell, k]
                for t in range(start, start + rules.servers * (start >= 0)):
                    if rules.nulled_groups[np.uintp(t), np.uintp(rules.group[c])]:
                        mmse = _mmse_coefficient(rules.pilot_noise, snr, t, k, sharers, c)
                        nulled[c, k] += mmse * snr[np.uintp(t), c, k] * snr[np.uintp(t), c, k]
    return nulled


@compiled
def _power_weights(
    rules: SystemArrays, snr: Links, first: Indices, array_gain: FloatArray, nulled: FloatArray
) -> FloatArray:
    """Return (cells, pilots), in proportion to which each array shares out its power."""
    arrays, cells, pilots = snr.shape
    need, sharers = np.zeros((cells, pilots)), rules.known_sharers
    if rules.uniform_power:
        return need + 1.0
    links, noncoherent, is_known = snr.reshape(arrays, -1), need.ravel(), rules.is_known
    for t in range(arrays):
        row, knows = links[t], is_known[t // rules.arrays_per_cell]
        for u in range(len(noncoherent)):
            noncoherent[u] += row[u] * knows[u]
    planned = _locally_nulled(rules, snr, first) if rules.decentralized else nulled
    for c in range(cells):
        for k in range(pilots):
            amplitude = 0.0
            for t in range(first[c, k], first[c, k] + rules.servers * (first[c, k] >= 0)):
                mmse = _mmse_coefficient(rules.pilot_noise, snr, t, k, sharers, c)
                amplitude += np.sqrt(array_gain[t] * mmse) * snr[t, c, k]
            need[c, k] = (1.0 + rules.budget * (need[c, k] - planned[c, k])) / amplitude**2
    return need


@compiled
def _beams(
    rules: SystemArrays, snr: Links, first: Indices, array_gain: FloatArray, need: FloatArray
) -> FloatArray:
    """Return signal and coherent interference, as (2, cells, pilots)."""
    arrays, cells, pilots = snr.shape
    demand = np.zeros(arrays)
    for c in range(cells):
        for k in range(pilots):
            for t in range(first[c, k], first[c, k] + rules.servers * (first[c, k] >= 0)):
                demand[t] += need[c, k]

    beams, members, weight = np.zeros((2, cells, pilots)), rules.members, np.empty(rules.servers)
    for cell in range(cells):
        group = rules.group[cell]
        for k in range(pilots):
            start = first[cell, k]
            if start < 0:
                continue
            for i in range(rules.servers):
                t = start + i
                eta = rules.budget * need[cell, k] / demand[t]
                mmse = _mmse_coefficient(rules.pilot_noise, snr, t, k, members, group)
                weight[i] = np.sqrt(array_gain[t] * mmse * eta)
            for n in range(members.sizes[group]):
                c = members.cells[np.uintp(group), n]
                amplitude = weight[0] * snr[np.uintp(start), c, k]
                if rules.servers == 3:
                    amplitude += weight[1] * snr[np.uintp(start + 1), c, k]
                    amplitude += weight[2] * snr[np.uintp(start + 2), c, k]
                beams[np.uintp(c != np.uintp(cell)), c, k] += amplitude * amplitude
    return beams


@compiled
def _noncoherent_interference(links: Links, served: Indices) -> FloatArray:
    """Return each user's snr summed over the arrays that transmit."""
    noncoherent = np.zeros(links.shape[1])
    for t in range(len(links)):
        if served[t]:
            for u in range(len(noncoherent)):
                noncoherent[u] += links[t, u]
    return noncoherent
