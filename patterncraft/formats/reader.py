"""What a format must provide."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.options import ReadOptions
from patterncraft.formats.text.source import Source


class Reading(NamedTuple):
    """One frequency of a file. Its pattern is built only if that frequency is wanted.

    Parameters
    ----------
    frequency_mhz : float or None
        The frequency in MHz, or None if the file states none.
    build : callable
        Takes no argument and returns the `RadiationPattern`. It sets what only the reader knows
        in the pattern's ``info``: level, claims, assumptions and warnings. The loader adds the
        name, spec, hash, format and frequencies.

    Examples
    --------
    >>> import patterncraft as pc
    >>> reading = pc.Reading(1900.0, lambda: pc.SampledPattern([0, 120, 240], [0, -10, -20]))
    >>> round(float(reading.build().gain(120)), 3)
    0.1
    """

    frequency_mhz: float | None
    build: Callable[[], RadiationPattern]


@dataclass(frozen=True)
class Format:
    """A file format, which another package can add by an entry point (see docs/formats.md).

    Parameters
    ----------
    name : str
        The value of the option ``format``, in lower case.
    recognises : callable
        Takes the file, and returns whether it is of this format. It is a quick look at
        ``source.head`` that never raises.
    read : callable
        Takes the file and the options, and returns a `Reading` for each frequency, with no
        frequency twice. An error that it raises gets the file's name if it lacks it.
    options : tuple of str, default ()
        The options that it uses besides ``frequency_mhz``. The loader refuses any other.
    aim : bool, default False
        Whether angle zero is arbitrary, so that the loader aims the beam at the sector.
    choices : callable, optional
        Takes the file and ``"entry"`` or ``"column"``, and returns the numbers that the value
        ``all`` stands for. Without it, ``all`` is refused.

    Examples
    --------
    >>> import patterncraft as pc
    >>> def read(source, options):
    ...     gain_db = [float(word) for word in source.text.split()[1:]]
    ...     return [pc.Reading(None, lambda: pc.SampledPattern([0, 90, 180, 270], gain_db))]
    >>> pc.Format("acme", lambda source: source.head.startswith("ACME"), read).name
    'acme'
    """

    name: str
    recognises: Callable[[Source], bool]
    read: Callable[[Source, ReadOptions], Sequence[Reading]]
    _: KW_ONLY
    options: tuple[str, ...] = ()
    aim: bool = False
    choices: Callable[[Source, str], list[int]] | None = None

    def __post_init__(self) -> None:
        if self.name != self.name.lower():
            raise PatterncraftError(f"A format's name must be in lower case, not {self.name!r}.")
        for option in self.options:
            if option not in (names := ReadOptions.names()):
                raise PatterncraftError(f"No format can use '{option}'. {suggest(option, names)}")


def noting_choice(pattern: RadiationPattern, *choices: str) -> RadiationPattern:
    """Return a pattern whose short line ``info.read_as`` starts with these choices."""
    parts = dict.fromkeys(filter(None, [*choices, pattern.info.read_as]))
    return pattern.with_info(read_as="; ".join(parts) or None)
