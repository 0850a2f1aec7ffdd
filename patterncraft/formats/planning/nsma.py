"""NSMA WG16.99.050 and TIA/EIA-804 files (.adf): ``KEYWRD:,value`` lines and cuts."""

import re
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.formats.levels import DIPOLE_GAIN_DBI, in_db
from patterncraft.formats.options import ReadOptions, choose
from patterncraft.formats.planning.conventions import (
    OPTIONS,
    PlanningCuts,
    apply_vertical_zero,
    are_exchanged,
    are_losses,
    first_number,
    header_frequency_mhz,
    port_and_band,
)
from patterncraft.formats.planning.tilt import with_tilt_and_model
from patterncraft.formats.reader import Format, Reading, noting_choice
from patterncraft.formats.text.numbers import is_blank, read_numbers, split_numbers
from patterncraft.formats.text.source import Source
from patterncraft.units import NO_FIELD_DB, FloatArray

_KEY_LINE = re.compile(r'[ \t"]*([A-Z][A-Z\d]{4,6})[ \t]*:[ \t"]*([,;\t]?)(.*)', re.I)
_OWN_KEY = re.compile(r'^[ \t"]*(REVNUM|ANTMAN|MODNUM|GUNITS|PATCUT)[ \t]*:', re.I | re.M)
_PLANES = {"H": "azimuth", "AZ": "azimuth", "V": "elevation", "EL": "elevation"}
_CLAIM_KEYS = {
    "beamwidth_deg": "AZWIDT",
    "elevation_beamwidth_deg": "ELWIDT",
    "front_to_back_db": "FRTOBA",
    "tilt_deg": "ELTILT",
}
_GAIN_KEYS = {"LWGAIN": "LOWFRQ", "HGGAIN": "HGHFRQ"}


@dataclass(frozen=True)
class _Cut:
    frequency_mhz: float | None
    plane: str | None
    polarisation: str
    rows: FloatArray


def recognises(source: Source) -> bool:
    return ":" in source.head and len({key.upper() for key in _OWN_KEY.findall(source.head)}) >= 2


def read(source: Source, options: ReadOptions) -> list[Reading]:
    header, cuts = _parse(source)
    frequencies = dict.fromkeys(cut.frequency_mhz for cut in cuts if cut.plane == "azimuth")
    if not frequencies:
        raise source.error("It has no azimuth cut (PATCUT H or AZ). Export one.")
    build = partial(_pattern, source, header, options=options)
    return [
        Reading(mhz, partial(build, [cut for cut in cuts if cut.frequency_mhz == mhz]))
        for mhz in frequencies
    ]


def _parse(source: Source) -> tuple[dict[str, str], list[_Cut]]:
    if "!" in source.text:
        source = source.with_text(re.sub("!.*", "", source.text))
    keyed = [(i, match) for i, line in enumerate(source.lines) if (match := _KEY_LINE.match(line))]
    stops = [index for index, _ in keyed[1:]] + [len(source.lines)]
    header: dict[str, str] = {}
    cuts = []
    for (index, match), stop in zip(keyed, stops, strict=False):
        key, value = match[1].upper(), match[3].strip(' \t,;"')
        # After a comma, a number's own comma starts the next field, such as a tolerance.
        header[key] = re.sub(r"^([-+\d. ]+),.*", r"\1", value) if match[2] == "," else value
        if key == "ENDFIL":
            break
        first = next((line for line in source.lines[index + 1 : stop] if not is_blank(line)), None)
        if "PATCUT" in header and first:
            columns = 2 if split_numbers(first, 2) else None  # "0,0" is not one decimal number
            rows = read_numbers(source, index + 1, stop, columns=columns)
            cuts.append(_cut(source, header, rows, index))
    announced = np.prod([first_number(header.get(key)) or 1 for key in ("NUMCUT", "NOFREQ")])
    if "ENDFIL" not in header and (len(cuts) < announced or not source.text.endswith("\n")):
        raise source.error("It ends before ENDFIL, so it is cut short. Copy it again.")
    return header, cuts


def _cut(source: Source, header: dict[str, str], rows: FloatArray, index: int) -> _Cut:
    announced = first_number(header.get("NUPOIN")) or len(rows)
    # Writers often count the closing angle wrongly, but a lost row at the end of a file is damage.
    slack_rows = 1 if "ENDFIL" in source.text[-200:].upper() else 0
    if abs(len(rows) - announced) > slack_rows or rows.shape[1] < 2:
        raise source.error(
            f"NUPOIN announces {announced:g} rows of angle and level, but {len(rows)} rows of "
            f"{rows.shape[1]} numbers follow. The file is damaged or cut short; copy it again.",
            index + 1,
        )
    band = " to ".join(header.get(key, "") for key in ("LOWFRQ", "HGHFRQ"))
    return _Cut(
        header_frequency_mhz(header.get("PATFRE")) or header_frequency_mhz(band),
        _PLANES.get(header["PATCUT"].upper()),
        header.get("POLARI", "").upper().replace(" ", ""),
        rows[:, :2],
    )


