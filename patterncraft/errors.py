"""The package's error and warning, and the wording their messages share."""

import difflib
import math
from collections.abc import Iterable
from numbers import Real


class PatterncraftError(ValueError):
    """Input that cannot be used. The message names the cause and the remedy.

    Examples
    --------
    >>> import patterncraft as pc
    >>> try:
    ...     pc.load_pattern("3gpp:beamwidth_deg=0")
    ... except pc.PatterncraftError as error:
    ...     print(error)
    3gpp: beamwidth_deg must be at least 0.5, not 0.
    """


class PatterncraftWarning(UserWarning):
    """Something about a result that a reader should know before trusting it.

    Examples
    --------
    A script can make every such warning an error:

    >>> import warnings
    >>> import patterncraft as pc
    >>> with warnings.catch_warnings(action="error", category=pc.PatterncraftWarning):
    ...     pc.rank("irp", drops=5)
    Traceback (most recent call last):
    patterncraft.errors.PatterncraftWarning: With only 5 drops ...
    """


def suggest(word: object, choices: Iterable[str]) -> str:
    """Return a sentence that names the choice nearest to ``word``, or else lists them all."""
    choices = list(choices)
    text = str(word).lower()
    near = [choice for choice in choices if text and choice.startswith(text + "_")]
    near = near or difflib.get_close_matches(text, choices, n=1)
    return f"Did you mean '{near[0]}'?" if near else f"Choose from: {', '.join(choices)}."


def listed(words: Iterable[str], most: int = 6) -> str:
    """Return "A, B and C", with each word once and a count in place of those beyond ``most``."""
    words = list(dict.fromkeys(words))
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def require_number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return ``value`` as a float, or raise unless it is a finite number within the bounds."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise PatterncraftError(f"{name} must be a finite number, not {value!r}.")
    number = float(value)
    if above is not None and number <= above:
        raise PatterncraftError(f"{name} must be above {above:g}, not {number:g}.")
    if at_least is not None and number < at_least:
        raise PatterncraftError(f"{name} must be at least {at_least:g}, not {number:g}.")
    if at_most is not None and number > at_most:
        raise PatterncraftError(f"{name} must be at most {at_most:g}, not {number:g}.")
    return number
