"""Made-up site lists."""

import numpy as np

from patterncraft.network.topology.sectors import Sector, SectorList


def grid_positions_m(rings, spacing_m=500.0):
    """Return the sites of a hexagonal grid that has a neighbour 30 degrees north of east."""
    span = range(-rings, rings + 1)
    q, r = np.array([(q, r) for q in span for r in span if abs(q + r) <= rings]).T
    return spacing_m * np.column_stack([q * np.sqrt(0.75), q / 2 + r])


def hexagonal_sites(rings, spacing_m=500.0, height_m=25.0):
    return SectorList(
        Sector(str(place), x_m, y_m, height_m, bearing_deg)
        for place, (x_m, y_m) in enumerate(grid_positions_m(rings, spacing_m).tolist())
        for bearing_deg in (60.0, 180.0, 300.0)
    )


def scattered_sites(count, seed=0):
    """Return sites with one to four sectors, and uneven heights, tilts and powers."""
    rng = np.random.default_rng(seed)
    grid_m = grid_positions_m(20)
    positions_m = grid_m[np.hypot(*grid_m.T).argsort()[:count]] + rng.uniform(-120, 120, (count, 2))
    return SectorList(
        Sector(
            str(place),
            *position_m,
            height_m,
            float(rng.uniform(0, 360)),
            float(rng.choice([0, 3])),
            float(rng.choice([0, 2])),
            [None, 43.0, 47.0][rng.integers(3)],
        )
        for place, position_m in enumerate(positions_m.tolist())
        for height_m in [float(rng.uniform(20, 40))] * rng.integers(1, 5)
    )
