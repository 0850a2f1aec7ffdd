"""Max-min for CoMP, by a price on each array's budget and uplink-downlink duality.

In a virtual uplink, users send with powers that sum to the priced budgets, and an array's price is
its noise. With the best non-negative receive weights, the greatest uplink SINR bounds the downlink
optimum from above. The same weights, used to transmit, give a feasible allocation.
"""

import numpy as np

from patterncraft.network.kernels.jit import compiled
from patterncraft.network.power_control.balancing import Bracket, balance
from patterncraft.network.sinr import SinrCoefficients
from patterncraft.units import FloatArray

_MOST_STEPS = 20_000
_LEAST_PRICE = 1e-12
_STEP_SIZE = 0.5  # exact where load falls as 1 / price**2
_LEAST_STEP_SIZE, _GREATEST_STEP_SIZE = 0.01, 1000.0
_MARGIN = 0.1  # aim below the gap: the coefficients settle more slowly than the SINR


def solve_by_duality(coefficients: SinrCoefficients, gap: float) -> Bracket:
    cells, arrays, users = coefficients.serves.shape
    amplitude = np.zeros((cells, users, cells, 3))
    amplitude[..., :arrays] = coefficients.amplitude.transpose(0, 3, 2, 1)
    noncoherent_gain = np.zeros((cells, 3, cells, users))
    noncoherent_gain[:, :arrays] = coefficients.noncoherent_gain
    weights, power = np.zeros((cells, users, 3)), coefficients.serves.any(axis=1).astype(float)
    upper = _iterate(
        amplitude,
        noncoherent_gain.reshape(3 * cells, -1),
        coefficients.budget,
        gap * _MARGIN,
        weights,
        power,
    )
    split = weights.mT[:, :arrays] ** 2 * coefficients.serves
    return balance(coefficients, split)._replace(upper=upper)


@compiled
def _iterate(
    amplitude: FloatArray,
    noncoherent_gain: FloatArray,
    budget: float,
    gap: float,
    weights: FloatArray,
    power: FloatArray,
) -> float:
    """Improve ``weights`` and ``power`` in place, and return the least upper bound met."""
    cells, users = power.shape
    uplink, sinr = power.copy(), np.zeros(power.shape)
    price, load = np.ones(3 * cells), np.zeros(3 * cells)
    step_size, upper = np.zeros(3 * cells), np.inf
    for step in range(_MOST_STEPS):
        floor = np.dot(noncoherent_gain, uplink.ravel()) + price * (
            uplink.sum() / (budget * price.sum())
        )
        upper = min(upper, _uplink_sinr(amplitude, floor, uplink, weights, sinr))
        _level(uplink, sinr)
        _fill(weights, power, budget, load)
        noncoherent = np.dot(load, noncoherent_gain).reshape(cells, users)
        if upper <= (1.0 + gap) * _downlink_sinr(amplitude, noncoherent, weights, power, sinr):
            break
        _level(power, sinr)
        _fill(weights, power, budget, load)
        # Powers lag behind prices, so prices can circle for ever unless their steps may shrink.
        shortest = max(_STEP_SIZE * 0.5 ** (step / 500), _LEAST_STEP_SIZE)
        _reprice(
            price,
            load,
            step_size,
            shortest,
            max(_GREATEST_STEP_SIZE * 0.5 ** (step / 1000), shortest),
        )
    return upper


@compiled
def _reprice(
    price: FloatArray, load: FloatArray, step_size: FloatArray, shortest: float, longest: float
) -> None:
    """Raise the prices of fuller arrays. A signed step_size grows while its price keeps one way."""
    mean, total = np.dot(price, load) / price.sum(), 0.0
    for j in range(len(price)):
        excess = np.log(max(load[j] / mean, 0.25))
        growth = 1.1 if excess * step_size[j] > 0 else 0.3
        step_size[j] = np.copysign(min(max(abs(step_size[j]) * growth, shortest), longest), excess)
        price[j] *= np.exp(np.copysign(min(step_size[j] * excess, 0.7), excess))
        total += price[j]
    for j in range(len(price)):
        price[j] = max(price[j] / total, _LEAST_PRICE)


@compiled
def _level(power: FloatArray, sinr: FloatArray) -> None:
    """Move the powers most of the way towards equal SINRs, keeping their sum."""
    powers, sinrs = power.ravel(), sinr.ravel()
    total = need = 0.0
    for u in range(len(powers)):
        if powers[u] > 0:
            total += powers[u]
            need += powers[u] / sinrs[u]
    for u in range(len(powers)):
        if powers[u] > 0:
            powers[u] *= 0.2 + 0.8 * total / (need * sinrs[u])


