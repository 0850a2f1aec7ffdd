"""NGMN BASTA 3-D patterns: JSON with attenuations below the gain, over the sphere."""

import json
import math
import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.levels import DIPOLE_GAIN_DBI, in_db, raised
from patterncraft.formats.options import ReadOptions, choose
from patterncraft.formats.planning.conventions import header_frequency_mhz, port_and_band
from patterncraft.formats.planning.tilt import with_tilt_and_model
from patterncraft.formats.reader import Format, Reading, noting_choice
from patterncraft.formats.text.numbers import LONG_CHARACTERS, long_numbers
from patterncraft.formats.text.source import Source
from patterncraft.units import FloatArray, from_db, to_db

_ROWS_START = re.compile(r'"Data_Set"\s*:\s*\[\s*\[')
_ROW_BREAK = re.compile(r"\]\s*,\s*\[")
_ROWS_STOP = re.compile(r"\]\s*\]")
_PHI_SIGNS = {"SPCS_Polar": 1, "SPCS_CCW": 1, "SPCS_CW": -1, "SPCS_Geo": -1}
_LEVELS = {"co": "MagAttenuationCo", "total": "MagAttenuationTP", "cross": "MagAttenuationCr"}
_PORT_KEYS = ("Array_ID", "RF_Port", "Nominal_Polarization", "Beam_ID")
_CLAIM_KEYS = {
    "beamwidth_deg": ("Phi_HPBW",),
    "elevation_beamwidth_deg": ("Theta_HPBW",),
    "front_to_back_db": ("Front_to_Back",),
    "tilt_deg": ("Theta_Electrical_Tilt", "Theta_Tilt"),
}


def recognises(source: Source) -> bool:
    return source.head.lstrip().startswith("{") and bool(
        re.search('"(BASTA_|Data_Set)', source.head)
    )


def read(source: Source, options: ReadOptions) -> list[Reading]:
    try:
        document = _long_document(source.text) or json.loads(source.text)
    except (ValueError, RecursionError) as error:
        raise source.error(
            f"Its JSON is damaged or cut short ({getattr(error, 'msg', error)}). Copy it again.",
            getattr(error, "lineno", None),
        ) from None
    if not isinstance(document, dict):
        raise source.error("It is no BASTA file, which is one JSON object.")
    frequency, unit = _quantity(document.get("Frequency"))
    frequency_mhz = header_frequency_mhz(f"{frequency} {unit}")
    return [Reading(frequency_mhz, partial(_pattern, document, options, frequency_mhz))]


def _long_document(text: str) -> dict[str, Any] | None:
    """Return a long, sound document with its rows parsed as CSV, which is several times quicker."""
    start = _ROWS_START.search(text) if len(text) >= LONG_CHARACTERS else None
    stop = _ROWS_STOP.search(text, start.end()) if start else None
    if not (start and stop):
        return None
    rows = long_numbers(
        _ROW_BREAK.sub("\n", text[start.end() : stop.start()].replace("\n", "")), ","
    )
    try:
        document = json.loads(text[: start.end()] + text[stop.start() :])
    except ValueError:
        return None
    return None if rows is None or "Data_Set" not in document else document | {"Data_Set": rows}


