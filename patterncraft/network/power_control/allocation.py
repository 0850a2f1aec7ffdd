"""Power control: from one turn's coefficients to each user's share of each array's power."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.power_control.solver import Allocation, Solver
from patterncraft.network.scheduling import Turn
from patterncraft.network.sinr import Precoding, SinrCoefficients, sinr_coefficients
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


def allocate_power(
    system: System,
    link_gain: FloatArray,
    turn: Turn,
    precoding: Precoding,
    whole: SinrCoefficients,
    solver: Solver,
) -> Allocation:
    """Return the power coefficients of one turn, whose coefficients of SINR are ``whole``.

    Under decentralized control each cell plans for itself and its six neighbours as if they were
    the whole network, and keeps its own coefficients.
    """
    if not system.is_decentralized:
        return _allocate(system, whole, turn.cell, turn.cell >= 0, solver)
    eta, gap, fallbacks = np.zeros(turn.serves.shape), 0.0, 0
    local_networks = _local_networks(system)
    for cell in np.unique(turn.cell[turn.serves.any(axis=-1)]):
        known = local_networks[cell]
        local = _local_coefficients(system, link_gain, turn, precoding, known)
        is_own = known.cell == cell
        part = _allocate(system, local, known.cell, is_own, solver)
        eta[turn.cell == cell] = part.eta[is_own]
        gap, fallbacks = max(gap, part.gap), fallbacks + part.fallbacks
    return Allocation(eta, gap, fallbacks)


class _LocalNetwork(NamedTuple):
    """The arrays and places of a cell and its neighbours."""

    arrays: Indices
    place: Indices  # (P, C): its index among all places, counted row by row
    cell: Indices  # (P, C); -1 pads the rows


@lru_cache(maxsize=16)
def _local_networks(system: System) -> list[_LocalNetwork]:
    cell, networks = system.places.cell, []
    for is_known in system.layout.neighbours:
        is_kept = is_known[cell] & (cell >= 0)
        order = np.argsort(~is_kept, axis=1, kind="stable")[:, : is_kept.sum(axis=1).max()]
        place = order + cell.shape[1] * np.arange(len(cell))[:, None]
        arrays = np.flatnonzero(is_known[system.layout.array_cell])
        networks.append(_LocalNetwork(arrays, place, np.where(is_kept, cell, -1).take(place)))
    return networks


def _local_coefficients(
    system: System, link_gain: FloatArray, turn: Turn, precoding: Precoding, known: _LocalNetwork
) -> SinrCoefficients:
    """Return the coefficients as if only the known cells existed."""
    (arrays, place, cell), most = known, turn.serves.shape[-1]
    serves = turn.serves.reshape(-1, most).take(place, axis=0) & (cell >= 0)[..., None]
    local = Turn(
        user=np.where(cell >= 0, turn.user.take(place), -1),
        cell=cell,
        arrays=arrays.searchsorted(turn.arrays.reshape(-1, most).take(place, axis=0)) * serves,
        serves=serves,
        is_first=turn.is_first.take(place),
    )
    precoding = Precoding(precoding.array_gain[arrays], precoding.nulls[arrays])
    budget = system.layout.array_budget[arrays]
    return sinr_coefficients(system, link_gain[arrays], local, precoding, budget)


def _allocate(
    system: System,
    coefficients: SinrCoefficients,
    cell: Indices,
    is_wanted: NDArray[np.bool_],
    solver: Solver,
) -> Allocation:
    """Return coefficients that are right at least for the wanted places, which are whole cells."""
    if system.power == "upa":
        return Allocation(_shared_out(coefficients, coefficients.serves.astype(float)))
    if system.power.endswith("nmf"):
        return solver.network_max_min(coefficients)
    strength = planned_strength(coefficients)
    if system.has_closed_form:
        return Allocation(equal_power_max_min(coefficients, strength))
    eta, gap, fallbacks = np.zeros(strength.shape), 0.0, 0
    is_served = coefficients.serves.any(axis=-1)
    for each in np.unique(cell[is_wanted & is_served]):
        own = (cell == each) & is_served
        part = solver.cell_max_min(strength[own], coefficients.budget[coefficients.arrays[own][0]])
        eta[own] = part.eta[:, 0]
        gap, fallbacks = max(gap, part.gap), fallbacks + part.fallbacks
    return Allocation(eta, gap, fallbacks)


def planned_strength(coefficients: SinrCoefficients) -> FloatArray:
    """Return s, (P, C, A), such that per-cell control plans on SINR = (sum_a s sqrt(eta))**2.

    It assumes every array at full power and no coherent interference (the paper's Lemmas 3 and 4).
    """
    disturbance = 1.0 + np.tensordot(coefficients.budget, coefficients.noncoherent_gain, 1)
    return coefficients.own_amplitude / np.sqrt(disturbance)[..., None]


def equal_power_max_min(coefficients: SinrCoefficients, strength: FloatArray) -> FloatArray:
    """Equalise the planned SINR of a server's users. Its arrays all share out their power alike."""
    at_full_power = strength * np.sqrt(coefficients.budget[coefficients.arrays])
    combined = at_full_power.sum(axis=-1, keepdims=True) ** 2
    is_served = coefficients.serves & (combined > 0)
    power_weights = np.divide(1.0, combined, out=np.zeros(strength.shape), where=is_served)
    return _shared_out(coefficients, power_weights)


def _shared_out(coefficients: SinrCoefficients, weight: FloatArray) -> FloatArray:
    """Split each array's budget in proportion to the weights. An array with no user is silent."""
    total = coefficients.load(weight)
    per_weight = np.divide(coefficients.budget, total, out=np.zeros(total.shape), where=total > 0)
    return weight * per_weight[coefficients.arrays]