@compiled
def _fill(weights: FloatArray, power: FloatArray, budget: float, load: FloatArray) -> None:
    """Scale the powers so that the fullest array meets its budget, and set the loads."""
    cells, users = power.shape
    fullest = 0.0
    for j in range(len(load)):
        total = 0.0
        for k in range(users):
            total += power[j // 3, k] * weights[j // 3, k, j % 3] ** 2
        load[j], fullest = total, max(fullest, total)
    for cell in range(cells):
        for k in range(users):
            power[cell, k] *= budget / fullest
    for j in range(len(load)):
        load[j] *= budget / fullest


@compiled
def _downlink_sinr(
    amplitude: FloatArray,
    noncoherent: FloatArray,
    weights: FloatArray,
    power: FloatArray,
    sinr: FloatArray,
) -> float:
    """Set the downlink SINRs and return the least among served users."""
    cells, users = power.shape
    for cell in range(cells):
        for k in range(users):
            x, y, z = weights[cell, k, 0], weights[cell, k, 1], weights[cell, k, 2]
            a = amplitude[cell, k]
            for c in range(cells):
                beam = power[cell, k] * (a[c, 0] * x + a[c, 1] * y + a[c, 2] * z) ** 2
                if c == cell:
                    sinr[c, k] = beam
                else:
                    noncoherent[c, k] += beam
    least = np.inf
    for cell in range(cells):
        for k in range(users):
            if power[cell, k] > 0:
                sinr[cell, k] /= 1.0 + noncoherent[cell, k]
                least = min(least, sinr[cell, k])
    return least


@compiled
def _uplink_sinr(
    amplitude: FloatArray,
    floor: FloatArray,
    uplink: FloatArray,
    weights: FloatArray,
    sinr: FloatArray,
) -> float:
    """Set each user's best unit weights and its uplink SINR, and return the greatest."""
    cells, users = uplink.shape
    greatest = 0.0
    for cell in range(cells):
        for k in range(users):
            if uplink[cell, k] == 0:
                continue
            a = amplitude[cell, k]
            xx, yy, zz = floor[3 * cell], floor[3 * cell + 1], floor[3 * cell + 2]
            xy = xz = yz = 0.0
            for c in range(cells):
                if c != cell:
                    p, x, y, z = uplink[c, k], a[c, 0], a[c, 1], a[c, 2]
                    xx, yy, zz = xx + p * x * x, yy + p * y * y, zz + p * z * z
                    xy, xz, yz = xy + p * x * y, xz + p * x * z, yz + p * y * z
            gain, x, y, z = _best_weights(
                a[cell, 0], a[cell, 1], a[cell, 2], xx, yy, zz, xy, xz, yz
            )
            scale = 1.0 / np.sqrt(x * x + y * y + z * z)
            weights[cell, k, 0], weights[cell, k, 1] = x * scale, y * scale
            weights[cell, k, 2] = z * scale
            sinr[cell, k] = uplink[cell, k] * gain
            greatest = max(greatest, sinr[cell, k])
    return greatest


@compiled
def _best_weights(
    a: float, b: float, c: float, xx: float, yy: float, zz: float, xy: float, xz: float, yz: float
) -> tuple[float, float, float, float]:
    """Maximise (a x + b y + c z)**2 over a quadratic form, for x, y, z >= 0: value, x, y, z."""
    y_by_x, z_by_x = xy / xx, xz / xx
    yy_left, yz_left, b_left = yy - y_by_x * xy, yz - y_by_x * xz, b - y_by_x * a
    z_by_y = yz_left / yy_left
    z = (c - z_by_x * a - z_by_y * b_left) / (zz - z_by_x * xz - z_by_y * yz_left)
    y = b_left / yy_left - z_by_y * z
    x = a / xx - y_by_x * y - z_by_x * z
    if min(x, y, z) >= 0:
        return a * x + b * y + c * z, x, y, z
    best, x, y = _best_pair(a, b, xx, yy, xy)
    z = 0.0
    value, first, second = _best_pair(a, c, xx, zz, xz)
    if value > best:
        best, x, y, z = value, first, 0.0, second
    value, first, second = _best_pair(b, c, yy, zz, yz)
    if value > best:
        best, x, y, z = value, 0.0, first, second
    return best, x, y, z


@compiled
def _best_pair(a: float, b: float, xx: float, yy: float, xy: float) -> tuple[float, float, float]:
    determinant = xx * yy - xy * xy
    x, y = (a * yy - b * xy) / determinant, (b * xx - a * xy) / determinant
    if x < 0:
        x, y = 0.0, b / yy
    elif y < 0:
        x, y = a / xx, 0.0
    return a * x + b * y, x, y
