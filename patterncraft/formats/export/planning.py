"""A pattern's two principal cuts for planning tools: MSI Planet, and NSMA .adf."""

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.cut import Cut
from patterncraft.errors import PatterncraftError
from patterncraft.formats import sampling
from patterncraft.formats.export.output import Output, as_lines
from patterncraft.formats.planning.conventions import COMMENTS
from patterncraft.units import FloatArray, to_db, wrap_deg

_DEEPEST_DB = 100.0
_WHOLE_DEG = np.arange(360.0)
_COARSE_DB = 0.5


class _DataSheet:
    """A pattern as planning tools want it: a peak gain, and two whole cuts relative to it."""

    def __init__(self, pattern: RadiationPattern) -> None:
        info = pattern.info
        name = " ".join(pattern.name.split())
        self.name = "'" * name.startswith(tuple("=+-@")) + name  # never a formula in a spreadsheet
        self.frequency_mhz = info.frequency_mhz
        self.warnings: list[str] = []
        if np.isnan(pattern.azimuth_gain(np.arange(0.0, 360.0, 0.1))).any():
            raise PatterncraftError(
                f"{pattern.name} covers only part of the circle, and this format needs all of it. "
                "Give the level of the rest, such as fill_db=-30, or write .csv."
            )
        across = sampling.azimuth_rows(pattern)
        if pattern.has_elevation:
            upward = self._whole_vertical(pattern)
        else:
            upward = np.column_stack([_WHOLE_DEG - 180.0, np.full(360, across[:, 1].max())])
            self.warnings.append(
                "The pattern has no elevation cut, so a flat one stands in for it."
            )
        self.gain_dbi = round(max(across[:, 1].max(), upward[:, 1].max()), 3)
        self.azimuth, self.elevation = (
            Cut.from_samples(rows[:, 0], np.maximum(rows[:, 1] - self.gain_dbi, -_DEEPEST_DB))
            for rows in (across, upward)
        )
        facts = {
            info.level: True,
            "no_elevation": not pattern.has_elevation,
            "is_reconstruction": info.is_reconstruction,
            "is_reference": info.is_reference,
        }
        self.comments = [sentence for key, sentence in COMMENTS.items() if facts.get(key)]
        if info.level == "relative":
            self.warnings.append(
                f"The levels are relative, so the file's gain of {self.gain_dbi:.2f} dBi is not "
                "the antenna's. Set it with peak_gain_dbi."
            )
        if sampling.is_sphere(pattern):
            self.warnings.append("Only the two principal cuts are written; .csv keeps the sphere.")
        if info.frequency_mhz is None:
            self.warnings.append("The frequency is not known, and planning tools may ask for it.")

    def _whole_vertical(self, pattern: RadiationPattern) -> FloatArray:
        rows = sampling.elevation_rows(pattern)
        whole_deg = _WHOLE_DEG - 180.0
        missing_deg = whole_deg[np.isnan(pattern.elevation_gain(whole_deg))]
        if missing_deg.size:
            self.warnings.append(
                f"The elevation cut has no data over {missing_deg.size} degrees, which are written "
                "as no field. Give their level with fill_db."
            )
        return np.vstack([rows, np.column_stack([missing_deg, to_db(0 * missing_deg)])])


def msi(pattern: RadiationPattern) -> Output:
    sheet = _DataSheet(pattern)
    lines = [f"NAME {sheet.name}"]
    lines += [f"FREQUENCY {sheet.frequency_mhz:.10g}"] if sheet.frequency_mhz else []
    lines += [f"GAIN {sheet.gain_dbi:.3f} dBi", "TILT ELECTRICAL"]
    lines.append(" ".join(["COMMENT Written by patterncraft.", *sheet.comments]))
    for title, cut in (("HORIZONTAL", sheet.azimuth), ("VERTICAL", sheet.elevation)):
        level_db = cut(-_WHOLE_DEG)
        lines.append(f"{title} 360")
        lines += [f"{angle} {max(0.0, -level):.3f}" for angle, level in enumerate(level_db)]
        error_db = np.abs(Cut.from_samples(-_WHOLE_DEG, level_db)(cut.angle_deg) - cut.level_db)
        if (error_db[cut.level_db > -6.0] > _COARSE_DB).any():
            sheet.warnings.append(
                f"MSI has whole degrees, which blur the {title.lower()} beam; .adf and .csv do not."
            )
    return Output(as_lines(lines), warnings=sheet.warnings)


def adf(pattern: RadiationPattern) -> Output:
    sheet = _DataSheet(pattern)
    frequency = f"{sheet.frequency_mhz or 0:.10g}"
    lines = ["REVNUM:,NSMA WG16.99.050", "REVDAT:,19990520", "COMNT1:,Written by patterncraft."]
    lines += ["ANTMAN:,Unknown", "MODNUM:," + sheet.name.translate(str.maketrans(',;!"', "    "))]
    lines += [f"DESCR{number}:,{text}" for number, text in enumerate(sheet.comments, 1)]
    lines += [f"LOWFRQ:,{frequency}", f"HGHFRQ:,{frequency}", "GUNITS:,DBI/DBR"]
    lines += [f"MDGAIN:,{sheet.gain_dbi:.3f}", "PATTYP:,Typical", "NOFREQ:,1"]
    lines += [f"PATFRE:,{frequency}", "NUMCUT:,2"]
    for plane, cut, sign in (("H", sheet.azimuth, -1), ("V", sheet.elevation, 1)):
        angle_deg = np.unique(wrap_deg((sign * cut.angle_deg).round(3))) + 0.0
        level_db = np.minimum(cut(sign * angle_deg), 0.0).round(3) + 0.0
        lines += [f"PATCUT:,{plane}", "POLARI:,V/V", f"NUPOIN:,{angle_deg.size}"]
        lines.append(f"FSTLST:,{angle_deg[0]:g},{angle_deg[-1]:g}")
        lines += [f"{a:g},{level:.3f}" for a, level in zip(angle_deg, level_db, strict=True)]
    return Output(as_lines([*lines, "ENDFIL:,EOF"]), warnings=sheet.warnings)
