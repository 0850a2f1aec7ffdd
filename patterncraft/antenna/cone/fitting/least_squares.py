"""A global least-squares search of the unit cube, for a misfit with many local minima."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from patterncraft.units import FloatArray

Residuals = Callable[[FloatArray], FloatArray]
Progress = Callable[[float], None]

_SAMPLES_PER_AXIS = 64
_STARTS_PER_AXIS = 5
_SHORT_DESCENT_STEPS = 6
_FULL_DESCENT_STEPS = 25
_FULL_DESCENTS = 5
_LINE_SAMPLES = 24
_SAME_POINT = 0.02


@dataclass(frozen=True, eq=False)
class Minimum:
    """Where a descent ended."""

    point: FloatArray
    rms: float
    jacobian: FloatArray


def find_minima(
    coarse: Residuals, fine: Residuals, axes: int, *, effort: int, seed: int, progress: Progress
) -> list[Minimum]:
    """Return the deepest minima of ``fine`` that were found, best first.

    ``coarse`` is a cheaper estimate of it. The cube is sampled evenly, and short descents start
    from the best samples. More start from the dips along each axis through the leaders, since a
    neighbouring valley often differs in one coordinate only. The best few are then finished.
    """
    from scipy.stats import qmc

    def each(work: Callable, items: Sequence, start: float, end: float) -> list:
        results = []
        for item in items:
            results.append(work(item))
            progress(start + (end - start) * len(results) / len(items))
        return results

    short_descent = partial(_descend, coarse, steps=_SHORT_DESCENT_STEPS)
    full_descent = partial(_descend, fine, steps=_FULL_DESCENT_STEPS)
    samples = qmc.Halton(axes, seed=seed).random(_SAMPLES_PER_AXIS * axes * effort)
    misfits = each(lambda point: _rms(coarse(point)), list(samples), 0.0, 0.15)
    starts = samples[np.argsort(misfits)[: _STARTS_PER_AXIS * axes * effort]]
    found = _distinct(each(short_descent, list(starts), 0.15, 0.55))
    restarts = [dip for best in found[: 2 * effort] for dip in _line_minima(coarse, best.point)]
    found = _distinct(found + each(short_descent, restarts, 0.6, 0.8))
    return _distinct(each(full_descent, [one.point for one in found[:_FULL_DESCENTS]], 0.8, 1.0))


def equally_good(
    residuals: Residuals, minima: Sequence[Minimum], tolerance: float
) -> list[FloatArray]:
    """Return points whose misfit exceeds the best by at most ``tolerance``, added in quadrature.

    They are the minima that good, and the farthest steps from the best that the local curvature
    allows along each axis, with the other coordinates following. Each is checked by evaluating it.
    """
    best = minima[0]
    limit = np.hypot(best.rms, tolerance)
    points = [minimum.point for minimum in minima if minimum.rms <= limit]
    curvature = best.jacobian.T @ best.jacobian / (len(best.jacobian) * tolerance**2)
    # Adding the identity keeps a step along a flat direction to the size of the cube.
    spread = np.linalg.inv(curvature + np.eye(best.point.size))
    steps = spread / np.sqrt(np.diag(spread))[:, None]
    for step in np.vstack([steps, -steps]):
        tries = (np.clip(best.point + 0.95 * 0.7**n * step, 0, 1) for n in range(10))
        points.append(next((p for p in tries if _rms(residuals(p)) <= limit), best.point))
    return points


def _rms(residuals: FloatArray) -> float:
    return float(np.sqrt(np.mean(residuals**2)))


def _descend(residuals: Residuals, start: FloatArray, steps: int) -> Minimum:
    from scipy.optimize import least_squares

    end = least_squares(residuals, start, bounds=(0, 1), ftol=1e-3, xtol=1e-4, max_nfev=steps)
    return Minimum(end.x, _rms(end.fun), np.asarray(end.jac))


def _line_minima(residuals: Residuals, point: FloatArray) -> list[FloatArray]:
    """Return, for each axis through a point, the lowest other dip on it."""
    places = (np.arange(_LINE_SAMPLES) + 0.5) / _LINE_SAMPLES
    dips = []
    for axis in range(point.size):
        line = np.tile(point, (places.size, 1))
        line[:, axis] = places
        misfit = np.array([np.inf, *(_rms(residuals(sample)) for sample in line), np.inf])
        is_dip = (misfit[1:-1] < misfit[:-2]) & (misfit[1:-1] < misfit[2:])
        is_dip &= abs(places - point[axis]) > 1 / _LINE_SAMPLES
        if is_dip.any():
            dips.append(line[is_dip][misfit[1:-1][is_dip].argmin()])
    return dips


def _distinct(minima: list[Minimum]) -> list[Minimum]:
    kept: list[Minimum] = []
    for minimum in sorted(minima, key=lambda minimum: minimum.rms):
        if all(abs(minimum.point - other.point).max() > _SAME_POINT for other in kept):
            kept.append(minimum)
    return kept
