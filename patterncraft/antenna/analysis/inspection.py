"""Everything worth saying about a pattern before it is ranked."""

import dataclasses
import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from patterncraft.antenna.analysis.lobes import HALF_POWER_DB
from patterncraft.antenna.analysis.metrics import LABELS, Survey, beam_centre_deg, known
from patterncraft.antenna.models import ParabolicElement
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.sampled.reconstruction import Rebuild
from patterncraft.antenna.transforms import ElevationBeam, layers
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
_COARSE_SAMPLES = 3.0
# How far a header's claim may be from the samples: an amount, or a share of the claim if more.
_CLAIM_SLACK = {
    "peak_gain_dbi": (0.5, 0.0),
    "beamwidth_deg": (2.0, 0.1),
    "elevation_beamwidth_deg": (1.0, 0.15),
    "front_to_back_db": (3.0, 0.0),
    "tilt_deg": (1.5, 0.0),
}


def inspect_pattern(pattern: RadiationPattern, *, sphere: bool = True) -> dict[str, Any]:
    """Return a pattern's provenance, metrics, lossless check and remarks, ready for JSON.

    ``warnings`` could make a ranking wrong; ``notes`` are milder. ``sphere=False`` looks at the
    cuts alone, which is far quicker but cannot see that absolute data radiates too much.
    """
    if not isinstance(pattern, RadiationPattern):
        raise PatterncraftError(f"{pattern!r} is no pattern. load_pattern() reads a file or spec.")
    info, findings = pattern.info, _Findings(pattern, sphere=sphere)
    metrics = dataclasses.asdict(findings.metrics)
    return {
        "name": pattern.name,
        "spec": info.spec,
        "format": info.format,
        "sha256": info.sha256,
        "level": info.level,
        "frequency_mhz": known(info.frequency_mhz),
        "frequencies_mhz": [float(frequency) for frequency in info.frequencies_mhz],
        "elevation": findings.elevation_source,
        "turn_deg": known(info.turn_deg),
        "downtilt_deg": known(info.downtilt_deg),
        "is_reference": info.is_reference,
        "is_reconstruction": info.is_reconstruction,
        **{name: None if x is None else round(x, 4) + 0.0 for name, x in metrics.items()},
        "mean_gain": known(findings.mean_gain),
        "lossless_scale": known(1 / (findings.mean_gain or math.nan)),
        "sphere_mean_gain": known(findings.sphere_mean_gain),
        "sphere_lossless_scale": known(1 / (findings.sphere_mean_gain or math.nan)),
        "check": findings.check,
        "claims": {name: known(value) for name, value in info.claims.items()},
        "assumptions": list(info.assumptions),
        "warnings": [*info.warnings, *findings.warnings()],
        "notes": list(findings.notes()),
    }


class _Findings(Survey):
    def __init__(self, pattern: RadiationPattern, *, sphere: bool) -> None:
        super().__init__(pattern, sphere=sphere)
        self.is_absolute = pattern.info.level != "relative"
        self.centre_deg = beam_centre_deg(pattern)
        is_strong = self.azimuth.level_db > self.azimuth.peak_db - _NEARLY_OMNI_DB
        self.is_nearly_omni = self.azimuth.depth_db < _NEARLY_OMNI_DB or (
            self.centre_deg is None and is_strong.mean() > _OMNI_SHARE
        )
        *_, self.origin = layers(pattern)
        self.rebuild: Rebuild | None = None
        self.elevation_source = "sphere" if pattern.has_elevation else None
        for layer in layers(pattern):
            if isinstance(layer, ElevationBeam):
                self.elevation_source = "assumed"
                break
            if isinstance(layer, SampledPattern) and layer.rebuild:
                self.elevation_source, self.rebuild = "rebuilt", layer.rebuild
        self.radiated = float(np.nansum(self.sphere_shares))
        slack_db = _EXCESS_DB if self.elevation_source == "sphere" else _ESTIMATED_EXCESS_DB
        self.radiates_too_much = self.is_absolute and self.radiated > from_db(slack_db)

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
                "degrees. To rank it, give the level there below the peak, such as fill_db=-30."
            )
        yield from self._unit_slips()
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
                "in front, so results with geometry=3d are in doubt. One may be on another scale, "
                "or the vertical one may count from the zenith (option vertical_zero)."
            )
        yield from self._contradicted_claims(placeholders=False)

    def _unit_slips(self) -> Iterator[str]:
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
            return "Its elevation_beamwidth_deg is too wide for its gain."
        if self.elevation_source == "rebuilt":
            return "Its stated gain is too high for the width of its two cuts."
        if isinstance(self.origin, ParabolicElement) and self.origin.elements > 1:
            return "The 3GPP column neglects the coupling between its elements."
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

    def _contradicted_claims(self, *, placeholders: bool) -> Iterator[str]:
        for name, (slack, share) in _CLAIM_SLACK.items():
            claim, found = known(self.pattern.info.claims.get(name)), getattr(self.metrics, name)
            if name == "beamwidth_deg" and self.is_nearly_omni and not self.azimuth.missing_deg:
                found = 360.0 if found is None or claim == 360.0 else found
            if claim is None or found is None or (claim in _PLACEHOLDERS) != placeholders:
                continue
            excess = abs(claim - found)
            if name == "front_to_back_db":  # a data sheet promises a least value
                excess = abs(claim) - found
            if excess > max(slack, share * abs(claim)):
                words, unit = LABELS[name]
                yield (
                    f"The header's {words.lower()} is {claim:g} {unit}, but the samples give "
                    f"{found:.1f}. The samples are used."
                )

    def notes(self) -> Iterator[str]:
        if self.is_absolute and self.mean_gain > from_db(_EXCESS_DB) and not self.radiates_too_much:
            yield (
                f"The azimuth cut averages {self.mean_gain:.3g}, above 1. That is no error: an "
                "antenna that narrows its beam in elevation puts more power into this plane. The "
                "default ranking compares shapes, and scales the cut to average 1."
            )
        if self.pattern.info.level == "directivity" and self.sphere_mean_gain < from_db(-1.0):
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
                "The data covers only part of the sphere. For geometry=3d, give the level of the "
                "rest below the peak, such as fill_db=-30."
            )
        if self.rebuild and _REAR_MISMATCH_DB < abs(self.rebuild.rear_mismatch_db) < 100.0:
            yield (
                f"The two cuts differ by {abs(self.rebuild.rear_mismatch_db):.1f} dB where they "
                "cross behind the antenna. The azimuth cut's level holds there."
            )
        yield from self._contradicted_claims(placeholders=True)
        yield from self._coarse_cuts()

    def _coarse_cuts(self) -> Iterator[str]:
        cuts = zip(("azimuth", "elevation"), (self.azimuth, self.elevation), strict=True)
        for (plane, trace), knots_deg in zip(cuts, self.pattern._knots, strict=True):
            if trace and trace.edges_deg and knots_deg.size:
                low_deg, high_deg = trace.edges_deg
                count = np.count_nonzero((knots_deg - low_deg) % 360.0 <= high_deg - low_deg)
                if count < _COARSE_SAMPLES:
                    yield (
                        f"The {plane} cut has fewer than {_COARSE_SAMPLES:g} samples between its "
                        "-3 dB points, so the beam's shape is mostly interpolation."
                    )
