"""The pattern files in a folder, or among the matches of a glob."""

import difflib
import glob
import json
import re
from pathlib import Path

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
