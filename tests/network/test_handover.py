"""Attachment to the strongest server, places and turns, against an independent implementation."""

import json
from pathlib import Path

import numpy as np
import pytest

from patterncraft.network.downlink import Links, solve_downlink
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import Scenario
from patterncraft.network.scheduling import schedule_users
from patterncraft.network.system import System
from patterncraft.network.topology.sectors import Sector, SectorList

GOLDEN = json.loads((Path(__file__).parents[1] / "data" / "golden_handover.json").read_bytes())
# The two far corners of this rhombus share a pilot group, as the golden cells 0 and 3 do.
SITES_M = [(0, 0), (866, 500), (866, -500), (1732, 0)]


def golden_system(case):
    sectors = SectorList(
        Sector(str(place), *site_m, 30.0, 120.0 * n)
        for place, site_m in enumerate(SITES_M)
        for n in range(3)
    )
    columns = case.get("array_columns", 1)
    scenario = Scenario(
        **GOLDEN["scenario"], sector_list=sectors, border_m=0, array_columns=columns
    )
    return System(scenario, case["setting"], case["precoder"], case["power"], case["pilot_reuse"])


@pytest.mark.parametrize(
    "case",
    GOLDEN["cases"],
    ids=lambda case: "-".join(str(v) for v in case.values() if not isinstance(v, list)),
)
def test_reference_gives_the_golden_servers_sinr_and_rates(case):
    system = golden_system(case)
    ours, theirs = system.layout.pilot_reuse_group, np.array(GOLDEN["cell_pilot_group_reuse3"])
    assert ((ours[:, None] == ours) == (theirs[:, None] == theirs)).all()
    sine = np.sin(np.radians(GOLDEN["link_azimuth_deg"]))[..., None]
    links = Links(
        gain=10 ** (np.array(GOLDEN["link_gain_db"]) / 10),
        queue=np.array(GOLDEN["queue"]),
        correlation=np.exp(1j * np.pi * sine * range(system.columns))
        if system.columns > 1
        else None,
    )
    found = solve_downlink(system, links, Solver())
    assert found.schedule.server.tolist() == case["server"]
    np.testing.assert_allclose(found.received.sinr, case["sinr"], rtol=1e-5)
    np.testing.assert_allclose(found.rate_mbps, case["rate_mbps"], rtol=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_every_served_user_has_one_first_turn_and_no_server_reuses_a_pilot(seed):
    rng = np.random.default_rng(seed)
    streams, sectors = int(rng.integers(1, 4)), int(rng.integers(1, 7))
    scenario = Scenario(
        layout="hexagonal", rings=1, sectors_per_site=sectors, streams_per_array=streams
    )
    system = System(scenario, ["secmp", "compsec"][seed % 2], pilot_reuse=[1, 3][seed % 3 > 0])
    servers = len(system.places_of_server)
    server = rng.integers(-1, servers, 60)
    schedule = schedule_users(system, server, rng.permutation(60))
    firsts = np.concatenate([turn.user[turn.is_first] for turn in schedule.turns])
    assert sorted(firsts) == np.flatnonzero(server >= 0).tolist()
    in_use = np.minimum(
        np.bincount(server[server >= 0], minlength=servers), system.places_of_server
    )
    for turn in schedule.turns:
        placed = turn.user[turn.user >= 0]
        assert len(set(placed)) == len(placed) == in_use.sum()
        for users in turn.user:
            assert len(set(server[users[users >= 0]])) == (users >= 0).sum()
    time_used = np.bincount(server[firsts], schedule.airtime_share[firsts], servers)
    np.testing.assert_allclose(time_used, in_use)
