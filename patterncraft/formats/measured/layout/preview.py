"""A table's first rows, as a refusal shows them."""

import numpy as np

from patterncraft.formats.measured.layout.headings import Heading
from patterncraft.formats.measured.layout.roles import Roles
from patterncraft.formats.text.delimited import Block

_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_CHARACTERS = 3, 7, 22


def preview(block: Block, heading: Heading, roles: Roles | None) -> str:
    """Return the first rows under each column's number, its name and what it was taken for."""
    taken: dict[int, str] = {}
    if roles:
        taken = {angle: "angle" for angles in roles.levels.values() for angle in angles}
        taken |= dict.fromkeys(roles.levels, "level") | dict.fromkeys(roles.entries, "label")
        taken |= {} if roles.frequency is None else {roles.frequency: "frequency"}
    head = block.values[:_SHOWN_ROWS]
    shown = sorted({*np.flatnonzero(~np.isnan(head).all(axis=0)).tolist(), *block.texts})
    lines = block.lines or range(block.line, block.line + _SHOWN_ROWS)
    columns = [["column", "named", "taken as", *(f"line {line}" for line in lines[: len(head)])]]
    for index in shown[:_SHOWN_COLUMNS]:
        label = np.nan if heading.labels is None else heading.labels[index]
        name = heading.names[index] if np.isnan(label) else f"{heading.label_name} {label:g}"
        cells = (
            block.texts[index][:_SHOWN_ROWS]
            if index in block.texts
            else map("{:g}".format, head[:, index])
        )
        columns.append([str(index + 1), name, taken.get(index, "unused" if roles else "?"), *cells])
    if len(shown) > _SHOWN_COLUMNS:
        columns.append([f"and {len(shown) - _SHOWN_COLUMNS} more", *[""] * (len(head) + 2)])
    columns = [[" ".join(cell.split())[:_SHOWN_CHARACTERS] for cell in each] for each in columns]
    padded = [[cell.ljust(max(map(len, each))) for cell in each] for each in columns]
    return "\n".join(f"    {'  '.join(row).rstrip()}" for row in zip(*padded, strict=True))
