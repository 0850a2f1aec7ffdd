"""Letting a result folder travel: its inputs' paths are stored relative to it, or copied in.

In memory every input has an absolute path. On disk it starts with ``./`` or ``../``.
"""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec import discovery
from patterncraft.formats.spec.grammar import join_spec, split_spec

INPUTS_FOLDER = "inputs"

_SPEC_KEYS = {"patterns", "baseline", "spec", "sites"}
_PARTS_WITH_SPECS = ("study", "scenarios", "designs", "baseline_designs", "optimum")

Document = dict[str, Any]
"""A record as JSON data."""


def relative_to(document: Document, folder: Path) -> Document:
    """Return a record whose inputs are named from the folder in which it will be stored."""

    def relative(text: str) -> str:
        if not (path := _absolute(text)):
            return text
        try:
            steps = Path(os.path.relpath(path, folder.resolve())).as_posix()
        except ValueError:  # on another Windows drive
            return text
        return steps if steps.startswith("../") else f"./{steps}"

    return _with_paths(document, relative)


def located_in(document: Document, folder: Path) -> Document:
    """Return a stored record with the absolute paths that its inputs have from this folder."""

    def absolute(text: str) -> str:
        is_relative = text.startswith(("./", "../"))
        return os.path.normpath(folder.resolve() / text) if is_relative else text

    return _with_paths(document, absolute)


def with_copied_inputs(document: Document) -> tuple[Document, dict[str, bytes]]:
    """Return a record that names copies of its inputs, and those copies by their relative names.

    Each keeps its own folder's name, by which namesakes are told apart.
    """
    copies: dict[str, bytes] = {}
    homes: dict[Path, str] = {}

    def home(folder: Path) -> str:
        if folder not in homes:
            taken = {name.lower() for name in homes.values()}
            names = (f"{INPUTS_FOLDER}/{n}{folder.name or 'files'}" for n in _prefixes(len(homes)))
            homes[folder] = next(name for name in names if name.lower() not in taken)
        return homes[folder]

    def copied(text: str) -> str:
        if not (path := _absolute(text)):
            return text
        folder = path if path.is_dir() else path.parent
        for file in _files_of(path, folder):
            name = f"{home(folder)}/{file.name}"
            if name not in copies:
                copies[name] = _read(file)
        return f"./{home(folder)}" if path.is_dir() else f"./{home(folder)}/{path.name}"

    return _with_paths(document, copied), copies


def _prefixes(count: int) -> list[str]:
    return ["", *(f"{number}/" for number in range(2, count + 2))]


def _absolute(text: str) -> Path | None:
    """Return an absolute path without links or ``..`` among its folders; None for other text."""
    path = Path(text)
    return path.parent.resolve() / path.name if path.is_absolute() else None


def _files_of(path: Path, folder: Path) -> list[Path]:
    """Return a file with its partner, or the files of a turntable sweep's folder or glob."""
    if path.is_file():
        return [path, *filter(None, [discovery.splat_partner(path)])]
    files, _ = discovery.find_files(path)
    if not files or any(file.parent != folder for file in files):
        raise PatterncraftError(
            f"Cannot copy the input {path}: it is gone, or is spread over several folders. Put it "
            "back in one place, or save the result without copying its inputs."
        )
    return files


def _read(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise PatterncraftError(f"Cannot copy the input {file}: {error.strerror}.") from error


def _with_paths(document: Document, change: Callable[[str], str]) -> Document:
    """Apply ``change`` to each spec's target, and to options such as ``reference=FILE``."""

    def changed(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {k: v if k == "cuts" else changed(v, k) for k, v in value.items()}
        if isinstance(value, list | tuple):
            return [changed(item, key) for item in value]
        if not (isinstance(value, str) and value and key in _SPEC_KEYS):
            return value
        target, options = split_spec(value)
        moved = {name: text if name == "name" else change(text) for name, text in options.items()}
        is_same = (change(target), moved) == (target, options)
        return value if is_same else join_spec(change(target), moved)

    return document | {
        key: changed(document[key], "") for key in _PARTS_WITH_SPECS if key in document
    }
