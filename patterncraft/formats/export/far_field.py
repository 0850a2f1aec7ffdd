"""Complex far fields over the sphere, for Ansys HFSS (.ffd) and CST Studio (.ffs).

The antenna stands as it does on the mast: boresight is +x and up is +z. Fields are r E in peak
volts, for 1 W, with time as exp(+jwt).
"""

import io
from typing import NamedTuple

import numpy as np

from patterncraft.antenna.cone.far_field import FREE_SPACE_OHM
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.sphere import unit_vectors
from patterncraft.errors import PatterncraftError
from patterncraft.formats.export.output import Output, as_lines
from patterncraft.formats.spec.models import across_band
from patterncraft.units import FloatArray

_THETA_DEG, _PHI_DEG = np.arange(0.0, 181.0), np.arange(0.0, 361.0)
_UNKNOWN_POWER = -1.0  # as CST writes it
_MOST_FREQUENCIES = 25  # at about 4 MB each
_NOTE = "Boresight is +x and up is +z."


class _Sphere(NamedTuple):
    frequency_hz: float | None
    fields_v: FloatArray
    """By theta and phi: the real and imaginary parts of E_theta, and then of E_phi."""
    powers_w: tuple[float, float, float]
    """Radiated, accepted and stimulated."""


def ffd(pattern: RadiationPattern) -> Output:
    spheres = _spheres(pattern)
    lines = [f"0 180 {_THETA_DEG.size}", f"0 360 {_PHI_DEG.size}"]
    lines += [f"Frequencies {len(spheres)}"] if spheres[0].frequency_hz else []
    for sphere in spheres:
        lines += [f"Frequency {sphere.frequency_hz:.9e}"] if sphere.frequency_hz else []
        lines += _rows(sphere.fields_v, "%.6e")
    return Output(as_lines(lines), _NOTE)


def ffs(pattern: RadiationPattern) -> Output:
    spheres = _spheres(pattern)
    if not spheres[0].frequency_hz:
        raise PatterncraftError("A .ffs file states its frequency. Add frequency_mhz to the spec.")
    header = {"Version:": "3.0", "Data Type": "Farfield", "#Frequencies": len(spheres)}
    header |= {"Position": "0 0 0", "zAxis": "0 0 1", "xAxis": "1 0 0"}
    lines = ["// CST Farfield Source File", ""]
    for label, value in header.items():
        lines += [f"// {label}", f"{value}", ""]
    lines.append("// Radiated/Accepted/Stimulated Power , Frequency")
    for sphere in spheres:
        lines += [*(f"{value:.9e}" for value in (*sphere.powers_w, sphere.frequency_hz)), ""]
    angles_deg = np.meshgrid(_PHI_DEG, _THETA_DEG, indexing="ij")
    for sphere in spheres:
        lines += ["", "// >> Total #phi samples, total #theta samples"]
        lines += [f"{_PHI_DEG.size} {_THETA_DEG.size}", ""]
        lines.append("// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):")
        table = np.dstack([*angles_deg, sphere.fields_v.swapaxes(0, 1)])
        lines += _rows(table, "%.3f %.3f %.6e %.6e %.6e %.6e")
    return Output(as_lines(lines), _NOTE)


def _spheres(pattern: RadiationPattern) -> list[_Sphere]:
    members = across_band(pattern)
    if len(members) > _MOST_FREQUENCIES:
        raise PatterncraftError(
            f"The band has {len(members)} frequencies, and at most {_MOST_FREQUENCIES} are written "
            "as fields. Give band_mhz a larger step."
        )
    return [_sample(member) for member in members]


def _sample(pattern: RadiationPattern) -> _Sphere:
    phi_deg, theta_deg = np.meshgrid(_PHI_DEG, _THETA_DEG)
    field = pattern._field(unit_vectors(phi_deg, 90.0 - theta_deg))
    if field is None or np.isnan(field).any():
        raise PatterncraftError(
            "This format needs the phase and polarisation of the field over the whole sphere, "
            f"and {pattern.name} does not have them. A cone has, and so has a simulator's export "
            "of complex fields. To keep the gain alone, write .csv."
        )
    theta_hat, phi_hat = (
        unit_vectors(phi_deg, -theta_deg),
        unit_vectors(phi_deg + 90.0, 0 * phi_deg),
    )
    parts = np.stack([(field * unit).sum(axis=-1) for unit in (theta_hat, phi_hat)], axis=-1)
    gain = (abs(parts[:, :-1]) ** 2).sum(axis=-1).mean(axis=1)
    theta = np.radians(_THETA_DEG)
    radiated_w = float(np.trapezoid(gain * np.sin(theta), theta)) / 2
    info = pattern.info
    accepted_w = 1 - abs(info.port.s11) ** 2 if info.port else _UNKNOWN_POWER
    powers_w = {
        "realized_gain": (radiated_w, accepted_w, 1.0),
        "gain": (radiated_w, 1.0, _UNKNOWN_POWER),
        "directivity": (1.0, _UNKNOWN_POWER, _UNKNOWN_POWER),
        "relative": (_UNKNOWN_POWER, _UNKNOWN_POWER, _UNKNOWN_POWER),
    }
    # Relative levels are a file's own squared volts, which stay as they are.
    volts = 1.0 if info.level == "relative" else np.sqrt(FREE_SPACE_OHM / (2 * np.pi))
    fields_v = parts.view(float) * volts
    return _Sphere(info.frequency_mhz and 1e6 * info.frequency_mhz, fields_v, powers_w[info.level])


def _rows(table: FloatArray, row_format: str) -> list[str]:
    text = io.StringIO()
    np.savetxt(text, table.reshape(-1, table.shape[-1]), row_format)
    return text.getvalue().splitlines()
