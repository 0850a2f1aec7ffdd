"""The closed-form SINR against a simulation of fading, pilots, estimation and precoding."""

import numpy as np
import pytest
from scipy.linalg import toeplitz

from patterncraft.antenna.models import Isotropic, ParabolicElement
from patterncraft.antenna.transforms import turned
from patterncraft.network.downlink import solve_downlink
from patterncraft.network.drops import draw_drops
from patterncraft.network.links import link_source
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System

# Few antennas and a weak pilot, so that every term of the formula matters.
SCENARIO = Scenario(
    rings=1, users_per_cell=2, antennas_per_array=6, cell_radius_m=400, ue_power_dbm=15
)
FADINGS = 4000


def simulated_sinr(system, links, turn, eta, rng):
    """Measure the use-and-then-forget SINR of a turn's users, knowing nothing of the theorems."""
    placed = np.unique(turn.user[turn.user >= 0])
    pilot, place = np.transpose([np.argwhere(turn.user == user)[0] for user in placed])
    arrays, eta = turn.arrays[pilot, place], eta[pilot, place]
    link_gain, users = links.gain[:, placed], len(placed)
    physical = (
        system.layout.array_site if system.setting == "compomn" else np.arange(len(link_gain))
    )

    def fading(*shape):
        return (rng.standard_normal((*shape, 2)) * np.sqrt(0.5)).view(complex)[..., 0]

    heard = np.zeros((FADINGS, users, users), complex)  # by a user, of a user's symbol
    for panel in np.unique(physical):
        members = np.flatnonzero(physical == panel)
        antennas = system.antennas[members[0]]
        streams = [(u, eta[u, a]) for u, a in np.argwhere(np.isin(arrays, members) & (eta > 0))]
        if not streams:
            continue
        gain = link_gain[members[0]]
        channel = fading(FADINGS, antennas, users) * np.sqrt(gain)
        if links.correlation is not None:
            channel = correlated(channel, links.correlation[members[0], placed])
        used = sorted({pilot[user] for user, _ in streams})
        sends = (pilot[:, None] == used).astype(float)
        received = np.sqrt(system.pilot_snr) * channel @ sends + fading(
            FADINGS, antennas, len(used)
        )
        direction = received / np.sqrt(1 + system.pilot_snr * gain @ sends)
        if system.precoder == "mr":
            beams = direction.conj() / np.sqrt(antennas)
        else:
            gram = direction.swapaxes(1, 2) @ direction.conj()
            beams = np.sqrt(antennas - len(used)) * direction.conj() @ np.linalg.inv(gram)
        response = channel.swapaxes(1, 2) @ beams
        for user, share in streams:
            heard[:, :, user] += (
                np.sqrt(system.downlink_snr * share) * response[:, :, used.index(pilot[user])]
            )
    signal = np.abs(np.diagonal(heard.mean(axis=0))) ** 2
    return signal / ((np.abs(heard) ** 2).mean(axis=0).sum(axis=1) - signal + 1)


def correlated(channel, lags):
    """Give independent antennas the correlation between columns, R[m, n] = c(m - n)."""
    values, vectors = np.linalg.eigh([toeplitz(each) for each in lags])
    root = vectors * np.sqrt(values.clip(0))[:, None]
    by_column = channel.reshape(len(channel), -1, lags.shape[1], len(lags))
    return np.einsum("umn,frnu->frmu", root, by_column).reshape(channel.shape)


def simulated_over_formula(system, pattern):
    links = link_source(system, pattern)(draw_drops(system.scenario, system.layout, 5, [0]))
    found = solve_downlink(system, links, Solver())
    turn, eta = found.schedule.turns[0], found.allocations[0].eta
    sinr = simulated_sinr(system, links, turn, eta, np.random.default_rng(1))
    return sinr / found.received.sinr[np.unique(turn.user[turn.user >= 0])]


@pytest.mark.parametrize("precoder", ["mr", "zf"])
@pytest.mark.parametrize(
    ("setting", "pilot_reuse"),
    [("omni", 1), ("secmd", 3), ("secmp", 1), ("compsec", 1), ("compsec", 3), ("compomn", 3)],
)
def test_theorems_agree_with_a_simulated_channel(setting, precoder, pilot_reuse):
    system = System(SCENARIO, setting, precoder, "cpa-pmf", pilot_reuse)
    ratio = simulated_over_formula(
        system, Isotropic() if system.rules.isotropic else ParabolicElement()
    )
    assert ratio.mean() == pytest.approx(1, abs=0.015)
    assert np.abs(ratio - 1).max() < 0.08


@pytest.mark.parametrize(
    ("setting", "precoder", "columns", "spread_deg"),
    [
        ("secmp", "mr", 4, 0),
        ("secmp", "mr", 8, 12),
        ("compsec", "mr", 4, 25),
        ("compsec", "zf", 1, 0),
    ],
)
def test_handover_and_correlated_columns_agree_with_a_simulated_channel(
    setting, precoder, columns, spread_deg, monkeypatch
):
    values = {"layout": "hexagonal", "attachment": "strongest", "sectors_per_site": 2}
    values |= {"antennas_per_array": 8, "streams_per_array": 2, "users_per_cell": 3}
    values |= {"array_columns": columns, "azimuth_spread_deg": spread_deg, "bs_power_dbm": 45}
    monkeypatch.setitem(globals(), "FADINGS", 16_000)
    system = System(Scenario(**dict(SCENARIO) | values), setting, precoder, "upa", 1)
    ratio = simulated_over_formula(system, turned(ParabolicElement(), 15))
    assert ratio.mean() == pytest.approx(1, abs=0.015)
    assert np.abs(ratio - 1).max() < 0.08