def _pattern(
    source: Source, header: dict[str, str], held: list[_Cut], options: ReadOptions
) -> RadiationPattern:
    azimuths = [cut for cut in held if cut.plane == "azimuth"]
    names = [cut.polarisation for cut in azimuths]
    co_polar = next((i for i, name in enumerate(names) if len(set(name.split("/"))) == 1), 0)
    azimuth = azimuths[choose("entry", options.entry, names) if options.entry else co_polar]
    elevations = [cut for cut in held if cut.plane == "elevation"]
    alike = [cut for cut in elevations if cut.polarisation == azimuth.polarisation]
    elevation = next(iter(alike or (elevations if len(azimuths) == 1 else [])), None)
    if is_exchanged := are_exchanged(options, has_vertical=elevation is not None):
        azimuth, elevation = elevation or azimuth, azimuth
    cuts = _in_db(header, azimuth, elevation, options)
    if len(azimuths) > 1:
        cuts.assumptions.append(
            f"Of the cuts {', '.join(names)}, {azimuth.polarisation} is read (option entry)."
        )
    if "ENVELOPE" in header.get("PATTYP", "").upper():
        cuts.warnings.append("It is an envelope, which overstates the side and back lobes.")
    cuts.comments = " ".join(text for key, text in header.items() if key[:5] in ("COMNT", "DESCR"))
    apply_vertical_zero(cuts, options)
    pattern = cuts.pattern(options)
    if not is_exchanged and (cross := _cross_polar(held, azimuth, cuts, options)):
        pattern = pattern.with_info(co_polar=pattern, cross_polar=cross)
    port = port_and_band(azimuth.polarisation.partition("/")[0], azimuth.frequency_mhz)
    pattern = with_tilt_and_model(pattern, name=header.get("MODNUM"), file=source.stem, port=port)
    return noting_choice(pattern, f"cut {azimuth.polarisation}" if len(azimuths) > 1 else "")


def _cross_polar(
    held: list[_Cut], co_polar: _Cut, cuts: PlanningCuts, options: ReadOptions
) -> RadiationPattern | None:
    """Return the same port's other polarisation, such as V/H beside V/V, on the scale of that."""
    port, _, received = co_polar.polarisation.partition("/")
    rows = {
        cut.plane: np.column_stack([cut.rows[:, 0], in_db(cut.rows[:, 1], cuts.unit)])
        for cut in held
        if port == received and cut.polarisation.startswith(f"{port}/")
        if cut.polarisation != co_polar.polarisation
    }
    if "azimuth" not in rows or rows["azimuth"][:, 1].max() <= NO_FIELD_DB:
        return None
    cross = replace(cuts, horizontal=rows["azimuth"], vertical=rows.get("elevation"))
    if cross.vertical is None:
        return cross.pattern(ReadOptions(sense=options.sense))
    apply_vertical_zero(cross, replace(options, vertical_zero=options.vertical_zero or "horizon"))
    return cross.pattern(options)


def _in_db(
    header: dict[str, str], azimuth: _Cut, elevation: _Cut | None, options: ReadOptions
) -> PlanningCuts:
    gain_unit, _, stated = header.get("GUNITS", "").lower().replace(" ", "").partition("/")
    unit = options.unit or {"dbi": "dbi", "dbd": "dbd", "lin": "field"}.get(stated, "db")

    gain = _header_gain(header, azimuth.frequency_mhz)
    is_loss = unit == "db" and options.unit is None and are_losses(azimuth.rows, gain)
    unit = "loss" if is_loss else unit

    def converted(cut: _Cut) -> FloatArray:
        return np.column_stack([cut.rows[:, 0], in_db(cut.rows[:, 1], unit)])

    dipole_db = DIPOLE_GAIN_DBI if gain_unit == "dbd" else 0.0
    gain_dbi = None if gain is None else gain + dipole_db
    cuts = PlanningCuts(converted(azimuth), converted(elevation) if elevation else None, gain_dbi)
    cuts.claims = {name: first_number(header.get(key)) for name, key in _CLAIM_KEYS.items()}
    cuts.claims["peak_gain_dbi"] = gain_dbi
    cuts.unit, cuts.vertical_sense, cuts.electrical_tilt_deg = unit, "up", cuts.claims["tilt_deg"]
    if is_loss:
        cuts.warnings.append(
            "The samples rise from 0 at boresight, so they are read as losses and not as levels "
            "(option unit)."
        )
    if stated == "lin" and options.unit is None:
        cuts.assumptions.append("LIN is read as a field ratio; if it is power, add unit=power.")
    if unit in ("dbi", "dbd", "gain"):
        cuts.gain_dbi = 0.0
    elif unit == "db" and options.unit is None and cuts.peak_db > 1.0:
        cuts.gain_dbi = dipole_db
        cuts.warnings.append(
            f"GUNITS says that the samples are relative, but they peak at {cuts.peak_db:.1f} dB. "
            "They are read as absolute, and MDGAIN is not added; unit=db adds it."
        )
    elif dipole_db and gain is not None:
        cuts.assumptions.append(f"The gain is {gain:g} dBd, which is {gain_dbi:g} dBi.")
    return cuts


def _header_gain(header: dict[str, str], frequency_mhz: float | None) -> float | None:
    """Return the gain stated for a cut at either edge of the band, or else for its middle."""
    for key, edge in _GAIN_KEYS.items():
        gain = first_number(header.get(key))
        if gain and header_frequency_mhz(header.get(edge)) == frequency_mhz:
            return gain
    return first_number(header.get("MDGAIN"))


FORMAT = Format("nsma", recognises, read, options=(*OPTIONS, "entry", "unit", "vertical_zero"))
