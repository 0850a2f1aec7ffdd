"""Theorems 1 and 2 of the paper as one formula: the float64 reference for every setting.

Shapes: T arrays, P pilots, C users on a pilot, A arrays serving a user. Users are arranged as in a
`Turn`, and the power coefficients ``eta`` are (P, C, A). Every power is relative to the noise.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.pattern import ComplexArray
from patterncraft.network.scheduling import Turn
from patterncraft.network.system import System
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray


def sum_by(index: Indices, values: FloatArray, length: int) -> FloatArray:
    """Return the sum of the values that have each index."""
    return np.bincount(index.ravel(), values.ravel(), length).astype(float, copy=False)


@dataclass(frozen=True, eq=False)
class SinrCoefficients:
    """How the power that arrays spend reaches users. SINR depends on nothing else.

    From the beam to user (p, c), user (p, d) receives ``(sum_a amplitude[p, c, a, d]
    sqrt(eta[p, c, a]))**2`` coherently: that is signal if d = c, and pilot contamination
    otherwise. It also receives ``noncoherent_gain[t, p, d]`` times all that array t spends.
    """

    amplitude: FloatArray  # (P, C, A, C)
    noncoherent_gain: FloatArray  # (T, P, C)
    arrays: Indices  # (P, C, A)
    serves: NDArray[np.bool_]  # (P, C, A)
    budget: FloatArray  # (T,): the most that each array may spend

    @property
    def own_amplitude(self) -> FloatArray:
        """The amplitude from each serving array to its own user, as (P, C, A)."""
        return np.einsum("pcac->pca", self.amplitude)

    def load(self, eta: FloatArray) -> FloatArray:
        """Return what each array spends, as (T,)."""
        return sum_by(self.arrays, eta, len(self.budget))


class ReceivedPower(NamedTuple):
    """The paper's P, I1, I2 and I3 for each user."""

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


class Precoding(NamedTuple):
    """What the precoder makes of each array in one turn."""

    array_gain: FloatArray  # (T,): its antennas, less those that zero-forcing spends
    nulls: NDArray[np.bool_]  # (T, P): the pilots whose estimated channels it cancels


def precode(system: System, turn: Turn) -> Precoding:
    """Zero-forcing spends one antenna on each distinct pilot that a physical array serves."""
    physical = system.physical_array
    nulls = np.zeros((len(physical), len(turn.user)), bool)
    if system.precoder == "zf":
        nulls[physical[turn.arrays[turn.serves]], np.nonzero(turn.serves)[0]] = True
    nulls = nulls[physical]
    return Precoding(system.antennas - nulls.sum(axis=1, dtype=float), nulls)


def sinr_coefficients(
    system: System, link_gain: FloatArray, turn: Turn, precoding: Precoding, budget: FloatArray
) -> SinrCoefficients:
    """Estimate the channels and precode. ``link_gain`` (T, users) is pattern times path gain, g.

    MMSE estimation captures the part ``rho tau g**2 / (1 + rho tau sum g)`` of it, the sum being
    over all users on that pilot (the paper's Lemma 1).
    """
    snr = link_gain.T[turn.user]  # (P, C, T)
    snr *= system.downlink_snr * (turn.user >= 0)[..., None]
    mmse = 1.0 / (system.downlink_snr / system.pilot_snr + snr.sum(axis=1))  # (P, T)
    pilot = np.arange(len(turn.user))[:, None, None]
    beam_gain = precoding.array_gain[turn.arrays] * turn.serves * mmse[pilot, turn.arrays]
    amplitude = np.sqrt(beam_gain)[..., None] * snr[pilot, :, turn.arrays]
    if system.precoder == "zf":
        snr -= (precoding.nulls.T * mmse)[:, None] * snr**2
    return SinrCoefficients(
        amplitude=amplitude,
        noncoherent_gain=snr.transpose(2, 0, 1),
        arrays=turn.arrays,
        serves=turn.serves,
        budget=budget,
    )


def correlated_load(
    system: System, link_gain: FloatArray, correlation: ComplexArray, turn: Turn, eta: FloatArray
) -> FloatArray:
    """Return what each array seems to spend towards each user, (T, P, C), with correlated columns.

    ``correlation`` (T, users, N) is c(l) for lags 0 to N - 1, so that R[m, n] = g c(m - n). Maximum
    ratio along a least-squares estimate of covariance Psi spills tr(R Psi) / tr(Psi) on a user.
    Both matrices are Toeplitz, so the trace is a sum over lags.
    """
    lags, columns = correlation[:, turn.user], correlation.shape[-1]
    psi = np.einsum("tpc,tpcl->tpl", link_gain[:, turn.user] * (turn.user >= 0), lags)
    psi[..., 0] += 1.0 / system.pilot_snr
    spent = np.zeros(psi.shape[:2])
    np.add.at(spent, (turn.arrays, np.arange(len(eta))[:, None, None]), eta)
    multiplicity = np.r_[1.0, 2.0 * (columns - np.arange(1, columns)) / columns]
    beams = np.einsum("tp,tpl->tl", spent, psi / psi[..., :1]) * multiplicity
    return np.einsum("tpcl,tl->tpc", lags, beams.conj()).real


def received_power(
    coefficients: SinrCoefficients,
    eta: FloatArray,
    load: FloatArray,
    shares_pilots: NDArray[np.bool_],
) -> ReceivedPower:
    """Return the signal and the three interference terms, each as (P, C).

    ``load`` is what each array spends towards each user, and broadcasts to (T, P, C).
    ``shares_pilots`` (T, P) says whether an array's cell uses the set that a pilot belongs to.
    """
    beams = np.einsum("pcad,pca->pcd", coefficients.amplitude, np.sqrt(eta)) ** 2
    noncoherent = coefficients.noncoherent_gain * load
    return ReceivedPower(
        signal=np.einsum("pcc->pc", beams),
        same_pilot_noncoherent=np.einsum("tpc,tp->pc", noncoherent, shares_pilots * 1.0),
        other_pilot_noncoherent=np.einsum("tpc,tp->pc", noncoherent, 1.0 - shares_pilots),
        coherent=(beams * (1 - np.eye(beams.shape[1]))).sum(axis=1),
    )
