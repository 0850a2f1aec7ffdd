"""Power control: from one turn's coefficients to each user's share of each array's power."""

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
    for cell in np.unique(turn.cell[turn.serves.any(axis=-1)]):
        is_known = system.layout.neighbours[cell]
        local, cells = _local_coefficients(system, link_gain, turn, precoding, is_known)
        part = _allocate(system, local, cells, cells == cell, solver)
        eta[turn.cell == cell] = part.eta[cells == cell]
        gap, fallbacks = max(gap, part.gap), fallbacks + part.fallbacks
    return Allocation(eta, gap, fallbacks)


def _local_coefficients(
    system: System,
    link_gain: FloatArray,
    turn: Turn,
    precoding: Precoding,
    is_known: NDArray[np.bool_],
) -> tuple[SinrCoefficients, Indices]:
    """Return the coefficients as if only the known cells existed, and the cell of each place."""
    is_kept = is_known[turn.cell] & (turn.cell >= 0)
    order = np.argsort(~is_kept, axis=1, kind="stable")[:, : is_kept.sum(axis=1).max()]
    at = np.arange(len(order))[:, None], order
    has_array = is_known[system.layout.array_cell]
    is_kept = is_kept[at]
    serves = turn.serves[at] & is_kept[..., None]
    local = Turn(
        user=np.where(is_kept, turn.user[at], -1),
        cell=np.where(is_kept, turn.cell[at], -1),
        arrays=(has_array.cumsum() - 1)[turn.arrays[at]] * serves,
        serves=serves,
        is_first=turn.is_first[at],
    )
    precoding = Precoding(precoding.array_gain[has_array], precoding.nulls[has_array])
    budget = system.layout.array_budget[has_array]
    return sinr_coefficients(system, link_gain[has_array], local, precoding, budget), local.cell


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
