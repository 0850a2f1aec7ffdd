"""The pattern files in a folder, or among the matches of a glob."""

import difflib
import glob
import json
import re
from pathlib import Path
from typing import NamedTuple

LEDGER_NAME = ".patterncraft-files.json"
"""The file in which an output folder lists what we wrote there."""

_NOT_PATTERNS = re.compile(
    r"^(\.|~\$)|^(readme|licen[cs]e|copying|changelog)\b|^(thumbs\.db|desktop\.ini)$|~$"
    r"|\.(pdf|png|jpe?g|gif|bmp|tiff?|svg|webp|docx?|pptx?|odt|rtf|md|html?|ya?ml|py|ipynb|m"
    r"|lnk|bak|tmp)$",
    re.I,
)
_TWO_PORT = re.compile(r"\.s2p(\.gz)?$", re.I)
_ONE_PORT = re.compile(r"\.s1p(\.gz)?$", re.I)
_HORIZONTAL, _VERTICAL = "h|hor|horiz|horizontal", "e|v|ver|vert|vertical"
_PLANE = "[-_ ]?(?:plane|cut|pattern)"
_CUT_WORD = re.compile(
    r"(?:(?<![A-Za-z])|(?<=[a-z])(?=[A-Z]))(?i:"
    rf"(?P<cut>(?P<az>az|azi|azim|azimuth?|hrp|(?:{_HORIZONTAL}){_PLANE})"
    rf"|el|elev|elevation|vrp|(?:{_VERTICAL}){_PLANE})"
    rf"|(?P<h>{_HORIZONTAL})|{_VERTICAL})(?![A-Za-z\d])"
)
_MOST_NAMED = 8


def find_files(path: Path) -> tuple[list[Path], list[str]]:
    """Return the files that may hold patterns, in natural order, and a note on those ignored.

    Subfolders are not searched; a glob such as ``*/*.msi`` or ``**/*.msi`` reaches into them.
    """
    matches = sorted(_matches(path), key=_natural_order)
    files = [match for match in matches if match.is_file() and not _is_ignored(match)]
    kept = set(files)
    ignored = [match.name + "/" * match.is_dir() for match in matches if match not in kept]
    azimuth_stems = {_splat_stem(file, "az") for file in files} - {None}
    files = [file for file in files if _splat_stem(file, "el") not in azimuth_stems]
    if not ignored:
        return files, []
    more = f" and {len(ignored) - _MOST_NAMED} more" if len(ignored) > _MOST_NAMED else ""
    return files, [
        f"Ignored in {path}, as no pattern files: {', '.join(ignored[:_MOST_NAMED])}{more}."
    ]


def sweep_files(files: list[Path]) -> list[Path]:
    """Return the two-port Touchstone files, which together are one turntable sweep."""
    return [file for file in files if _TWO_PORT.search(file.name)]


def splat_partner(path: Path) -> Path | None:
    """Return the .el file beside an .az file or the reverse, in any letter case."""
    for own, other in (("az", "el"), ("el", "az")):
        if stem := _splat_stem(path, own):
            siblings = sorted(_matches(path.parent))
            return next((file for file in siblings if _splat_stem(file, other) == stem), None)
    return None


class NamedCut(NamedTuple):
    """What a file's name says of the cut in it."""

    plane: str
    rest: str
    """The name without that word."""
    is_cut: bool
    """Whether the word names a cut. "Vertical" may also be a polarisation."""
    is_plain: bool
    """Whether it does so even with no partner beside it, which "el" does not."""


def cut_in_name(stem: str) -> NamedCut | None:
    """Return the one cut that a file's stem names, as in ``horn_az`` or ``Elevation``."""
    matches = list(_CUT_WORD.finditer(stem))
    if len(matches) > 1:  # "vertical_dipole_az" is an azimuth cut
        matches = [match for match in matches if match["cut"]]
    if len({bool(match["az"] or match["h"]) for match in matches}) != 1:
        return None
    match = matches[-1]
    rest = (stem[: match.start()].rstrip("_- .") + stem[match.end() :]).strip("_- .")
    plane = "azimuth" if match["az"] or match["h"] else "elevation"
    return NamedCut(
        plane, rest, bool(match["cut"]), bool(match["cut"]) and match[0].lower() != "el"
    )


def azimuth_partner(path: Path) -> Path | None:
    """Return the file beside an elevation cut's whose name differs only in naming the azimuth."""
    own = cut_in_name(path.name.partition(".")[0] if path.suffix == ".gz" else path.stem)
    if own is None or own.plane != "elevation":
        return None
    for file in sorted(_matches(path.parent)):
        other = cut_in_name(file.name.partition(".")[0] if file.suffix == ".gz" else file.stem)
        is_alike = other and (other.rest.lower(), other.is_cut) == (own.rest.lower(), own.is_cut)
        if other and is_alike and other.plane == "azimuth" and file.suffix == path.suffix:
            return file
    return None


def similar_file(path: Path) -> str:
    """Return a sentence that names the file that was probably meant."""
    names = [file.name for file in _matches(path.parent)]
    near = difflib.get_close_matches(path.name, names, n=1)
    return f"Did you mean '{near[0]}'?" if near else "Check its name and folder."


def _matches(path: Path) -> list[Path]:
    try:
        if path.is_dir():
            return list(path.iterdir())
        # Brackets are more often part of a name than a set of characters.
        for pattern in (str(path).replace("[", "[[]"), str(path)):
            if found := glob.glob(pattern, recursive=True):  # noqa: PTH207
                return [Path(match) for match in found]
    except (OSError, ValueError):
        pass
    return []


def _is_ignored(file: Path) -> bool:
    return bool(_NOT_PATTERNS.search(file.name) or _ONE_PORT.search(file.name)) or _is_result(file)


def _is_result(file: Path) -> bool:
    """Whether the ledger of an output folder lists this file as one that we wrote."""
    try:
        return json.dumps(file.name).encode() in (file.parent / LEDGER_NAME).read_bytes()
    except OSError:
        return False


def _splat_stem(path: Path, extension: str) -> str | None:
    match = re.fullmatch(rf"(.*)\.{extension}(\.gz)?", str(path).lower())
    return match[1] if match else None


def _natural_order(path: Path) -> list[str]:
    return [
        part.zfill(12) if part.isdecimal() else part
        for part in re.split(r"(\d+)", str(path).lower())
    ]
