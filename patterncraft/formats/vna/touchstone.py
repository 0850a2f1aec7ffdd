"""Touchstone files: a turntable sweep with a two-port file an angle, and one-port mismatch."""

import io
import re
import warnings
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.antenna.sampled.principal_cuts import SampledPattern
from patterncraft.antenna.transforms import scaled
from patterncraft.errors import PatterncraftError, require_number
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.reader import Format, Reading
from patterncraft.formats.text.numbers import FILL_DB
from patterncraft.formats.text.source import Source, joint_hash
from patterncraft.formats.vna.turntable import angles_in_names, gated, strongest_delay_ns
from patterncraft.units import FloatArray, to_db

OPTIONS = ("sense", "gate_ns", "gate_centre_ns", "reference", "reference_gain_dbi")

_EDGE_WARNING = "A time gate is unreliable this near the edge of the band."
_OPTION_LINE = re.compile(
    r"^[ \t]*#([ \t]*([kmg]?hz|[syzgh]|ri|ma|db|r[ \t]*[\d.e+]+)\b){0,5}[ \t]*(!.*)?$",
    re.I | re.M,
)


@dataclass(frozen=True)
class _Network:
    source: Source
    frequency_mhz: FloatArray
    s: NDArray[np.complex128]


def read_sweep(files: list[Path], options: ReadOptions) -> list[Reading]:
    """Return the readings of a sweep, whose file names hold the angles."""
    if (options.reference is None) != (options.reference_gain_dbi is None):
        raise PatterncraftError("Gain by comparison needs both reference and reference_gain_dbi.")
    if options.gate_ns is None:
        options.forbid("gate_centre_ns", because="there is no gate_ns")
    reference = [_read(Source(Path(options.reference)), 2)] if options.reference else []
    files = [file for file in files if not any(file.samefile(r.source.path) for r in reference)]
    angle_deg = angles_in_names([file.name for file in files])
    networks = [_read(Source(file), 2) for file in files]
    frequency_mhz = networks[0].frequency_mhz
    link, notes = _links(networks, frequency_mhz, options)
    level_db = to_db(np.abs(link) ** 2)
    if reference:
        standard_db = to_db(np.abs(_links(reference, frequency_mhz, options)[0]) ** 2)
        level_db += (options.reference_gain_dbi or 0.0) - standard_db
        notes.append(
            f"The gain is by comparison with {reference[0].source.path.name}, taken as "
            f"{options.reference_gain_dbi:g} dBi at this frequency. It includes the mismatch."
        )
    sign, sense = (-1, "clockwise") if options.sense == "cw" else (1, "counter-clockwise")
    notes.append(
        f"{len(files)} file names give angles from {angle_deg.min():g} to {angle_deg.max():g} "
        f"degrees, taken to rise {sense}, seen from above (option sense)."
    )
    sha256 = joint_hash(n.source.path.name + n.source.sha256 for n in [*networks, *reference])

    def build(column: int) -> RadiationPattern:
        edge_mhz = np.abs(frequency_mhz[[0, -1]] - frequency_mhz[column]).min()
        is_smeared = options.gate_ns is not None and edge_mhz < 2e3 / options.gate_ns
        return SampledPattern(sign * angle_deg, level_db[:, column]).with_info(
            name=files[0].parent.name,
            format="touchstone",
            sha256=sha256,
            level="realized_gain" if reference else "relative",
            assumptions=tuple(notes),
            warnings=(_EDGE_WARNING,) if is_smeared else (),
        )

    return [Reading(float(mhz), partial(build, column)) for column, mhz in enumerate(frequency_mhz)]


def _links(
    networks: list[_Network], frequency_mhz: FloatArray, options: ReadOptions
) -> tuple[NDArray[np.complex128], list[str]]:
    """Return the transmission with a row for each file, gated if asked, and notes on it."""
    for network in networks:
        own_mhz = network.frequency_mhz
        if own_mhz.shape != frequency_mhz.shape or not np.allclose(
            own_mhz, frequency_mhz, rtol=1e-7
        ):
            raise network.source.error(
                f"Its {own_mhz.size} frequencies are not the {frequency_mhz.size} of the sweep's "
                "first file. One of them may be cut short; all need the same frequencies."
            )
    s = np.array([network.s for network in networks])
    measured = [
        (i, j) for i, j in ((1, 0), (0, 1)) if to_db(np.abs(s[..., i, j]) ** 2).max() > FILL_DB
    ]
    if not measured:
        raise networks[0].source.error(
            "Neither S21 nor S12 was measured. Measure the transmission."
        )
    row, column = measured[0]
    link, notes = s[..., row, column], [f"The level is S{row + 1}{column + 1}."]
    if options.gate_ns is not None:
        width_ns = require_number("gate_ns", options.gate_ns, above=0.0)
        centre_ns = options.gate_centre_ns
        centre_ns = strongest_delay_ns(link, frequency_mhz) if centre_ns is None else centre_ns
        link = gated(link, frequency_mhz, centre_ns, width_ns)
        notes.append(
            f"It is gated to {width_ns:g} ns around a delay of {centre_ns:.2f} ns "
            "(option gate_centre_ns)."
        )
    return link, notes


