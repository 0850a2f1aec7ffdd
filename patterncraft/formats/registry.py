"""The one place where formats register.

Another package adds a format with an entry point in the group ``patterncraft.formats`` that names
a `Format`.
"""

from collections.abc import Iterator
from functools import cache
from importlib import import_module

from patterncraft.errors import PatterncraftError, suggest
from patterncraft.formats.reader import Format
from patterncraft.formats.text.source import Source

# Each module has a tuple FORMATS. They are imported and tried in this order, until one fits.
_MODULES = (
    "native",
    "planning.msi",
    "planning.nsma",
    "planning.basta",
    "planning.atoll",
    "planning.edx",
    "planning.splat",
    "vna.touchstone",
    "planning.radio_mobile",
    "simulators",
)
_FALLBACK = "measured"


def formats() -> Iterator[Format]:
    """Yield every format, the most particular first and the table of numbers last."""
    for module in _MODULES:
        yield from import_module(f"patterncraft.formats.{module}").FORMATS
    yield from _plugins()
    yield from import_module(f"patterncraft.formats.{_FALLBACK}").FORMATS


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
