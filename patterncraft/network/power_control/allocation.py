"""Power control: from a drop's link gains to each user's share of each array's power."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.power_control.solver import Allocation, Solver
from patterncraft.network.sinr import (
    ReceivedPower,
    SinrCoefficients,
    associate,
    received_power,
    sinr_coefficients,
)
from patterncraft.network.system import System
from patterncraft.units import FloatArray


class Downlink(NamedTuple):
    allocation: Allocation
    received: ReceivedPower


def solve_downlink(
    system: System, link_gain: FloatArray, sector: NDArray[np.intp], solver: Solver
) -> Downlink:
    """Run one drop, from link gains (arrays, users) and sectors (users,) to received powers.

    Under decentralized control each cell plans for itself and its six neighbours as if they were
    the whole network, and keeps its own coefficients. What users receive always comes from the
    whole network.
    """
    cells = system.layout.cells
    gain = link_gain.reshape(cells, system.rules.arrays_per_cell, cells, -1)
    serves = associate(system, gain, sector.reshape(cells, -1))
    whole = sinr_coefficients(system, gain, serves)
    if not system.is_decentralized:
        allocation = _allocate(system, whole, solver, slice(None))
    else:
        parts = []
        for cell, is_near in enumerate(system.layout.neighbours):
            local = sinr_coefficients(system, gain, serves, np.flatnonzero(is_near))
            place = int(is_near[:cell].sum())
            parts.append(_allocate(system, local, solver, slice(place, place + 1)))
        allocation = Allocation.joined(parts)
    return Downlink(allocation, received_power(whole, allocation.eta))


def _allocate(
    system: System, coefficients: SinrCoefficients, solver: Solver, keep: slice
) -> Allocation:
    """Return the coefficients of the cells in ``keep``."""
    if system.power == "upa":
        return Allocation(_shared_out(coefficients.serves[keep].astype(float), coefficients.budget))
    if system.power.endswith("nmf"):
        allocation = solver.network_max_min(coefficients)
        return allocation._replace(eta=allocation.eta[keep])
    strength = planned_strength(coefficients)[keep]
    if system.has_closed_form:
        return Allocation(
            equal_power_max_min(strength, coefficients.serves[keep], coefficients.budget)
        )
    return solver.cell_max_min(strength, coefficients.budget)


def planned_strength(coefficients: SinrCoefficients) -> FloatArray:
    """Return s, (L, A, K), such that per-cell control plans on SINR = (sum_i s sqrt(eta))**2.

    It assumes every array at full power and no coherent interference (the paper's Lemmas 3 and 4).
    """
    disturbance = 1.0 + coefficients.budget * coefficients.noncoherent_gain.sum(axis=(0, 1))
    return coefficients.own_amplitude / np.sqrt(disturbance)[:, None, :]


def equal_power_max_min(
    strength: FloatArray, serves: NDArray[np.bool_], budget: float
) -> FloatArray:
    """Equalise the planned SINR of each array's users; all arrays serving a user spend alike."""
    combined = strength.sum(axis=1, keepdims=True) ** 2
    need = np.divide(1.0, combined, out=np.zeros(strength.shape), where=serves & (combined > 0))
    return _shared_out(need, budget)


def _shared_out(weight: FloatArray, budget: float) -> FloatArray:
    """Split each array's budget in proportion to the weights. An array with no user is silent."""
    total = weight.sum(axis=-1, keepdims=True)
    return budget * np.divide(weight, total, out=np.zeros(weight.shape), where=total > 0)
