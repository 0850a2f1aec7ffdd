"""Everything worth saying about a pattern before it is ranked."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from patterncraft.antenna.analysis.metrics import LABELS, PatternAnalysis, beam_centre_deg, finite
from patterncraft.antenna.array_factor import grating_lobes_deg
from patterncraft.antenna.elevation import TILT_TOLERANCE_DEG, Column, elevation_source
from patterncraft.antenna.lobes import HALF_POWER_DB
from patterncraft.antenna.models import ParabolicElement
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.sampled.reconstruction import SummingReconstruction
from patterncraft.antenna.transforms import transform_chain
from patterncraft.errors import PatterncraftError
from patterncraft.units import from_db, to_db

Check = Literal["passed", "failed", "not_applicable"]

# How far above 1 the mean over a sphere may be: a chamber's calibration, or a rebuild's error.
_EXCESS_DB, _ESTIMATED_EXCESS_DB = 0.5, 2.0
_OFF_BORESIGHT_DEG = 15.0
_NEARLY_OMNI_DB = 6.0
_OMNI_SHARE = 0.75  # of the circle within that of the peak; a figure of eight has 2/3
_PLACEHOLDERS = (0.0, 360.0)  # what vendors put in a header when they state nothing
_FRONT_MISMATCH_DB, _REAR_MISMATCH_DB = 1.0, 6.0
_GRATING_LOBE_DB = -10.0
_COARSE_SAMPLES = 3.0
_LOW_DIRECTIVITY = from_db(-1.0)
_FILL_VALUE_DB = 100.0  # cuts that differ by more do so because one has a placeholder there
# How far a header's value may be from the samples: an amount, or a share of the value if more.
_HEADER_TOLERANCES = {
    "peak_gain_dbi": (0.5, 0.0),
    "beamwidth_deg": (2.0, 0.1),
    "elevation_beamwidth_deg": (1.0, 0.15),
    "front_to_back_db": (3.0, 0.0),
    "tilt_deg": (TILT_TOLERANCE_DEG, 0.0),
}


def inspect_pattern(pattern: RadiationPattern, *, sphere: bool = True) -> dict[str, Any]:
    """Measure a pattern, check that it is physically possible, and say where it came from.

    Parameters
    ----------
    pattern : RadiationPattern
        The pattern, as `load_pattern` returns it.
    sphere : bool, default True
        Whether to integrate over the sphere. False looks at the two cuts alone, which is far
        quicker, but gives no directivity and cannot see that a stated gain is too high.

    Returns
    -------
    dict
        What ``patterncraft inspect --json`` prints for one pattern; docs/patterns.md defines
        every key. A figure that the data cannot give is None. ``warnings`` lists what could make
        a ranking wrong, and ``notes`` lists milder things.

    Examples
    --------
    >>> import patterncraft as pc
    >>> figures = pc.inspect_pattern(pc.ParabolicElement(beamwidth_deg=90))
    >>> figures["beamwidth_deg"], figures["front_to_back_db"], figures["check"]
    (90.0, 30.0, 'passed')
    """
    if not isinstance(pattern, RadiationPattern):
        raise PatterncraftError(f"{pattern!r} is no pattern. load_pattern() reads a file or spec.")
    info, inspection = pattern.info, _Inspection(pattern, sphere=sphere)
    metrics = dataclasses.asdict(inspection.metrics)
    port = info.port
    return {
        "name": pattern.name,
        "spec": info.spec,
        "format": info.format,
        "sha256": info.sha256,
        "level": info.level,
        "frequency_mhz": finite(info.frequency_mhz),
        "frequencies_mhz": [float(frequency) for frequency in info.frequencies_mhz],
        "elevation": inspection.elevation_source,
        "turn_deg": finite(info.turn_deg),
        "downtilt_deg": finite(info.downtilt_deg),
        "electrical_tilt_deg": finite(info.electrical_tilt_deg),
        "antenna_model": info.antenna_model,
        "read_as": info.read_as,
        "is_reference": info.is_reference,
        "is_reconstruction": info.is_reconstruction,
        **{name: None if x is None else round(x, 4) + 0.0 for name, x in metrics.items()},
        "mean_gain": finite(inspection.mean_gain),
        "lossless_scale": finite(1 / (inspection.mean_gain or math.nan)),
        "sphere_mean_gain": finite(inspection.sphere_mean_gain),
        "sphere_lossless_scale": finite(1 / (inspection.sphere_mean_gain or math.nan)),
        "impedance_ohm": port and [port.impedance_ohm.real, port.impedance_ohm.imag],
        "port_ohm": port and port.line_ohm,
        "s11_db": port and port.s11_db,
        "check": inspection.check,
        "claims": {name: finite(value) for name, value in info.claims.items()},
        "assumptions": list(info.assumptions),
        "warnings": [*info.warnings, *inspection.warnings()],
        "notes": list(inspection.notes()),
    }


def grating_lobe_warnings(pattern: RadiationPattern) -> Iterator[str]:
    """Warn of each column in a pattern whose main lobe repeats within 10 dB of its level."""
    for column in transform_chain(pattern):
        if not isinstance(column, Column | ParabolicElement) or column.elements == 1:
            continue
        tilt_deg = column.electrical_tilt_deg
        lobes_deg = grating_lobes_deg(column.spacing_wavelengths, tilt_deg)
        levels_db = to_db(column.elevation_gain(lobes_deg)) - to_db(
            column.elevation_gain(-tilt_deg)
        )
        if (levels_db > _GRATING_LOBE_DB).any():
            lobe = np.nanargmax(levels_db)
            widest = math.floor(100 / (1 + abs(math.sin(math.radians(tilt_deg))))) / 100
            yield (
                f"The column has a grating lobe, a repeat of its main beam, at "
                f"{lobes_deg[lobe]:+.0f} degrees of elevation and {levels_db[lobe]:+.1f} dB "
                "relative to it. To avoid that, tilt less or keep below "
                f"spacing_wavelengths={widest:g}."
            )


class _Inspection(PatternAnalysis):
    def __init__(self, pattern: RadiationPattern, *, sphere: bool) -> None:
        super().__init__(pattern, sphere=sphere)
        self.is_absolute = pattern.info.level != "relative"
        self.centre_deg = beam_centre_deg(pattern)
        is_strong = self.azimuth.level_db > self.azimuth.peak_db - _NEARLY_OMNI_DB
        self.is_nearly_omni = self.azimuth.range_db < _NEARLY_OMNI_DB or (
            self.centre_deg is None and is_strong.mean() > _OMNI_SHARE
        )
        *_, self.origin = transform_chain(pattern)
        self.elevation_source = elevation_source(pattern)
        self.rebuild: SummingReconstruction | None = None
        if self.elevation_source == "rebuilt" and isinstance(self.origin, SampledPattern):
            self.rebuild = self.origin.rebuild
        self.radiated = float(np.nansum(self.cell_powers))
        allowance_db = _EXCESS_DB if self.elevation_source == "sphere" else _ESTIMATED_EXCESS_DB
        self.radiates_too_much = self.is_absolute and self.radiated > from_db(allowance_db)

    @property
    def check(self) -> Check:
        if self.radiates_too_much or math.isnan(self.mean_gain):
            return "failed"
        if self.pattern.has_elevation:
            is_checked = self.is_absolute and not math.isnan(self.sphere_mean_gain)
        else:
            is_checked = math.isclose(self.mean_gain, 1.0, rel_tol=1e-3)
        return "passed" if is_checked else "not_applicable"

    def warnings(self) -> Iterator[str]:
        if math.isnan(self.mean_gain):
            yield (
                f"The azimuth cut has no data over {self.azimuth.missing_deg:.0f} of its 360 "
                "degrees. To rank it, say how far below the peak it is there, such as fill_db=-30."
            )
        yield from self._unit_warnings()
        if self.radiates_too_much:
            yield (
                f"It radiates more than it is fed: its gain averages {self.radiated:.3g} "
                f"({to_db(self.radiated):+.1f} dB) over the sphere, and 1 is the most possible. "
                f"{self._likely_cause()} Do not rely on it with --gain absolute."
            )
        is_cut_off = self.azimuth.missing_deg and self.metrics.beamwidth_deg is None
        if not self.is_nearly_omni and not is_cut_off:
            yield from self._beam_warnings()
        if self.rebuild and self.rebuild.front_mismatch_db > _FRONT_MISMATCH_DB:
            yield (
                f"The two cuts differ by {self.rebuild.front_mismatch_db:.1f} dB where they cross "
                "in front, so the sphere rebuilt from them is in doubt. One may be on another "
                "scale, or the vertical one may count from the zenith (option vertical_zero)."
            )
        yield from self._header_mismatches(placeholders=False)
        yield from grating_lobe_warnings(self.pattern)

    def _unit_warnings(self) -> Iterator[str]:
        """Check arrays that were given in Python. A file's reader settles its units itself."""
        if self.pattern.info.format or not isinstance(self.origin, SampledPattern):
            return
        cut = self.origin.azimuth_cut
        if np.abs(cut.angle_deg).max() <= 2 * np.pi + 0.01:
            yield "Its azimuths all lie within 6.3 degrees. If they are radians, convert them."
        if not self.is_absolute and 0 <= cut.level_db.min() < 0.1 * cut.level_db.max():
            yield (
                "Its levels fall to nearly 0 and never below, like linear gain, but they are "
                "taken as dB. If they are linear power, pass 10 * log10(gain)."
            )

    def _likely_cause(self) -> str:
        if self.elevation_source == "assumed":
            return "The elevation beam assumed for it is too wide for its gain."
        if self.elevation_source == "rebuilt":
            return "Its stated gain is too high for the width of its two cuts."
        if (
            isinstance(self.origin, ParabolicElement)
            and self.origin.elements * self.origin.columns > 1
        ):
            return "The 3GPP array neglects the coupling between its elements."
        return "Its unit or its stated gain may be wrong."

    def _beam_warnings(self) -> Iterator[str]:
        centre_deg, lobe_db = self.centre_deg, self.metrics.side_lobe_db
        if centre_deg is not None and abs(centre_deg) > _OFF_BORESIGHT_DEG:
            yield (
                f"The beam's centre is {abs(centre_deg):.0f} degrees to the "
                f"{'left' if centre_deg > 0 else 'right'} of boresight, and it is ranked pointing "
                "there. To aim it at the sector, add aim=on."
            )
        is_said = any("beam is split" in text for text in self.pattern.info.warnings)
        if lobe_db is not None and lobe_db > -HALF_POWER_DB and not is_said:
            yield (
                f"The beam is split: a second lobe is within {abs(lobe_db):.1f} dB of the peak, "
                "so the beamwidth and squint are those of one lobe."
            )

    def _header_mismatches(self, *, placeholders: bool) -> Iterator[str]:
        claims = self.pattern.info.claims
        for name, (tolerance, share) in _HEADER_TOLERANCES.items():
            stated, found = finite(claims.get(name)), getattr(self.metrics, name)
            if name == "beamwidth_deg" and self.is_nearly_omni and not self.azimuth.missing_deg:
                found = 360.0 if found is None or stated == 360.0 else found
            if stated is None or found is None or (stated in _PLACEHOLDERS) != placeholders:
                continue
            excess = abs(stated - found)
            if name == "front_to_back_db":  # a data sheet promises a least value
                excess = abs(stated) - found
            if excess > max(tolerance, share * abs(stated)):
                words, unit = LABELS[name]
                yield (
                    f"The header's {words.lower()} is {stated:g} {unit}, but the samples give "
                    f"{found:.1f}. The samples are used."
                )

    def notes(self) -> Iterator[str]:
        if self.is_absolute and self.mean_gain > from_db(_EXCESS_DB) and not self.radiates_too_much:
            yield (
                f"The azimuth cut averages {self.mean_gain:.3g}, above 1. That is no error: an "
                "antenna that narrows its beam in elevation puts more power into this plane. The "
                "default ranking compares shapes, and scales the cut to average 1."
            )
        if self.pattern.info.level == "directivity" and self.sphere_mean_gain < _LOW_DIRECTIVITY:
            yield (
                f"Directivity averages 1 over the sphere, but this averages "
                f"{self.sphere_mean_gain:.3g}. It may be a gain, or hold one polarisation only."
            )
        if self.is_nearly_omni and self.metrics.beamwidth_deg is not None:
            yield (
                "The azimuth cut is nearly omnidirectional, so its beamwidth describes ripple "
                "rather than a beam."
            )
        if self.uses_sphere and math.isnan(self.sphere_mean_gain):
            yield (
                "The data covers only part of the sphere. To rank it in three dimensions, say how "
                "far below the peak the rest is, such as fill_db=-30."
            )
        rear_db = abs(self.rebuild.rear_mismatch_db) if self.rebuild else 0.0
        if _REAR_MISMATCH_DB < rear_db < _FILL_VALUE_DB:
            yield (
                f"The two cuts differ by {rear_db:.1f} dB where they "
                "cross behind the antenna. The azimuth cut's level holds there."
            )
        yield from self._header_mismatches(placeholders=True)
        yield from self._sampling_notes()

    def _sampling_notes(self) -> Iterator[str]:
        cuts = zip(("azimuth", "elevation"), (self.azimuth, self.elevation), strict=True)
        for (plane, cut), samples_deg in zip(cuts, self.pattern._sample_angles, strict=True):
            if cut and cut.edges_deg and samples_deg.size:
                low_deg, high_deg = cut.edges_deg
                count = np.count_nonzero((samples_deg - low_deg) % 360.0 <= high_deg - low_deg)
                if count < _COARSE_SAMPLES:
                    yield (
                        f"The {plane} cut has fewer than {_COARSE_SAMPLES:g} samples between its "
                        "-3 dB points, so the beam's shape is mostly interpolation."
                    )
