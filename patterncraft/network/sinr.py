"""Theorems 1 and 2 of the paper as one formula: the float64 reference for every setting.

Shapes: L cells, A arrays a cell, K users a cell. A link array is (L, A, L, K), from array
(l, i) to user (c, k). Power coefficients ``eta`` are (L, A, K), from array (l, i) to user (l, k).
Every power is relative to the noise.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.network.system import System
from patterncraft.units import FloatArray


@dataclass(frozen=True, eq=False)
class SinrCoefficients:
    """How the power that arrays spend reaches users. SINR depends on nothing else.

    User (c, k) receives ``(sum_i amplitude[l, i, c, k] sqrt(eta[l, i, k]))**2`` coherently from
    cell l: that is signal if l = c, and pilot contamination otherwise. It also receives
    ``noncoherent_gain[l, i, c, k] * eta[l, i].sum()`` from every array, non-coherently.
    """

    amplitude: FloatArray  # (L, A, L, K)
    noncoherent_gain: FloatArray  # (L, A, L, K)
    serves: NDArray[np.bool_]  # (L, A, K); all False for a user whom no array reaches
    shares_pilots: NDArray[np.bool_]  # (L, L)
    budget: float  # the most that eta[l, i].sum() may be

    @property
    def own_amplitude(self) -> FloatArray:
        """The amplitude from each array to its own cell's users, as (L, A, K)."""
        return np.einsum("lilk->lik", self.amplitude)


class ReceivedPower(NamedTuple):
    """The paper's P, I1, I2 and I3 for each user, as (L, K)."""

    signal: FloatArray
    same_pilot_noncoherent: FloatArray
    other_pilot_noncoherent: FloatArray
    coherent: FloatArray

    @property
    def noncoherent(self) -> FloatArray:
        return self.same_pilot_noncoherent + self.other_pilot_noncoherent

    @property
    def sinr(self) -> FloatArray:
        return self.signal / (1.0 + self.noncoherent + self.coherent)


def associate(system: System, gain: FloatArray, sector: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Return which arrays serve each user, from link gains and the users' sectors (L, K)."""
    own = np.einsum("lilk->lik", gain)
    serves = np.ones(own.shape, dtype=bool)
    if system.rules.association != "all":
        chosen = sector if system.rules.association == "nearest" else own.argmax(axis=1)
        serves = chosen[:, None, :] == np.arange(own.shape[1])[:, None]
    return serves & (serves & (own > 0)).any(axis=1, keepdims=True)


def sinr_coefficients(
    system: System,
    gain: FloatArray,
    serves: NDArray[np.bool_],
    cells: NDArray[np.intp] | None = None,
) -> SinrCoefficients:
    """Estimate the channels and precode, in the whole network or as if only ``cells`` existed.

    ``gain`` is pattern gain times path gain, g. MMSE estimation captures the part
    ``rho tau g**2 / (1 + rho tau sum g)`` of it, the sum being over all users on that pilot.
    """
    group, nulled_groups = system.pilot_group, system.nulled_groups
    if cells is not None:
        gain, serves = gain[cells][:, :, cells], serves[cells]
        group, nulled_groups = group[cells], nulled_groups[cells]
    shares_pilots = group[:, None] == group
    on_pilot = shares_pilots.astype(float) @ gain
    estimated = system.pilot_snr * gain**2 / (1.0 + system.pilot_snr * on_pilot)

    array_gain = np.full(serves.shape[:2], float(system.antennas))
    unresolved = gain
    if system.precoder == "zf":
        array_gain -= serves.sum(axis=-1) * nulled_groups.sum(axis=-1)
        nulled = nulled_groups[:, :, group, None] & serves[:, :, None, :]
        unresolved = gain - nulled * estimated

    beamed = shares_pilots[:, None, :, None] & serves[:, :, None, :]
    return SinrCoefficients(
        amplitude=np.sqrt(system.downlink_snr * array_gain[..., None, None] * estimated) * beamed,
        noncoherent_gain=system.downlink_snr * unresolved,
        serves=serves,
        shares_pilots=shares_pilots,
        budget=system.budget,
    )


def received_power(coefficients: SinrCoefficients, eta: FloatArray) -> ReceivedPower:
    """Return the signal and the three interference terms under the coefficients ``eta``."""
    beams = np.einsum("lick,lik->lck", coefficients.amplitude, np.sqrt(eta)) ** 2
    noncoherent = np.einsum("lick,li->lck", coefficients.noncoherent_gain, eta.sum(axis=-1))
    own = np.eye(len(eta), dtype=bool)

    def total(power: FloatArray, from_cells: NDArray[np.bool_]) -> FloatArray:
        return (power * from_cells[..., None]).sum(axis=0)

    return ReceivedPower(
        signal=total(beams, own),
        same_pilot_noncoherent=total(noncoherent, coefficients.shares_pilots),
        other_pilot_noncoherent=total(noncoherent, ~coefficients.shares_pilots),
        coherent=total(beams, ~own),
    )
