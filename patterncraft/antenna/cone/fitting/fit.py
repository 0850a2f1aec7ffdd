"""Fitting a cone's unknown dimensions to the azimuth cuts of prototypes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from patterncraft.antenna.analysis.metrics import measure
from patterncraft.antenna.cone.fitting import least_squares as search
from patterncraft.antenna.cone.fitting.residuals import Prototype, Target, residuals_db
from patterncraft.antenna.cone.fitting.unknowns import Range, Unknowns
from patterncraft.antenna.cone.reflector import ConeReflector
from patterncraft.antenna.models import model_spec
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, require_number
from patterncraft.units import FloatArray, to_db

_POOR_FIT_DB = 1.0
_ROUGH_DENSITY, _EXACT_DENSITY = 5, 15
_LOOSE_RATIO = 1.25
_LOOSE_VERTICAL_RATIO = 0.4
_SAME_FREQUENCY = 1.01
_NOTABLE_TURN_DEG = 3.0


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
        in_beam = self.cut_db >= self.cut_db.max() - 10.0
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

    ``cuts`` holds a (pattern, height_mm, taper_deg) for each prototype. ``known`` fixes a
    dimension at a number, or confines it to a (least, greatest) pair. The frequency is known too if
    the patterns state it. ``effort`` multiplies the breadth of the search, and ``progress`` is
    called with the fraction done.
    """
    if not cuts or not all(isinstance(cut, tuple | list) and len(cut) == 3 for cut in cuts):
        raise PatterncraftError(
            "A fit needs a list of at least one (pattern, height_mm, taper_deg)."
        )
    prototypes = [Prototype(*cut) for cut in cuts]
    effort = int(require_number("effort", effort, at_least=1, at_most=100))
    seed = int(require_number("seed", seed, at_least=0))
    targets = [Target(prototype) for prototype in prototypes]
    known = dict(known or {})
    if "frequency_mhz" not in known:
        known |= _stated_frequency(prototypes)
    unknowns = Unknowns(known, max(prototype.height_mm for prototype in prototypes))

    progress = progress or (lambda fraction: None)
    points = _search(targets, unknowns, effort, seed, progress) if unknowns.names else [np.empty(0)]
    found = [unknowns.dimensions(point) for point in points]
    dimensions = found[0]
    ranges = {
        name: (min(one[name] for one in found), max(one[name] for one in found))
        for name in unknowns.names
    }
    compared = tuple(_compare(target, dimensions) for target in targets)
    warnings = (
        *_about_cuts(compared),
        *_about_uniqueness(unknowns, ranges),
        *_about_limits(unknowns, points[0]),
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
    targets: list[Target], unknowns: Unknowns, effort: int, seed: int, progress: search.Progress
) -> list[FloatArray]:
    """Return the best point, and after it others that fit about as well."""

    def rough(point: FloatArray) -> FloatArray:
        return residuals_db(targets, unknowns.dimensions(point), _ROUGH_DENSITY)

    def exact(point: FloatArray) -> FloatArray:
        return residuals_db(targets, unknowns.dimensions(point), _EXACT_DENSITY)

    axes = len(unknowns.names)
    with threadpool_limits(1):  # matrices this small only lose by threads
        minima = search.find_minima(rough, exact, axes, effort=effort, seed=seed, progress=progress)
        return search.equally_good(exact, minima, tolerance=max(0.1, minima[0].rms / 2))


def _compare(target: Target, dimensions: Mapping[str, float]) -> CutFit:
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
    levels_db = to_db(target.gain), to_db(target.levelled(gain)), target.residuals_db(gain)
    return CutFit(prototype, model, target.azimuth_deg, *levels_db)


def _about_cuts(cuts: Sequence[CutFit]) -> Iterator[str]:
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


def _about_uniqueness(unknowns: Unknowns, ranges: Mapping[str, Range]) -> Iterator[str]:
    if not unknowns.has_scale:
        yield (
            "The fit is not unique: with no wall and no known length, the frequency and all "
            "lengths scale together. The frequency shown is arbitrary; set frequency_mhz."
        )
    loose = [
        f"{name} from {low:.5g} to {high:.5g}"
        for name, (low, high) in ranges.items()
        if (
            high - low > _LOOSE_VERTICAL_RATIO
            if name == "vertical_ratio"
            else high > _LOOSE_RATIO * low
        )
    ]
    if loose:
        yield (
            f"The fit is not unique: these cuts are met about as well with {', '.join(loose)}. "
            "Set the dimensions you can measure, or add a prototype of another height."
        )


def _about_limits(unknowns: Unknowns, point: FloatArray) -> Iterator[str]:
    dimensions = unknowns.dimensions(point)
    for name, place in zip(unknowns.names, point, strict=True):
        if min(place, 1 - place) < 0.002 and not _is_physical_limit(name, dimensions):
            yield (
                f"{name} ended at {dimensions[name]:.5g}, the edge of the range searched. A better "
                "fit may lie beyond it: give it a wider range."
            )


def _is_physical_limit(name: str, dimensions: Mapping[str, float]) -> bool:
    if name == "vertical_ratio":
        return abs(dimensions[name]) < 0.01
    has_no_flange = dimensions["base_radius_mm"] > 0.99 * dimensions["ground_radius_mm"]
    return name.endswith("radius_mm") and has_no_flange
