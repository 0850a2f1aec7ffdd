"""Max-min for CoMP, by a price on each array's budget and uplink-downlink duality.

In a virtual uplink, users send with powers that sum to the priced budgets, and an array's price is
its noise. With the best non-negative receive weights, the greatest uplink SINR bounds the downlink
optimum from above. The same weights, used to transmit, give a feasible allocation.

Here every array's budget is scaled to 1, and users form one list, pilot by pilot.
"""

from typing import NamedTuple

import numpy as np

from patterncraft.network.kernels.jit import compiled, inlined
from patterncraft.network.power_control.balancing import Bracket, balance
from patterncraft.network.sinr import SinrCoefficients
from patterncraft.network.topology.layout import Indices
from patterncraft.units import FloatArray

_MOST_STEPS = 20_000
_LEAST_PRICE = 1e-12
_STEP_SIZE = 0.5  # exact where load falls as 1 / price**2
_LEAST_STEP_SIZE, _GREATEST_STEP_SIZE = 0.01, 1000.0
_STEP_GROWTH, _STEP_CUT = 1.1, 0.3
_HALVING_STEPS = 500  # the least step size halves this often, and the greatest half as often
_LEAST_RELATIVE_LOAD, _GREATEST_LOG_CHANGE = 0.25, 0.7
_DAMPING = 0.2
_MARGIN = 0.1  # aim below the gap: the coefficients settle more slowly than the SINR
_MOST_PIVOTS = 500
_PIVOT_TOLERANCE = 1e-10


class _Problem(NamedTuple):
    arrays: Indices  # (users, A)
    own: FloatArray  # (users, A): the amplitude of the signal
    others: FloatArray  # (P, C, C, A): on each sharer, the amplitude of each other beam
    contamination: FloatArray  # (P, C, C A A): on each sharer, the quadratic form of each beam
    noncoherent_gain: FloatArray  # (T, users)


def solve_by_duality(coefficients: SinrCoefficients, gap: float) -> Bracket:
    """Return the allocation with the highest common SINR, and a bound within ``gap`` of it."""
    pilots, sharers, arrays = coefficients.serves.shape
    budget = coefficients.budget[coefficients.arrays]
    amplitude = coefficients.amplitude * np.sqrt(budget)[..., None]
    others = np.moveaxis(amplitude * (1 - np.eye(sharers))[:, None], -1, 1)
    forms = np.multiply(others[..., None], others[..., None, :], order="C")
    noncoherent_gain = coefficients.noncoherent_gain.reshape(len(coefficients.budget), -1)
    problem = _Problem(
        arrays=np.ascontiguousarray(coefficients.arrays.reshape(-1, arrays)),
        own=np.ascontiguousarray(np.einsum("pcac->pca", amplitude).reshape(-1, arrays)),
        others=np.ascontiguousarray(others),
        contamination=forms.reshape(pilots, sharers, -1),
        noncoherent_gain=np.ascontiguousarray(noncoherent_gain * coefficients.budget[:, None]),
    )
    weights = problem.own.copy()
    upper = _iterate(problem, gap * _MARGIN, weights, problem.own.any(axis=1).astype(float))
    split = weights.reshape(budget.shape) ** 2 * budget * coefficients.serves
    return balance(coefficients, split)._replace(upper=upper)


@compiled(allocates=True)
def _iterate(problem: _Problem, gap: float, weights: FloatArray, power: FloatArray) -> float:
    """Improve ``weights`` and ``power`` in place, and return the least upper bound met."""
    arrays = len(problem.noncoherent_gain)
    uplink, sinr = power.copy(), np.zeros(len(power))
    price, load, step_size = np.ones(arrays), np.zeros(arrays), np.zeros(arrays)
    upper = np.inf
    for step in range(_MOST_STEPS):
        floor, noise = np.dot(problem.noncoherent_gain, uplink), uplink.sum() / price.sum()
        for t in range(arrays):
            floor[t] += price[t] * noise
        upper = min(upper, _uplink_sinr(problem, floor, uplink, weights, sinr))
        _equalise(uplink, sinr)
        _scale_to_budget(problem.arrays, weights, power, load)
        if upper <= (1.0 + gap) * _downlink_sinr(problem, load, weights, power, sinr):
            break
        _equalise(power, sinr)
        _scale_to_budget(problem.arrays, weights, power, load)
        # Powers lag behind prices, so prices can circle for ever unless their steps may shrink.
        shrinkage = 0.5 ** (step / _HALVING_STEPS)
        least = max(_STEP_SIZE * shrinkage, _LEAST_STEP_SIZE)
        greatest = max(_GREATEST_STEP_SIZE * np.sqrt(shrinkage), least)
        _reprice(price, load, step_size, least, greatest)
    return upper


@compiled(allocates=True)
def _reprice(
    price: FloatArray, load: FloatArray, step_size: FloatArray, least: float, greatest: float
) -> None:
    """Raise the prices of fuller arrays. A signed step grows while its price keeps one way."""
    mean, total = np.dot(price, load) / price.sum(), 0.0
    for t in range(len(price)):
        excess = np.log(max(load[t] / mean, _LEAST_RELATIVE_LOAD))
        growth = _STEP_GROWTH if excess * step_size[t] > 0 else _STEP_CUT
        step_size[t] = np.copysign(min(max(abs(step_size[t]) * growth, least), greatest), excess)
        price[t] *= np.exp(np.copysign(min(step_size[t] * excess, _GREATEST_LOG_CHANGE), excess))
        total += price[t]
    for t in range(len(price)):
        price[t] = max(price[t] / total, _LEAST_PRICE)


