"""A vendor's electrical tilt and antenna model, from a header or from the names of its files."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from patterncraft.antenna.pattern import RadiationPattern, analyse_elevation

_STEEPEST_DEG = 30.0
_AGREEMENT_DEG = 1.5
"""How near the vertical cut's peak must be to confirm a mark that may mean something else."""

_AMOUNT = r"(?P<minus>(?<![^_ ])-|m(?=\d))?(?P<amount>\d\d?(?:[.,p]\d)?)"
_MARKS = (
    # Marks that mean a tilt, and marks that mean one only if the header or the samples agree.
    (True, rf"(?:e?d?t|e?tilt[ _]?){_AMOUNT}(?:\u00b0|deg)?"),
    (True, rf"{_AMOUNT}(?:e?d?t|[ _]?(?:\u00b0|deg)?[ _]?(?:down)?tilt)"),
    (False, rf"[ed]{_AMOUNT}"),
    (False, rf"{_AMOUNT} ?(?:[ed\u00b0]|deg)"),
)
_EXTENSION = re.compile(r"\.(msi|pln|prn|txt|adf|pat|json)$", re.I)


class _Mark(NamedTuple):
    tilt_deg: float
    text: str
    rest: str
    """The name without it."""


def with_tilt_and_model(
    pattern: RadiationPattern, *, name: str | None, file: str = "", port: str = ""
) -> RadiationPattern:
    """Return a pattern whose info has its electrical tilt and the name that its other tilts share.

    ``name`` is the header's name for the pattern, ``file`` the file's stem, and ``port`` whatever
    else in the header tells one port's pattern from another's. The header's tilt is already
    in the info. Vendors also write 0 there for "not stated", so a name overrules a 0.
    """
    info = pattern.info
    name = _EXTENSION.sub("", (name or "").strip(' "'))
    stated_deg = info.electrical_tilt_deg
    stated_deg = stated_deg if stated_deg is None or abs(stated_deg) <= _STEEPEST_DEG else None
    in_name, in_file = (next(_marks(text, pattern, stated_deg), None) for text in (name, file))
    tilt_deg, notes = stated_deg, []
    mark = in_file or in_name
    if mark and not stated_deg and mark.tilt_deg != stated_deg:
        tilt_deg = mark.tilt_deg
        notes.append(
            f"Its electrical downtilt is taken to be {tilt_deg:g} degrees, from the "
            f"{mark.text!r} in its name."
        )
    model = in_name.rest if in_name else name
    # A header often names only the product, and leaves the port and the band to the file's name.
    for word in re.findall(r"[^\W_]+", f"{in_file.rest if in_file else ''} {port}"):
        if word.lower() not in re.findall(r"[^\W_]+", model.lower()):
            model = f"{model} {word}".strip()
    return pattern.with_info(
        electrical_tilt_deg=tilt_deg,
        antenna_model=model or None,
        assumptions=(*info.assumptions, *notes),
    )


def _marks(name: str, pattern: RadiationPattern, stated_deg: float | None) -> Iterator[_Mark]:
    """Yield the tilts that a name spells, such as T02, 02T or 2DT, the surest and last first."""
    for is_sure, form in _MARKS:
        matches = re.finditer(rf"(?<![^\W_])(?<!\d\.)(?:{form})(?![^\W_])", name[:300], re.I)
        for match in reversed(list(matches)):
            tilt_deg = float(re.sub("[,pP]", ".", match["amount"]))
            tilt_deg = -tilt_deg if match["minus"] else tilt_deg
            if stated_deg:
                is_tilt = abs(tilt_deg) == abs(stated_deg)
            else:
                is_tilt = abs(tilt_deg) <= _STEEPEST_DEG and (is_sure or _is_at(pattern, tilt_deg))
            if is_tilt:
                before, after = name[: match.start()].rstrip("_- "), name[match.end() :]
                yield _Mark(tilt_deg + 0.0, match[0], (before + after).strip("_- "))


def _is_at(pattern: RadiationPattern, tilt_deg: float) -> bool:
    cut = analyse_elevation(pattern)
    return bool(cut and cut.tilt_deg is not None and abs(cut.tilt_deg - tilt_deg) <= _AGREEMENT_DEG)
