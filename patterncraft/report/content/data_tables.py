"""A result as flat tables of exact values, for pandas and CSV."""

import csv
import io
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from patterncraft.report.content.selection import View
from patterncraft.study.results.record import Row

if TYPE_CHECKING:
    import pandas as pd

DataTable = list[dict[str, Any]]

METRICS = ("peak_gain_dbi", "beamwidth_deg", "front_to_back_db")

_FIRST = ("design", "rank", "tied", "likely_rate_mbps")
_LAST = ("gain_over_baseline", "out_of_coverage", "assumed", "tuned_")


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


def ranking(view: View, rows: Sequence[Row]) -> DataTable:
    """Return rows with one value a cell, beside their designs' parameters and main metrics."""
    table = []
    for row in rows:
        fields = row.model_dump(exclude={"curves", "tuned", "tuned_range"})
        cells = dict.fromkeys(_FIRST) | flat(fields) | {"assumed": " ".join(row.assumed)}
        cells |= {"tied": bool(row.tied_with), "tied_with": "; ".join(row.tied_with)}
        cells["gain"] = view.gain_rule(row.scenario)
        if design := view.design_of(row):
            cells |= {key: design.inspection[key] for key in METRICS}
            cells |= design.model_dump(include={"is_reference", "is_reconstruction"})
            for key, value in design.parameters.items():
                cells[f"parameter_{key}" if key in METRICS else key] = value
        for key, value in row.tuned.items():
            low, high = row.tuned_range.get(key, (None, None))
            cells |= {f"tuned_{key}": value, f"tuned_{key}_from": low, f"tuned_{key}_to": high}
        # Columns that came later stand last, so that the earlier ones keep their places.
        table.append(dict(sorted(cells.items(), key=lambda cell: cell[0].startswith(_LAST))))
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
