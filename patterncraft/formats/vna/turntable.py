"""What a turntable sweep needs besides its files: their angles, and a gate against echoes."""

import re
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from patterncraft.errors import PatterncraftError
from patterncraft.units import FloatArray

ComplexArray = NDArray[np.complex128]

_NUMBER = re.compile(r"((?:[-+]|(?<![a-z])(?:minus|neg|plus|pos|[mnp])_?)?)(\d+(?:[.,p]\d+)?)")
_BEFORE_ANGLE = re.compile(r"(az|azimuth|angle|ang|phi|theta|deg)[\W_]*$")
_AFTER_ANGLE = re.compile(r"[\s_]*(deg|grad|\u00b0)")
_NEGATIVE = ("-", "minus", "neg", "m", "n")
_NARROWEST_UNMARKED_DEG = 90.0
_OVERSAMPLING = 16


def angles_in_names(names: list[str]) -> FloatArray:
    """Return the number that changes from name to name: ``az_-30``, ``m30deg``, ``horn-022p5``."""
    if len(names) < 3:
        raise PatterncraftError(
            f"A turntable sweep needs an .s2p file for each of at least 3 angles, not {len(names)}."
        )
    stems = [re.sub(r"\.s2p(\.gz)?$", "", name.lower()) for name in names]
    shapes = [_NUMBER.sub("#", stem) for stem in stems]
    usual = Counter(shapes).most_common(1)[0][0]
    if odd := [name for name, shape in zip(names, shapes, strict=True) if shape != usual]:
        raise PatterncraftError(
            f"{odd[0]} is not named like the others, such as {names[shapes.index(usual)]}. "
            "Leave it out with a glob or, if it is the reference antenna's, add reference=FILE."
        )
    places = zip(*(_NUMBER.finditer(stem) for stem in stems), strict=True)
    changing = [place for place in places if len({match[0] for match in place}) > 1]
    marked = [place for place in changing if _is_marked(place[0])]
    if len(marked or changing) != 1:
        raise PatterncraftError(
            f"In names such as {names[0]}, {len(changing)} numbers change, so the angle is not "
            "clear. Select one cut with a glob, or write 'deg' after the angle in each name."
        )
    angle_deg = _signed((marked or changing)[0])
    is_count = (np.diff(np.sort(angle_deg)) == 1).all() and np.ptp(angle_deg) < 179
    if np.abs(angle_deg).max() > 720 or (
        not marked and (is_count or np.ptp(angle_deg) < _NARROWEST_UNMARKED_DEG)
    ):
        raise PatterncraftError(
            f"The numbers in the names run from {angle_deg.min():g} to {angle_deg.max():g}, which "
            "does not look like degrees. Put the angle in each name, followed by 'deg'."
        )
    if len(changing) > 1 and np.unique(angle_deg).size < angle_deg.size:
        raise PatterncraftError("Several files have the same angle. Select one cut with a glob.")
    return angle_deg


def _is_marked(match: re.Match[str]) -> bool:
    before, after = match.string[: match.start()], match.string[match.end() :]
    return bool(_BEFORE_ANGLE.search(before) or _AFTER_ANGLE.match(after))


def _signed(matches: tuple[re.Match[str], ...]) -> FloatArray:
    """A mark that every name has, like the hyphen in ``horn-030``, is no sign."""
    signs = [match[1].rstrip("_") for match in matches]
    sizes = np.array([float(re.sub("[,p]", ".", match[2])) for match in matches])
    return np.where(np.isin(signs, _NEGATIVE) & (len(set(signs)) > 1), -sizes, sizes)


def strongest_delay_ns(link: ComplexArray, frequency_mhz: FloatArray) -> float:
    """Return the delay of the strongest arrival at any angle, which is the direct path."""
    count = _OVERSAMPLING * frequency_mhz.size
    response = np.abs(np.fft.ifft(link * np.hamming(frequency_mhz.size), count)).max(axis=0)
    return float(response.argmax() / count * 1e3 / _step_mhz(frequency_mhz))


def gated(
    link: ComplexArray, frequency_mhz: FloatArray, centre_ns: float, width_ns: float
) -> ComplexArray:
    """Return each row without what arrives outside the gate, whose middle half is flat."""
    import skrf

    period_ns = 1e3 / _step_mhz(frequency_mhz)
    narrowest_ns = 4 * period_ns / frequency_mhz.size
    if not narrowest_ns <= width_ns < period_ns * 0.9:
        raise PatterncraftError(
            f"With these frequencies, gate_ns must be between {narrowest_ns:.3g} and "
            f"{0.9 * period_ns:.3g}. For a narrower one, measure a wider band."
        )
    band = skrf.Frequency.from_f(frequency_mhz, unit="mhz")
    # The delay is removed first, so that the gate never straddles the end of the period.
    advanced = link * np.exp(2e-3j * np.pi * frequency_mhz * centre_ns)
    gate = {"center": 0.0, "span": width_ns, "t_unit": "ns", "window": ("tukey", 0.5)}
    return np.array(
        [
            skrf.time.time_gate(skrf.Network(frequency=band, s=row), **gate).s[:, 0, 0]
            for row in advanced
        ]
    )


def _step_mhz(frequency_mhz: FloatArray) -> float:
    steps_mhz = np.diff(frequency_mhz)
    if steps_mhz.size < 10 or not np.allclose(steps_mhz, steps_mhz.mean(), rtol=1e-3):
        raise PatterncraftError(
            "A time gate needs over 10 evenly spaced frequencies. Remove gate_ns."
        )
    return float(steps_mhz.mean())
