"""The highest common SINR when each user's split over its arrays is fixed."""

from typing import NamedTuple

import numpy as np

from patterncraft.network.sinr import SinrCoefficients, sum_by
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
    """Scale each user's coefficients in ``split``, (P, C, A), until all SINRs are equal.

    With powers p, 1 / SINR is (F p + n) / p for a non-negative F. When the fullest array is at its
    budget, the least and greatest SINR bracket the best for this split. A few fixed-point steps
    are followed by shifted inverse iteration, which is quick however much interference dominates.
    """
    (pilots, sharers, _), budget = split.shape, coefficients.budget
    total = split.sum(axis=-1, keepdims=True)
    split = split / np.where(total > 0, total, 1.0)
    beams = np.einsum("pcad,pca->pdc", coefficients.amplitude, np.sqrt(split)) ** 2
    signal = np.einsum("pcc->pc", beams)
    served = signal > 0
    noise = np.divide(1.0, signal, out=np.zeros(signal.shape), where=served)[..., None]
    coherent = beams * noise * (1 - np.eye(sharers))
    noncoherent = coefficients.noncoherent_gain.transpose(1, 2, 0) * (noise * budget)

    places = pilots * sharers
    link = coefficients.arrays * places + np.arange(places).reshape(pilots, sharers, 1)
    shares = split / budget[coefficients.arrays]
    spends = sum_by(link, shares, len(budget) * places).reshape(len(budget), places)

    def load(power: FloatArray) -> FloatArray:
        """Return what each array spends, as a share of its budget."""
        return spends @ power.reshape(places, -1)

    def inverse_step(power: FloatArray, shift: float) -> FloatArray:
        # F is one block a pilot plus a term in the arrays' loads, so it is never formed whole.
        scale = np.where(served[..., None], power, 1.0)
        inverse = np.linalg.inv(shift * np.eye(sharers) - coherent * scale.mT / scale)
        part = (scale * inverse / scale.mT) @ np.concatenate([noise, power, noncoherent], axis=-1)
        direct = load(part)
        loads = np.linalg.solve(np.eye(len(budget)) - direct[:, 2:], direct[:, :2])
        both = part[..., :2] + part[..., 2:] @ loads
        used = loads[:, 1] > 0  # rounding can leave an idle array just below zero
        room = ((1.0 - loads[used, 0]) / loads[used, 1]).min()
        return np.abs(both[..., :1] + room * both[..., 1:])

    power = noise
    for step in range(_MOST_STEPS):
        power = power / load(power).max()
        disturbance = noise + coherent @ power + noncoherent @ load(power)
        sinr = power[served] / disturbance[served]
        found = Bracket(split * power, float(sinr.min()), float(sinr.max()))
        if not found.gap > _TOLERANCE:
            break
        power = disturbance if step < _PLAIN_STEPS else inverse_step(power, 1.0 / found.lower)
    return found
