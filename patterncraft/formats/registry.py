"""The one place where formats register.

To add a format, write a module with a ``FORMAT`` in the folder of its kind, and name it in that
folder's ``READERS``. Another package adds a format with an entry point in the group
``patterncraft.formats`` that names a `Format`.
"""

from collections.abc import Iterator
from functools import cache
from importlib import import_module

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.reader import Format
from patterncraft.formats.text.source import Source

_FOLDERS = ("planning", "vna", "simulators")


def formats() -> Iterator[Format]:
    """Yield every format, the most particular first. A module is imported when its turn comes."""
    yield import_module("patterncraft.formats.native").FORMAT
    for folder in (import_module(f"patterncraft.formats.{name}") for name in _FOLDERS):
        for module in folder.READERS:
            yield import_module(f"{folder.__name__}.{module}").FORMAT
    yield from _plugins()
    yield import_module("patterncraft.formats.measured.table").FORMAT


def format_named(name: str) -> Format:
    for candidate in formats():
        if candidate.name == name:
            return candidate
    names = [candidate.name for candidate in formats()]
    raise PatterncraftError(f"There is no format '{name}'. {suggest(name, names)}")


def format_of(source: Source) -> Format:
    """Return the format that a file's content shows."""
    return next(candidate for candidate in formats() if candidate.recognises(source))


@cache
def _plugins() -> tuple[Format, ...]:
    from importlib.metadata import entry_points

    plugins = []
    for entry in entry_points(group="patterncraft.formats"):
        try:
            plugin = entry.load()
            if not isinstance(plugin, Format):
                raise TypeError("it is not a Format")
        except Exception as error:
            raise PatterncraftError(
                f"The format plug-in '{entry.name}' ({entry.value}) cannot be loaded: {error}. "
                "Update or uninstall its package."
            ) from error
        plugins.append(plugin)
    return tuple(plugins)
