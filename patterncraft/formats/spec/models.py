"""Specs that name a parametric model or a reference pattern, not a file."""

from collections.abc import Callable
from typing import Any

from patterncraft.antenna import registry
from patterncraft.antenna.cone import ConeReflector
from patterncraft.antenna.cone.geometry import ConeGeometry
from patterncraft.antenna.elevation import DEFAULT_SPACING_WAVELENGTHS
from patterncraft.antenna.models import IdealSector, Isotropic
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.options import option_number
from patterncraft.formats.spec import adjustments
from patterncraft.formats.spec.grammar import join_spec, spell, split_spec

REFERENCES: dict[str, Callable[[], RadiationPattern]] = {"irp": IdealSector, "omni": Isotropic}


def load_model(kind: str, options: dict[str, str]) -> list[RadiationPattern]:
    """Return the patterns of a model's spec, with the options of any spec applied."""
    own = () if kind in REFERENCES else registry.model_parameters(kind)
    known = [*own, *(key for key in adjustments.NAMES if key not in own)]
    for key in options:
        if key not in known:
            raise PatterncraftError(f"It has no parameter '{key}'. {suggest(key, known)}")
    if kind in REFERENCES:
        model = REFERENCES[kind]().with_info(name=kind, spec=kind)
    else:
        model = registry.build_model(kind, _own_values(kind, options))
    rest = {key: text for key, text in options.items() if key not in own}
    target, parameters = split_spec(model.info.spec or kind)
    if isinstance(model, ConeReflector) and "elements" in rest:
        adjusted = _column_of_cones(model, rest)
    else:
        adjusted = adjustments.adjust(model, rest)
    return [adjusted.with_info(spec=join_spec(target, parameters | rest))]


def _column_of_cones(cone: ConeReflector, options: dict[str, str]) -> RadiationPattern:
    """Stack cones at a distance that is fixed in mm, and so is given at the middle of the band."""
    given = options.get("spacing_wavelengths", spell(DEFAULT_SPACING_WAVELENGTHS))
    spacing = option_number("spacing_wavelengths", given) * cone.frequency_mhz / cone.centre_mhz
    column = adjustments.adjust(cone, options | {"spacing_wavelengths": spell(spacing)})
    spacing_mm = spacing * cone.wavelength_mm
    if option_number("elements", options["elements"]) == 1 or cone.diameter_mm <= spacing_mm:
        return column
    warning = (
        f"The cones are {cone.diameter_mm:.4g} mm wide and stacked {spacing_mm:.4g} mm apart, so "
        "they overlap, and this column cannot be built. Make them narrower, or give a larger "
        "spacing_wavelengths."
    )
    return column.with_info(warnings=(*column.info.warnings, warning))


def across_band(pattern: RadiationPattern) -> list[RadiationPattern]:
    """Return a model with ``band_mhz`` at each of its frequencies, and any other pattern alone."""
    info = pattern.info
    if not has_band(pattern):
        return [pattern]
    kind, options = split_spec(info.spec or "")

    def at(frequency_mhz: float) -> RadiationPattern:
        (member,) = load_model(kind, options | {"frequency_mhz": spell(frequency_mhz)})
        return member.with_info(name=pattern.name)

    return [pattern if mhz == info.frequency_mhz else at(mhz) for mhz in info.frequencies_mhz]


def has_band(pattern: RadiationPattern) -> bool:
    """Whether a pattern is one frequency of a model with ``band_mhz``."""
    spec = pattern.info.spec
    return bool(spec and pattern.info.frequencies_mhz and "band_mhz" in split_spec(spec)[1])


def cone_geometry(spec: str | None) -> ConeGeometry | None:
    """Return the dimensions that a cone's spec states, without solving it. None for other specs."""
    if not (spec or "").startswith("cone:"):
        return None
    options = split_spec(spec or "")[1]
    return ConeGeometry(**_own_values("cone", options))


def _own_values(kind: str, options: dict[str, str]) -> dict[str, Any]:
    return {
        key: text if registry.takes_text(kind, key) else option_number(key, text)
        for key, text in options.items()
        if key in registry.model_parameters(kind)
    }
