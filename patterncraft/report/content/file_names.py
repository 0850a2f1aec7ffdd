"""Naming files without their folders, so that a report says nothing of its author's disk."""

import re
from collections.abc import Iterator
from typing import Any, TypeVar

from pydantic import BaseModel

_Content = TypeVar("_Content")

_PATH_KEYS = {"spec", "patterns", "baseline", "sites", "scenario", "file"}
_NAME_KEYS = {"name", "family", "design", "winner", "runner_up", "tied_with", "start"}
_BULKY_KEYS = {
    "cuts",
    "curves",
    "sphere",
    "x_edges_m",
    "y_edges_m",
    "users",
    "rate_mbps",
    "sinr_db",
}
_OPTIONS = re.compile(r":[\w-]+=")
_END_OF_FOLDER = re.compile(r"(?<=[^/\\])[/\\](?=[^/\\])")
_ABSOLUTE_FOLDERS = re.compile(
    r"""(?<![^\s"'=(,])(?:[A-Za-z]:|~|\\\\[^\\\s]+)?[/\\](?:[^/\\\s"']+[/\\])+(?=[^/\\\s])"""
)


def without_folders(record: _Content) -> _Content:
    """Return a record whose specs, study and remarks name each file by its last part alone.

    The folders of the record's own inputs go wherever they stand, spaces and all. So does any
    other absolute path. Designs keep their names. Bytes of a name that are not UTF-8 are spelt out.
    """
    folders = sorted(set(_folders(record, "")), key=len, reverse=True)
    known = "|".join(map(re.escape, folders))
    anywhere = [re.compile(rf"""(?<![^\s"'=(,])(?:{known})(?=\S)""")] if folders else []
    return _stripped(record, [*anywhere, _ABSOLUTE_FOLDERS])


def _folders(value: Any, key: str) -> Iterator[str]:
    """Yield the folders above each path in nested content, which stands under ``key``."""
    if isinstance(value, str):
        if key in _PATH_KEYS:
            path = _OPTIONS.split(value)[0]
            yield from (path[: found.end()] for found in _END_OF_FOLDER.finditer(path))
    elif isinstance(value, BaseModel | dict):
        for name, item in dict(value).items():
            if name not in _BULKY_KEYS:
                yield from _folders(item, name)
    elif isinstance(value, list | tuple):
        for item in value:
            yield from _folders(item, key)


def _stripped(value: Any, folders: list[re.Pattern[str]]) -> Any:
    if isinstance(value, str):
        for pattern in folders:
            value = pattern.sub("", value)
        return value.encode(errors="surrogateescape").decode(errors="backslashreplace")
    if isinstance(value, list | tuple):
        return type(value)(_stripped(item, folders) for item in value)
    if isinstance(value, dict):
        return {_stripped(key, []): _stripped(item, folders) for key, item in value.items()}
    if isinstance(value, BaseModel):
        changes = {
            key: _stripped(item, [] if key in _NAME_KEYS else folders)
            for key, item in value
            if key not in _BULKY_KEYS
        }
        return value.model_copy(update=changes)
    return value