def with_mismatch(pattern: RadiationPattern, path: Path) -> RadiationPattern:
    """Return realized gain: the gain times 1 - |S11|², from a one-port file."""
    info = pattern.info
    if info.level == "realized_gain":
        raise PatterncraftError(
            "It is realized gain, which includes the mismatch. Remove the option mismatch."
        )
    if info.level == "relative":
        raise PatterncraftError(
            "Its levels are relative, so a mismatch loss means nothing. Remove the option "
            "mismatch, or give the gain with peak_gain_dbi."
        )
    if info.frequency_mhz is None:
        raise PatterncraftError("A mismatch needs the pattern's frequency. Add frequency_mhz.")
    network = _read(Source(path), 1)
    lowest_mhz, highest_mhz = network.frequency_mhz[[0, -1]]
    if not lowest_mhz <= info.frequency_mhz <= highest_mhz:
        raise network.source.error(
            f"It covers {lowest_mhz:g} to {highest_mhz:g} MHz, and the pattern is at "
            f"{info.frequency_mhz:g} MHz. Measure the match there."
        )
    # The power, unlike S11 itself, does not spin with a cable's phase between two frequencies.
    reflected = np.interp(
        info.frequency_mhz, network.frequency_mhz, np.abs(network.s[:, 0, 0]) ** 2
    )
    if reflected >= 1.0:
        raise network.source.error(
            "It reflects all the power at that frequency. Check its calibration."
        )
    note = f"A mismatch loss of {-to_db(1.0 - reflected):.2f} dB from {path.name} is applied."
    if info.level == "directivity":
        note += " The directivity is taken as the gain of a lossless antenna."
    return scaled(pattern, float(1.0 - reflected)).with_info(
        level="realized_gain",
        sha256=joint_hash([info.sha256 or "", network.source.sha256]),
        assumptions=(*info.assumptions, note),
    )


def _read(source: Source, ports: int) -> _Network:
    # skrf.Network(path) would first try to unpickle the file. The parser alone reads only text.
    from skrf import network
    from skrf.io.touchstone import Touchstone

    stated = re.search(r"\.s(\d+)p(\.gz)?$", source.path.name, re.I)
    if not recognises(source) or (stated and int(stated[1]) != ports):
        raise source.error(f"It is no {ports}-port Touchstone file (.s{ports}p).")
    content = re.sub("!.*", "", source.text)
    stated_options = re.search(r"^[ \t]*#(.*)", content, re.M)
    unit, kind, notation, resistance = _options(stated_options[1] if stated_options else "")
    # Version 1 normalises Y, Z, G and H to the reference, which scikit-rf undoes rightly only for
    # Z. So the parser is told that they are S, and they are converted here.
    is_normalised = kind != "s" and "[version]" not in content.lower()
    line = f"# {unit} {'s' if is_normalised else kind} {notation} r {resistance}"
    text = io.StringIO(re.sub(r"(?m)^[ \t]*#.*", line, content))
    text.name = f"network.s{ports}p"
    try:
        with warnings.catch_warnings(action="ignore"):
            frequency_hz, s = Touchstone(text).get_sparameter_arrays()
            s = getattr(network, f"{kind}2s")(s, 1.0) if is_normalised else s
        is_sound = (
            frequency_hz[0] >= 0 and (np.diff(frequency_hz) > 0).all() and np.abs(s).max() < 1e9
        )
        if not is_sound or s.shape[1] != ports or not np.isfinite(frequency_hz).all():
            raise ValueError("its frequencies must ascend and its values be finite")
    except Exception as error:  # the parser has no error of its own
        raise source.error(f"It is damaged or cut short ({error}). Save it again.") from error
    return _Network(source, np.round(frequency_hz / 1e6, 9), s)


def _options(line: str) -> list[str]:
    """Return an option line's four settings, which it may give in any order or leave out."""
    settings = (
        (r"\b([kmg]?hz)\b", "ghz"),
        (r"\b([syzgh])\b", "s"),
        (r"\b(ri|ma|db)\b", "ma"),
        (r"\br\s*(\d[\d.e+ ]*(?<=[\d.]))", "50"),
    )
    return [(re.findall(form, line.lower()) or [default])[0] for form, default in settings]


def recognises(source: Source) -> bool:
    lines = [match[0].partition("!")[0] for match in _OPTION_LINE.finditer(source.head)]
    is_named = bool(re.fullmatch(r"\.s\d+p", source.suffix))
    return any(is_named or len(line.replace("#", " ").split()) >= 3 for line in lines)


def _refuse(source: Source, _: ReadOptions) -> list[Reading]:
    raise source.error(
        "One Touchstone file holds no pattern, because it has no angles. Name the folder of a "
        "turntable sweep, with an .s2p file for each angle. A one-port file goes with another "
        "pattern, as mismatch=FILE."
    )


FORMAT = Format("touchstone", recognises, _refuse, options=OPTIONS)
