"""What a scenario's values come to, as the record keeps it."""

import numpy as np

from patterncraft.network.scenario import SCENARIO_KEYS
from patterncraft.network.system import layout_of
from patterncraft.network.topology.hexagonal import CORNERS_DEG
from patterncraft.network.topology.layout import unit_vector
from patterncraft.network.topology.site_list import SiteListLayout
from patterncraft.study.config.plan import ScenarioPlan
from patterncraft.study.results.record import Network, Sector


def describe_network(planned: ScenarioPlan) -> Network:
    scenario, system = planned.scenario, planned.systems[0]
    layout, unused = layout_of(scenario, False), scenario.unused_keys()
    shape: dict[str, object]
    if isinstance(layout, SiteListLayout) and scenario.sector_list:
        shape = {
            "sectors": [Sector(**each._asdict()) for each in scenario.sector_list.sectors],
            "hull_m": layout.area.corners_m.round(2).tolist(),
            "counted_outline_m": layout.area.counted_corners_m.round(2).tolist(),
        }
    else:
        arrays = scenario.sectors_per_site
        facing_deg = (layout.array_boresight_deg[:arrays] + scenario.boresight_offset_deg) % 360
        where = unit_vector(CORNERS_DEG) if scenario.layout == "paper" else np.zeros((arrays, 2))
        shape = {"cell_arrays": np.column_stack([where, facing_deg]).round(6).tolist()}
    return Network.model_validate(
        shape
        | {
            "keys_used": [key for key in SCENARIO_KEYS if key not in unused],
            "gain": planned.gain,
            "sites": len(layout.site_positions_m),
            "arrays": layout.arrays,
            "users": layout.users,
            "counted_users": layout.counted_users,
            "streams_per_array": system.streams_per_array if system.has_handover else None,
        }
    )
