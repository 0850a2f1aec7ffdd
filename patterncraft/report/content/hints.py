"""Parting what a message says from its hints on options, which mean nothing at a design review."""

import re
from collections.abc import Collection

_SENTENCE_BREAK = re.compile(r"(?<=[.?!]) +(?=[A-Z'])")
_OPTION = re.compile(r"(?<!\w)--[a-z]|\w=\S|'(optimize|patterncraft)\b")


def caution(warning: str, names: Collection[str]) -> str:
    """Return a warning without its hints, or nothing if it is only about an idle option.

    Its first sentence states the fact, and stays. ``names`` are the designs', which may look like
    options and are none.
    """
    first, *rest = _SENTENCE_BREAK.split(warning)
    if "has no effect" in first and not without_hints(first, names):
        return ""
    return f"{first} {without_hints(' '.join(rest), names)}".rstrip()


def without_hints(text: str, names: Collection[str]) -> str:
    """Return the sentences that name no option."""
    lookalikes = sorted((name for name in names if "=" in name), key=len, reverse=True)
    facts = []
    for sentence in _SENTENCE_BREAK.split(text):
        bare = sentence
        for name in lookalikes:
            bare = bare.replace(name, "")
        if not _OPTION.search(bare):
            facts.append(sentence)
    return " ".join(facts)
