"""What a reader must be told about the cones in a result."""

from collections.abc import Iterator, Sequence

from patterncraft.errors import listed
from patterncraft.formats.spec.models import cone_geometry
from patterncraft.study.config.plan import Plan
from patterncraft.study.results.record import DesignRecord


def uses_fitted_defaults(designs: Sequence[DesignRecord]) -> bool:
    """Whether any design is a point-fed cone, whose default dimensions are a fit."""
    return any((cone := cone_geometry(d.spec)) and not cone.has_dipole for d in designs)


def width_warnings(plan: Plan, designs: Sequence[DesignRecord]) -> Iterator[str]:
    """Name the cones that are wider, in the middle of their band, than columns are apart."""
    arrays = [planned.scenario for planned in plan.scenarios if planned.scenario.array_columns > 1]
    if not arrays:
        return
    spacing_wavelengths = min(scenario.column_spacing_wavelengths for scenario in arrays)
    widths = {
        design.family: cone.diameter_mm / cone.wavelength_mm * cone.centre_mhz / cone.frequency_mhz
        for design in designs
        if (cone := cone_geometry(design.spec))
    }
    if wide := {name: width for name, width in widths.items() if width > spacing_wavelengths}:
        span = " to ".join(dict.fromkeys(f"{f(wide.values()):.2f}" for f in (min, max)))
        yield (
            f"{listed(wide)}: the cone is {span} wavelengths wide, and the array's columns are "
            f"{spacing_wavelengths:g} apart, so this array cannot be built. Make the cone "
            "narrower, or space the columns with --set column_spacing_wavelengths=N."
        )