@compiled(allocates=True)
def _equalise(power: FloatArray, sinr: FloatArray) -> None:
    """Move the powers most of the way towards equal SINRs, keeping their sum."""
    total = needed = 0.0
    for u in range(len(power)):
        if power[u] > 0:
            total += power[u]
            needed += power[u] / sinr[u]
    for u in range(len(power)):
        if power[u] > 0:
            power[u] *= _DAMPING + (1 - _DAMPING) * total / (needed * sinr[u])


@compiled(allocates=True)
def _scale_to_budget(
    arrays: Indices, weights: FloatArray, power: FloatArray, load: FloatArray
) -> None:
    """Scale the powers so that the fullest array meets its budget, and set the loads."""
    load.fill(0.0)
    for u in range(len(power)):
        for a in range(arrays.shape[1]):
            load[np.uintp(arrays[u, a])] += power[u] * weights[u, a] * weights[u, a]
    scale = 1.0 / load.max()
    for u in range(len(power)):
        power[u] *= scale
    for t in range(len(load)):
        load[t] *= scale


@compiled(allocates=True)
def _downlink_sinr(
    problem: _Problem, load: FloatArray, weights: FloatArray, power: FloatArray, sinr: FloatArray
) -> float:
    """Set the downlink SINRs and return the least among served users."""
    (pilots, sharers, _), own, arrays = problem.contamination.shape, problem.own, weights.shape[1]
    noncoherent = np.dot(load, problem.noncoherent_gain)
    others, least = problem.others, np.inf
    for p in range(pilots):
        for c in range(sharers):
            u, signal, coherent = np.uintp(p * sharers + c), 0.0, 0.0
            for a in range(arrays):
                signal += own[u, a] * weights[u, a]
            for d in range(sharers):
                other, amplitude = np.uintp(p * sharers + d), 0.0
                for a in range(arrays):
                    amplitude += others[p, c, d, a] * weights[other, a]
                coherent += power[other] * amplitude * amplitude
            sinr[u] = power[u] * signal * signal / (1.0 + noncoherent[u] + coherent)
            if power[u] > 0:
                least = min(least, sinr[u])
    return least


@compiled(allocates=True)
def _uplink_sinr(
    problem: _Problem, floor: FloatArray, uplink: FloatArray, weights: FloatArray, sinr: FloatArray
) -> float:
    """Set each user's best unit weights and its uplink SINR, and return the greatest.

    The best weights maximise (own . w)**2 / (w Q w) for w >= 0, where Q is the covariance of what
    disturbs the user. They solve Q w = own on the arrays in use. Starting from those of the last
    step, one array at a time is dropped if its weight is negative, or added if it would help
    (Murty's principal pivoting).
    """
    (pilots, sharers, _), own, arrays = problem.contamination.shape, problem.own, weights.shape[1]
    flat, work = np.empty(sharers * arrays * arrays), np.empty((arrays, arrays + 1))
    forms, used = flat.reshape(sharers, arrays, arrays), np.empty(arrays, np.bool_)
    greatest = 0.0
    for p in range(pilots):
        flat[:] = 0.0
        for d in range(sharers):
            sent = uplink[p * sharers + d]
            for n in range(len(flat)):
                flat[n] += sent * problem.contamination[p, d, n]
        for c in range(sharers):
            u = p * sharers + c
            if uplink[u] == 0:
                continue
            for a in range(arrays):
                forms[c, a, a] += floor[np.uintp(problem.arrays[u, a])]
                used[a] = weights[u, a] > 0
            for _ in range(_MOST_PIVOTS):
                _solve_on(forms, c, own, u, used, work, weights)
                wrong = -1
                for a in range(arrays):
                    excess = own[u, a] * (1.0 - _PIVOT_TOLERANCE)
                    for b in range(0 if used[a] else arrays):
                        excess -= forms[c, a, b] * weights[u, b]
                    if weights[u, a] < 0 if used[a] else excess > 0:
                        wrong = a
                if wrong < 0:
                    break
                used[wrong] = not used[wrong]
            gain = norm = 0.0
            for a in range(arrays):
                gain += own[u, a] * weights[u, a]
                norm += weights[u, a] * weights[u, a]
            scale = 1.0 / np.sqrt(norm)
            for a in range(arrays):
                weights[u, a] = max(weights[u, a] * scale, 0.0)
            sinr[u] = uplink[u] * gain
            greatest = max(greatest, sinr[u])
    return greatest


@inlined
def _solve_on(
    forms: FloatArray,
    c: int,
    own: FloatArray,
    u: int,
    used: np.ndarray,
    work: FloatArray,
    weights: FloatArray,
) -> None:
    """Solve ``forms[c] w = own[u]`` on the used arrays by elimination, into ``weights[u]``."""
    arrays = len(used)
    for a in range(arrays):
        weights[u, a] = 0.0
        work[a, arrays] = own[u, a]
        for b in range(arrays):
            work[a, b] = forms[c, a, b]
    for a in range(arrays):
        if used[a]:
            work[a, a] = 1.0 / work[a, a]
            for b in range(a + 1, arrays):
                factor = work[a, b] * work[a, a]
                for column in range(b, arrays + 1):
                    work[b, column] -= factor * work[a, column]
    for a in range(arrays - 1, -1, -1):
        if used[a]:
            rest = work[a, arrays]
            for b in range(a + 1, arrays):
                rest -= work[a, b] * weights[u, b]
            weights[u, a] = rest * work[a, a]
