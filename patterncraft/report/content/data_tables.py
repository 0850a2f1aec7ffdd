"""A result as flat tables of exact values, for pandas and CSV."""

import csv
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from patterncraft.study.results.record import Record, Row

if TYPE_CHECKING:
    import pandas as pd

DataTable = list[dict[str, Any]]

METRICS = ("peak_gain_dbi", "beamwidth_deg", "front_to_back_db")

_FIRST = ("design", "rank", "tied", "likely_rate_mbps")


def flat(fields: dict[str, Any]) -> dict[str, Any]:
    """Give each end of an interval a cell of its own."""
    cells = {}
    for key, value in fields.items():
        if "_ci" in key:
            for end, bound in zip(("_low", "_high"), value or (None, None), strict=True):
                cells[key.replace("_ci", end)] = bound
        else:
            cells[key] = value
    return cells


def ranking(record: Record, rows: Sequence[Row]) -> DataTable:
    """Return rows with one value a cell, beside their designs' parameters and main metrics."""
    designs = {design.name: design for design in record.designs}
    table = []
    for row in rows:
        cells = dict.fromkeys(_FIRST) | flat(row.model_dump(exclude={"curves"}))
        cells |= {"tied": bool(row.tied_with), "tied_with": "; ".join(row.tied_with)}
        cells["gain"] = record.gain
        if row.rank is not None:
            design = designs[row.design]
            cells |= {key: design.inspection[key] for key in METRICS}
            cells |= design.model_dump(include={"is_reference", "is_reconstruction"})
            for key, value in design.parameters.items():
                cells[f"parameter_{key}" if key in METRICS else key] = value
        table.append(cells)
    return table


def data_frame(table: DataTable) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(table)


def grid(table: DataTable) -> list[list[Any]]:
    """Return a header, and each row's cells beneath it."""
    header = list(dict.fromkeys(key for cells in table for key in cells))
    return [header, *([cells.get(key) for key in header] for cells in table)]


def as_csv(table: DataTable) -> bytes:
    """Return CSV that Excel opens in the right encoding, and in which no text is a formula."""
    text = io.StringIO()
    csv.writer(text).writerows([_escape_formula(cell) for cell in line] for line in grid(table))
    return text.getvalue().encode("utf-8-sig")


def _escape_formula(cell: Any) -> Any:
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return "'" + cell if is_formula else cell
