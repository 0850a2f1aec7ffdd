"""Site lists: a table with a row for each sector of a network. docs/sites.md describes them."""

import os
from dataclasses import dataclass

from patterncraft.errors import PatterncraftError
from patterncraft.formats.sites import checks, columns, filters
from patterncraft.formats.sites.rows import read_site_rows
from patterncraft.formats.sites.sectors import Sector, group_sites, merge_carriers, project
from patterncraft.formats.sites.table import SiteTable
from patterncraft.formats.spec.grammar import Spec, locate, split_spec

__all__ = ["Sector", "SiteList", "read_site_list"]


@dataclass(frozen=True)
class SiteList:
    """The sectors of a site list, and how they were read."""

    sectors: tuple[Sector, ...]
    """The sectors of one site are consecutive, and the sites are in the order of the file."""
    spec: str
    """The spec that reads this list again, with an absolute path."""
    sha256: str
    """The hash of the whole file. The same file gives other sectors under other options."""
    origin_deg: tuple[float, float] | None
    """The latitude and longitude at which x and y are 0, for `patterncraft.geodesy.to_degrees`.
    It is None for a list in metres."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def read_site_list(spec: Spec, relative_to: Spec | None = None) -> SiteList:
    """Read the sectors of a network from a text table or an Excel workbook.

    Parameters
    ----------
    spec : str or path
        ``path[:option=value,...]``. The options name columns, choose a sheet and filter rows.
    relative_to : str or path, optional
        The folder at which a relative path starts. The default is the current folder.

    Raises
    ------
    PatterncraftError
        If the list is damaged, ambiguous or no network. The message names the row and the remedy.

    Examples
    --------
    >>> from patterncraft import bundled
    >>> sites = read_site_list("examples/sites.csv:only_site=N*", bundled.PATTERNS)
    >>> sites.sectors[0].site, len(sites.sectors)
    ('N01', 45)
    """
    if not isinstance(spec, str | os.PathLike) or not str(spec).strip():
        raise PatterncraftError(f"{spec!r} is no site list. Name a CSV file or an Excel workbook.")
    target, options = split_spec(spec, relative_to=relative_to)
    table = SiteTable(locate(target, relative_to), options)
    found = columns.find_columns(table)
    table.rows = filters.apply(table, found)
    rows = read_site_rows(table, found)
    rows, origin_deg = project(table, rows, found)
    sites = group_sites(table, rows)
    sectors = merge_carriers(table, sites, origin_deg)
    checks.check_layout(table, sectors)
    checks.check_values(table, sectors)
    return SiteList(
        tuple(sectors),
        table.spec(),
        table.sha256,
        origin_deg,
        tuple(table.assumptions),
        tuple(table.warnings),
    )