def _pattern(
    document: dict[str, Any], options: ReadOptions, frequency_mhz: float | None
) -> RadiationPattern:
    from patterncraft.formats.far_field.spherical import spherical_pattern

    system = str(document.get("Coordinate_System"))
    if system not in _PHI_SIGNS:
        raise PatterncraftError(
            f"Coordinate_System {system!r} is not known. {suggest(system, _PHI_SIGNS)}"
        )
    columns = _columns(document)
    theta_deg, phi_deg = _angles_deg(document, columns)
    sign = {"cw": -1, "ccw": 1}.get(options.sense or "", _PHI_SIGNS[system])
    held = _levels_db(columns, options.column)
    key = list(held)[choose("column", options.column, list(held)) if options.column else 0]
    which, level_db = key if key == "total" else f"{key}-polar", held[key]
    gain, unit = _quantity(document.get("Gain"))
    gain_dbi = None if gain is None else gain + DIPOLE_GAIN_DBI * (unit.lower() == "dbd")
    known = ~np.isnan(level_db)
    parts = [raised(held[part][known], gain_dbi or 0.0) for part in ("co", "cross") if part in held]
    pattern = spherical_pattern(
        _from_zenith_deg(theta_deg, system)[known],
        sign * phi_deg[known],
        raised(level_db[known], gain_dbi or 0.0),
        replace(options, boresight="+x", up="+z"),
        level="relative" if gain_dbi is None else "gain",
        polarisations_db=(parts[0], parts[1]) if len(parts) == 2 and key != "cross" else None,
    )
    claims = {
        name: _quantity(document.get(key))[0]
        for name, keys in _CLAIM_KEYS.items()
        for key in keys
        if key in document
    }
    claims["peak_gain_dbi"] = gain_dbi
    pattern = pattern.with_info(
        electrical_tilt_deg=claims.get("tilt_deg"),
        claims={name: value for name, value in claims.items() if value is not None},
        assumptions=(
            f"The {which} level is read (option column). In {system}, phi is taken to rise "
            f"{'counter-' if sign > 0 else ''}clockwise, seen from above (option sense).",
            *(text for text in pattern.info.assumptions if "boresight=" not in text),
        ),
    )
    ports = " ".join(str(document.get(key) or "") for key in _PORT_KEYS)
    name, port = str(document.get("Antenna_Model") or ""), port_and_band(ports, frequency_mhz)
    pattern = with_tilt_and_model(pattern, name=name, port=port)
    return noting_choice(pattern, f"{which} level" if len(held) > 1 else "")


def _quantity(item: object) -> tuple[float | None, str]:
    """Return the number and unit of a plain number or a value/unit object."""
    value, unit = (item.get("value"), item.get("unit")) if isinstance(item, dict) else (item, "")
    is_number = isinstance(value, int | float) and abs(value) < 1e15
    return (float(value) if is_number else None), str(unit or "")  # type: ignore[arg-type]


def _columns(document: dict[str, Any]) -> dict[str, FloatArray]:
    try:
        names = [str(name) for name in document["Data_Set_Row_Structure"]]
        return dict(zip(names, np.array(document["Data_Set"], float, ndmin=2).T, strict=True))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise PatterncraftError(
            "It needs a Data_Set whose rows each hold the numbers that Data_Set_Row_Structure "
            "names. Export it again."
        ) from None


def _angles_deg(
    document: dict[str, Any], columns: dict[str, FloatArray]
) -> tuple[FloatArray, FloatArray]:
    if "Theta" in columns and "Phi" in columns:
        return columns["Theta"], columns["Phi"]
    rows = len(document["Data_Set"])
    try:
        samplings = [[float(x) for x in document[f"{name}_Sampling"]] for name in ("Theta", "Phi")]
        counts = [
            round((stop - start) / step) + 1 if step else 1 for start, step, stop in samplings
        ]
    except (KeyError, TypeError, ValueError, OverflowError):
        raise PatterncraftError(
            "Its rows hold no angles, so it needs Theta_Sampling and Phi_Sampling as start, step "
            "and stop. Export it again."
        ) from None
    if math.prod(counts) != rows or min(counts) < 1:
        raise PatterncraftError(
            f"Its sampling announces {counts[0]} by {counts[1]} directions, but Data_Set has "
            f"{rows} rows. Export it again."
        )
    theta, phi = (np.linspace(s[0], s[2], n) for s, n in zip(samplings, counts, strict=True))
    return np.repeat(theta, phi.size), np.tile(phi, theta.size)


def _from_zenith_deg(theta_deg: FloatArray, system: str) -> FloatArray:
    if system == "SPCS_Geo":  # upward, from the nadir or, if it goes below 0, from the horizon
        return (90.0 if theta_deg.min() < 0 else 180.0) - theta_deg
    return theta_deg if system == "SPCS_Polar" else theta_deg + 90.0


def _levels_db(columns: dict[str, FloatArray], wanted: str | None) -> dict[str, FloatArray]:
    held = {name: in_db(columns[key], "loss") for name, key in _LEVELS.items() if key in columns}
    if wanted and "total" not in held and held.keys() >= {"co", "cross"}:
        held["total"] = to_db(
            sum(from_db(np.minimum(held[name], 300.0)) for name in ("co", "cross"))
        )
    if not held:
        raise PatterncraftError(f"Its rows hold none of {', '.join(_LEVELS.values())}.")
    return held


FORMAT = Format("basta", recognises, read, options=("column", "sense"))
