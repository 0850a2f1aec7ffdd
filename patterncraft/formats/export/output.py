"""What every writer returns, and what the writers of a cone share."""

from collections.abc import Sequence
from typing import NamedTuple

from patterncraft.antenna.cone.reflector import ConeReflector, cone_of
from patterncraft.antenna.pattern import RadiationPattern
from patterncraft.errors import PatterncraftError


class Output(NamedTuple):
    content: bytes
    note: str = ""
    """What a user must know to use the file, such as its axes."""
    warnings: Sequence[str] = ()
    """What the format could not hold."""


def as_lines(lines: Sequence[str]) -> bytes:
    """Return text with the line ends of Windows, which the programs that read it accept."""
    return "\r\n".join([*lines, ""]).encode("utf-8", "replace")


def single_cone(pattern: RadiationPattern) -> tuple[ConeReflector, list[str]]:
    """Return the cone that a pattern was made from, and a warning if it is more than that cone."""
    cone = cone_of(pattern)
    if cone is None:
        raise PatterncraftError(
            f"This format holds a cone's shape or match, and {pattern.name} is not a cone. Give a "
            "spec such as cone:feed=dipole,frequency_mhz=3500."
        )
    warning = "The file holds one cone on its own, without any stacking, turn, tilt or gain."
    return cone, [] if cone is pattern else [warning]
