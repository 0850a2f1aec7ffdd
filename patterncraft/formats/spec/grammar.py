"""The spelling of a pattern spec: ``target:key=value,key=value``."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from patterncraft.errors import PatterncraftError

Spec = str | os.PathLike[str]

_KEY = r"\s*([A-Za-z_][\w-]*)\s*="
_OPTIONS_COLON = re.compile(rf":(?={_KEY})")
_OPTION = re.compile(rf'{_KEY}\s*(?:"((?:[^"]|"")*)"|(.*?))\s*(?:,(?={_KEY})|,?\s*\Z)', re.S)


def split_spec(spec: Spec, *, relative_to: Spec | None = None) -> tuple[str, dict[str, str]]:
    """Return a spec's target and its options, whose values are text.

    Options start at the first colon that is followed by ``key=``, unless a longer target is an
    existing file. A path object has no options. A value may stand in double quotes.
    """
    if isinstance(spec, os.PathLike):
        return os.fspath(spec), {}
    if not isinstance(spec, str) or not spec.strip():
        raise PatterncraftError(
            f"{spec!r} is no pattern spec. Give a file, a folder, a bundled name such as arp-3, "
            "or a model such as ideal:beamwidth_deg=90."
        )
    colons = [match.start() for match in _OPTIONS_COLON.finditer(spec)]
    ends = [*colons, len(spec)]
    files = [end for end in ends[1:] if exists(locate(spec[:end], relative_to))]
    end = files[-1] if files else ends[0]
    options: dict[str, str] = {}
    position = end + 1
    while match := _OPTION.match(spec, position):
        key = match[1].lower().replace("-", "_")
        if key in options:
            raise PatterncraftError(f"{spec}: The option '{key}' is given twice. Keep one.")
        options[key] = match[3] if match[2] is None else match[2].replace('""', '"')
        position = match.end()
    return spec[:end].strip(), options


def join_spec(target: Spec, options: Mapping[str, object]) -> str:
    """Return the spec that `split_spec` takes apart again. An option of None is left out."""
    pairs = [f"{key}={_quote(spell(value))}" for key, value in options.items() if value is not None]
    return os.fspath(target) + (":" + ",".join(pairs) if pairs else "")


def shell_word(spec: str) -> str:
    """Return a spec in the quotes that let it be pasted into a command line."""
    return f"'{spec}'" if re.search('["$`!]', spec) and "'" not in spec else f'"{spec}"'


def spell(value: object) -> str:
    """Return an option's value as text. A number keeps all its digits."""
    if isinstance(value, bool):
        return "on" if value else "off"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return str(value)


def locate(target: Spec, relative_to: Spec | None) -> Path:
    """Return a target as an absolute path. Backslashes part folders on every system."""

    def absolute(text: str) -> Path:
        try:
            path = Path(text).expanduser()
        except (RuntimeError, ValueError):  # it starts with ~, but names no home folder
            path = Path(text)
        return (Path(relative_to or "") / path).absolute()

    text = os.fspath(target)
    return absolute(text) if exists(absolute(text)) else absolute(text.replace("\\", "/"))


def exists(path: Path) -> bool:
    """Whether a path exists. One that the system cannot even look up does not."""
    try:
        return path.exists()
    except OSError:
        return False


def _quote(text: str) -> str:
    if re.search(r'[,"]', text) or text != text.strip():
        return '"' + text.replace('"', '""') + '"'
    return text
