"""Fitting a cone's unknown dimensions to the azimuth cuts of prototypes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.cone.fitting import least_squares as search
from patterncraft.antenna.cone.fitting.residuals import Prototype, SampledCut, residuals_db
from patterncraft.antenna.cone.fitting.search_space import Range, SearchSpace
from patterncraft.antenna.cone.reflector import ConeReflector
from patterncraft.antenna.models import model_spec
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, require_number
from patterncraft.units import FloatArray, to_db

_POOR_FIT_DB = 1.0
_COARSE_DENSITY, _FINE_DENSITY = 5, 15
_LOOSE_RATIO = 1.25
_LOOSE_VERTICAL_RATIO = 0.4
_SAME_FREQUENCY = 1.01
_NOTABLE_TURN_DEG = 3.0
_BEAM_DB = 10.0
_LEAST_TOLERANCE_DB = 0.1
_EDGE_SHARE = 0.002


@dataclass(frozen=True, eq=False)
class CutFit:
    """One prototype's cut beside the fitted model's. Levels are in dB on the cut's own scale."""

    prototype: Prototype
    model: ConeReflector
    azimuth_deg: FloatArray
    cut_db: FloatArray
    model_db: FloatArray
    residual_db: FloatArray
    """The model less the cut, after a floor 25 dB below the peak is added to both."""

    @property
    def rms_db(self) -> float:
        return float(np.sqrt(np.mean(self.residual_db**2)))

    def to_dict(self) -> dict[str, Any]:
        in_beam = self.cut_db >= self.cut_db.max() - _BEAM_DB
        return {
            "name": self.prototype.pattern.name,
            "height_mm": self.model.height_mm,
            "taper_deg": self.model.taper_deg,
            "rms_db": self.rms_db,
            "worst_in_beam_db": float(abs(self.model_db - self.cut_db)[in_beam].max()),
            "beamwidth_deg": measure(self.prototype.pattern, sphere=False).beamwidth_deg,
            "model_beamwidth_deg": measure(self.model, sphere=False).beamwidth_deg,
            "azimuth_deg": self.azimuth_deg.tolist(),
            "residual_db": self.residual_db.round(3).tolist(),
        }


@dataclass(frozen=True, eq=False)
class ConeFit:
    """The geometry that best reproduces some prototypes, and how far to trust it."""

    dimensions: Mapping[str, float]
    """Every parameter of `ConeReflector` but height and taper."""
    ranges: Mapping[str, Range]
    """For each fitted dimension, the least and greatest value found to fit about as well."""
    cuts: tuple[CutFit, ...]
    warnings: tuple[str, ...]

    @property
    def rms_db(self) -> float:
        return float(np.sqrt(np.mean(np.concatenate([cut.residual_db for cut in self.cuts]) ** 2)))

    @property
    def spec(self) -> str:
        """The pattern spec of the fitted cone, to which a height and a taper can be added."""
        return model_spec("cone", self.dimensions, digits=6)

    def to_dict(self) -> dict[str, Any]:
        """Return the fit as plain data, ready for JSON."""
        return {
            "spec": self.spec,
            "dimensions": dict(self.dimensions),
            "ranges": {name: list(ends) for name, ends in self.ranges.items()},
            "rms_db": self.rms_db,
            "cuts": [cut.to_dict() for cut in self.cuts],
            "warnings": list(self.warnings),
        }


