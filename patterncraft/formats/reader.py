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

    ``build`` sets what only the reader knows in the pattern's ``info``: level, claims, assumptions
    and warnings. The loader adds the name, spec, hash, format and frequencies.
    """

    frequency_mhz: float | None
    build: Callable[[], RadiationPattern]


@dataclass(frozen=True)
class Format:
    """A file format. An error raised in reading gets the file's name if it lacks it."""

    name: str
    """The value of the option ``format``, in lower case."""
    recognises: Callable[[Source], bool]
    """Whether a file is of this format: a quick look at ``source.head`` that never raises."""
    read: Callable[[Source, ReadOptions], Sequence[Reading]]
    """Parses the file and returns a reading for each frequency, with no frequency twice."""
    _: KW_ONLY
    options: tuple[str, ...] = ()
    """The `ReadOptions` it uses besides ``frequency_mhz``. The loader refuses any other."""
    aim: bool = False
    """Whether angle zero is arbitrary, so that the loader aims the beam at the sector."""
    choices: Callable[[Source, str], list[int]] | None = None
    """Given ``entry`` or ``column``, the numbers that the value ``all`` stands for."""

    def __post_init__(self) -> None:
        if self.name != self.name.lower():
            raise PatterncraftError(f"A format's name must be in lower case, not {self.name!r}.")
        for option in self.options:
            if option not in (names := ReadOptions.names()):
                raise PatterncraftError(f"No format can use '{option}'. {suggest(option, names)}")
