"""The highest common SINR when each user's split over its arrays is fixed."""

from typing import NamedTuple

import numpy as np

from patterncraft.network.sinr import SinrCoefficients
from patterncraft.units import FloatArray

_TOLERANCE = 1e-9
_PLAIN_STEPS = 8
_MOST_STEPS = 100


class Bracket(NamedTuple):
    """A feasible allocation, its least SINR, and an upper bound on the optimum."""

    eta: FloatArray
    lower: float
    upper: float

    @property
    def gap(self) -> float:
        return max(self.upper / self.lower - 1.0, 0.0)


def even_split(coefficients: SinrCoefficients) -> FloatArray:
    return coefficients.serves.astype(float)


def balance(coefficients: SinrCoefficients, split: FloatArray) -> Bracket:
    """Scale each user's coefficients in ``split``, (L, A, K), until all SINRs are equal.

    With powers p, 1 / SINR is (F p + n) / p for a non-negative F. When the fullest array is at its
    budget, the least and greatest SINR bracket the best for this split. A few fixed-point steps
    are followed by shifted inverse iteration, which is quick however much interference dominates.
    """
    cells, arrays, users = split.shape
    total = split.sum(axis=1, keepdims=True)
    split = split / np.where(total > 0, total, 1.0)
    beams = np.einsum("lick,lik->kcl", coefficients.amplitude, np.sqrt(split)) ** 2
    signal = np.einsum("kll->kl", beams)
    served = signal > 0
    noise = np.divide(1.0, signal, out=np.zeros(signal.shape), where=served)  # (K, L)
    coherent = beams * noise[..., None] * (1 - np.eye(cells))
    noncoherent_gain = coefficients.noncoherent_gain.reshape(-1, cells, users).T * noise[..., None]

    def load(power: FloatArray) -> FloatArray:
        return (split @ power.swapaxes(0, 1)).reshape(cells * arrays, -1)

    def inverse_step(power: FloatArray, shift: float) -> FloatArray:
        # F is one block a pilot plus a term in the arrays' loads, so it is never formed whole.
        scale = np.where(served[..., None], power, 1.0)
        known = np.concatenate([noise[..., None], power, noncoherent_gain], axis=-1) / scale
        part = scale * np.linalg.solve(shift * np.eye(cells) - coherent * scale.mT / scale, known)
        direct = load(part)
        loads = np.linalg.solve(np.eye(cells * arrays) - direct[:, 2:], direct[:, :2])
        both = part[..., :2] + part[..., 2:] @ loads
        used = loads[:, 1] > 0  # rounding can leave an idle array just below zero
        room = ((coefficients.budget - loads[used, 0]) / loads[used, 1]).min()
        return np.abs(both[..., :1] + room * both[..., 1:])

    power = noise[..., None]
    for step in range(_MOST_STEPS):
        power = power * (coefficients.budget / load(power).max())
        need = noise[..., None] + coherent @ power + noncoherent_gain @ load(power)
        sinr = power[served] / need[served]
        found = Bracket(split * power.swapaxes(0, 1).mT, float(sinr.min()), float(sinr.max()))
        if not found.gap > _TOLERANCE:
            break
        power = need if step < _PLAIN_STEPS else inverse_step(power, 1.0 / found.lower)
    return found