def fit_cone(
    cuts: Sequence[tuple[RadiationPattern, float, float]],
    known: Mapping[str, float | Range] | None = None,
    *,
    effort: int = 1,
    seed: int = 0,
    progress: search.Progress | None = None,
) -> ConeFit:
    """Find the dimensions that cones differing only in height and taper have in common.

    The point-fed `ConeReflector` is fitted to the prototypes' azimuth cuts by least squares in
    dB, from many starting points. Each cut's level is free, so relative measurements will do.

    Parameters
    ----------
    cuts : sequence of (RadiationPattern, float, float)
        For each prototype: its pattern, its wall's height in mm and its taper in degrees.
    known : mapping, optional
        Any of ``frequency_mhz``, ``base_radius_mm``, ``ground_radius_mm``, ``feed_height_mm`` and
        ``vertical_ratio``. A number fixes the value, and a (least, greatest) pair confines it. By
        default only a frequency that the patterns state is known.
    effort : int, default 1
        How many times more widely to search, from 1 to 100.
    seed : int, default 0
        Chooses the starting points. The same seed gives the same fit.
    progress : callable, optional
        Called with the fraction of the work that is done.

    Returns
    -------
    ConeFit
        With ``dimensions``, the ``ranges`` that fit about as well, the misfit ``rms_db``,
        ``warnings``, the fitted cone's ``spec``, and ``to_dict()``.

    Notes
    -----
    docs/cone.md gives the ranges that are searched, and says when to doubt a fit.

    Examples
    --------
    >>> import patterncraft as pc
    >>> known = dict(frequency_mhz=3500, base_radius_mm=32, ground_radius_mm=60, feed_height_mm=20)
    >>> prototype = pc.ConeReflector(height_mm=20, taper_deg=15, vertical_ratio=0.5, **known)
    >>> fit = pc.fit_cone([(prototype, 20, 15)], known)
    >>> round(fit.dimensions["vertical_ratio"], 2)
    0.5
    """
    if not cuts or not all(isinstance(cut, tuple | list) and len(cut) == 3 for cut in cuts):
        raise PatterncraftError(
            "A fit needs a list of at least one (pattern, height_mm, taper_deg)."
        )
    prototypes = [Prototype(*cut) for cut in cuts]
    effort = int(require_number("effort", effort, at_least=1, at_most=100))
    seed = int(require_number("seed", seed, at_least=0))
    targets = [SampledCut(prototype) for prototype in prototypes]
    known = dict(known or {})
    if "frequency_mhz" not in known:
        known |= _stated_frequency(prototypes)
    space = SearchSpace(known, max(prototype.height_mm for prototype in prototypes))

    progress = progress or (lambda fraction: None)
    points = _search(targets, space, effort, seed, progress) if space.names else [np.empty(0)]
    found = [space.dimensions(point) for point in points]
    dimensions = found[0]
    ranges = {
        name: (min(one[name] for one in found), max(one[name] for one in found))
        for name in space.names
    }
    compared = tuple(_compare(target, dimensions) for target in targets)
    warnings = (
        *_cut_warnings(compared),
        *_uniqueness_warnings(space, ranges),
        *_bound_warnings(space, points[0]),
    )
    return ConeFit(dimensions, ranges, compared, warnings)


def _stated_frequency(prototypes: Sequence[Prototype]) -> dict[str, float]:
    stated = [mhz for prototype in prototypes if (mhz := prototype.pattern.info.frequency_mhz)]
    if stated and not _are_alike(stated):
        raise PatterncraftError(
            f"The cuts are at different frequencies, from {min(stated):g} to {max(stated):g} MHz. "
            "Fit cuts of one frequency, or set frequency_mhz if the files are wrong."
        )
    return {"frequency_mhz": float(np.median(stated))} if stated else {}


def _are_alike(frequencies_mhz: Sequence[float]) -> bool:
    return max(frequencies_mhz) <= _SAME_FREQUENCY * min(frequencies_mhz)


def _search(
    targets: list[SampledCut], space: SearchSpace, effort: int, seed: int, progress: search.Progress
) -> list[FloatArray]:
    """Return the best point, and after it others that fit about as well."""

    def coarse(point: FloatArray) -> FloatArray:
        return residuals_db(targets, space.dimensions(point), _COARSE_DENSITY)

    def fine(point: FloatArray) -> FloatArray:
        return residuals_db(targets, space.dimensions(point), _FINE_DENSITY)

    axes = len(space.names)
    with threadpool_limits(1):  # matrices this small only lose by threads
        minima = search.find_minima(coarse, fine, axes, effort=effort, seed=seed, progress=progress)
        return search.equally_good(fine, minima, max(_LEAST_TOLERANCE_DB, minima[0].rms / 2))


