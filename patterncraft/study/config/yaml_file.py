"""YAML as people type it, with the line of every key.

Scalars stay text until the key that receives them says what they are. So ``1e3`` is a number,
``0:45`` is not a time of day, and a design called ``no`` keeps its name.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from patterncraft.errors import PatterncraftError
from patterncraft.formats.text.decoding import read_text
from patterncraft.schema import Faults, KeyPath

MOST_BYTES = 5_000_000
_MOST_VALUES = 200_000
_MOST_DEPTH = 20

# In double quotes YAML would read C:\new\table.csv as holding a line break and a tab.
_QUOTED_PATH = re.compile(
    r'(?:^|(?<=[\s\[{,]))"((?:[A-Za-z]:|\.{0,2})\\[^"\n]*|[^"\n]*\\[^"\n]*\.\w+(?::[^"\n]*)?)"'
)


@dataclass
class YamlFile:
    path: Path
    entries: dict[str, Any] = field(default_factory=dict)
    faults: Faults = field(default_factory=Faults)
    """What is wrong in the file, as far as it has been checked."""
    _lines: dict[KeyPath, int] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "YamlFile":
        if path.is_file() and path.stat().st_size > MOST_BYTES:
            raise PatterncraftError(f"{path}: a YAML file may have at most {MOST_BYTES:,} bytes.")
        text = _QUOTED_PATH.sub(_with_literal_backslashes, read_text(path))
        # Tabs and no-break spaces that stand where YAML wants spaces; within a name they stay.
        text = re.sub(r"(?m)(?:^|(?<=[:,-]))[^\S\n]+|[^\S\n]+(?=#|$)", _as_spaces, text)
        try:
            root = yaml.compose(text, yaml.SafeLoader)
        except (yaml.YAMLError, RecursionError) as error:
            mark = getattr(error, "problem_mark", None)
            raise PatterncraftError(
                f"{path}{f', line {mark.line + 1}' if mark else ''}: this is not valid YAML "
                f"({getattr(error, 'problem', None) or error}). Check the indentation, put a space "
                "after each key's colon, and put single quotes around text that starts with a "
                "symbol or holds ': '."
            ) from None
        if not isinstance(root, yaml.MappingNode):
            raise PatterncraftError(
                f"{path}: expected lines of 'key: value'. 'patterncraft run template --show' "
                "prints an example."
            )
        file = cls(path)
        file.entries = file._plain(root, ())
        return file

    def line_of(self, path: KeyPath) -> int | None:
        """Return the line of an entry, or else of the nearest section that holds it."""
        paths = (path[:end] for end in range(len(path), 0, -1))
        # A single value may stand where a list is expected, so try the path without indices too.
        forms = (form for each in paths for form in (each, tuple(p for p in each if p != 0)))
        return next((self._lines[form] for form in forms if form and form in self._lines), None)

    def locate(self, message: object, path: KeyPath) -> str:
        """Return a message with this file's name, and the line of the entry at fault."""
        line = self.line_of(path)
        return f"{self.path}{f', line {line}' if line else ''}: {message}"

    def _plain(self, node: yaml.Node, path: KeyPath) -> Any:
        self._lines.setdefault(path, node.start_mark.line + 1)
        if len(self._lines) > _MOST_VALUES or len(path) > _MOST_DEPTH:
            raise PatterncraftError(f"{self.path}: too many or too deeply nested values.")
        if node.tag.startswith(("!", "tag:yaml.org,2002:python")):
            message = f"The tag '{node.tag}' is not allowed. Remove it."
            raise PatterncraftError(self.locate(message, path))
        if isinstance(node, yaml.SequenceNode):
            items = (self._plain(item, (*path, place)) for place, item in enumerate(node.value))
            return [item for item in items if item is not None]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path)
        return None if node.tag.endswith(":null") else node.value

    def _mapping(self, node: yaml.MappingNode, path: KeyPath) -> dict[str, Any]:
        entries = {}
        for key_node, value_node in node.value:
            key = key_node.value if isinstance(key_node, yaml.ScalarNode) else "?"
            key = re.sub(r"[-\s]+", "_", key.strip().lower())
            self._lines[*path, key] = key_node.start_mark.line + 1
            if key in entries:
                self.faults.add(f"'{key}' is given twice. Keep one.", (*path, key))
            entries[key] = self._plain(value_node, (*path, key))
        return entries


def study_text(entries: Mapping[str, Any]) -> str:
    return yaml.safe_dump(dict(entries), sort_keys=False, allow_unicode=True, width=10_000)


def _as_spaces(match: re.Match[str]) -> str:
    return " " * len(match[0].replace("\t", "  "))


def _with_literal_backslashes(match: re.Match[str]) -> str:
    text = match[1]
    already_escaped = "\\" not in text.replace("\\\\", "")
    return match[0] if already_escaped else '"' + text.replace("\\", "\\\\") + '"'