def _compare(target: SampledCut, dimensions: Mapping[str, Any]) -> CutFit:
    prototype = target.prototype
    try:
        model = ConeReflector(
            height_mm=prototype.height_mm, taper_deg=prototype.taper_deg, **dimensions
        )
    except PatterncraftError as error:
        raise PatterncraftError(
            f"No usable cone fits {prototype.pattern.name}. Check its height and taper and the "
            f"known dimensions. The nearest was refused: {error}"
        ) from None
    gain = model.azimuth_gain(target.azimuth_deg)
    levels_db = to_db(target.gain), to_db(target.normalised(gain)), target.residuals_db(gain)
    return CutFit(prototype, model, target.azimuth_deg, *levels_db)


def _cut_warnings(cuts: Sequence[CutFit]) -> Iterator[str]:
    poor = [cut for cut in cuts if cut.rms_db > _POOR_FIT_DB]
    if poor:
        misses = ", ".join(f"{cut.prototype.pattern.name} by {cut.rms_db:.1f}" for cut in poor)
        yield (
            f"The fit is poor: it misses {misses} dB rms. Check the heights, tapers and known "
            "dimensions, or search with more effort. If it stays poor, the model does not describe "
            "this antenna, and a sweep would not predict it."
        )
    for cut in cuts:
        name, info = cut.prototype.pattern.name, cut.prototype.pattern.info
        fitted_mhz = cut.model.frequency_mhz
        yield from (f"{name}: {text}" for text in info.warnings)
        if abs(info.turn_deg) > _NOTABLE_TURN_DEG:
            yield (
                f"{name} was turned by {info.turn_deg:.1f} degrees when it was read. If 0 degrees "
                "in its file is the cone's axis, add the option aim=off."
            )
        if info.is_reconstruction:
            yield f"{name} is a reconstruction, so a fit to it describes no built antenna."
        if info.frequency_mhz and not _are_alike([info.frequency_mhz, fitted_mhz]):
            yield f"{name} is at {info.frequency_mhz:g} MHz, but the fit is at {fitted_mhz:g} MHz."


def _uniqueness_warnings(space: SearchSpace, ranges: Mapping[str, Range]) -> Iterator[str]:
    if not space.has_scale:
        yield (
            "The fit is not unique: with no wall and no known length, the frequency and all "
            "lengths scale together. The frequency shown is arbitrary; set frequency_mhz."
        )
    loose = []
    for name, (low, high) in ranges.items():
        most = low + _LOOSE_VERTICAL_RATIO if name == "vertical_ratio" else _LOOSE_RATIO * low
        if high > most:
            loose.append(f"{name} from {low:.5g} to {high:.5g}")
    if loose:
        yield (
            f"The fit is not unique: these cuts are met about as well with {', '.join(loose)}. "
            "Set the dimensions you can measure, or add a prototype of another height."
        )


def _bound_warnings(space: SearchSpace, point: FloatArray) -> Iterator[str]:
    dimensions = space.dimensions(point)
    for name, place in zip(space.names, point, strict=True):
        if min(place, 1 - place) < _EDGE_SHARE and not _is_physical_limit(name, dimensions):
            yield (
                f"{name} ended at {dimensions[name]:.5g}, the edge of the range searched. A better "
                "fit may lie beyond it: give it a wider range."
            )


def _is_physical_limit(name: str, dimensions: Mapping[str, float]) -> bool:
    if name == "vertical_ratio":
        return abs(dimensions[name]) < 0.01
    has_no_flange = dimensions["base_radius_mm"] > 0.99 * dimensions["ground_radius_mm"]
    return name.endswith("radius_mm") and has_no_flange
