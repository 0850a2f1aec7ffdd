"""The closed-form SINR against a simulation of fading, pilots, estimation and precoding."""

import numpy as np
import pytest

from patterncraft.antenna.models import Isotropic, ParabolicElement
from patterncraft.network.drops import draw_drops
from patterncraft.network.power_control.allocation import solve_downlink
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System

# Few antennas and a weak pilot, so that every term of the formula matters.
SCENARIO = Scenario(
    rings=1, users_per_cell=2, antennas_per_array=6, cell_radius_m=400, ue_power_dbm=15
)
FADINGS = 4000


def simulated_sinr(system, link_gain, eta, rng):
    """Measure the use-and-then-forget SINR, knowing nothing of the theorems."""
    users_per_cell, antennas = system.scenario.users_per_cell, system.antennas
    arrays, users = link_gain.shape
    eta = eta.reshape(arrays, users_per_cell)
    pilot = np.repeat(system.pilot_group * users_per_cell, users_per_cell)
    pilot += np.arange(users) % users_per_cell
    physical = system.layout.array_site if system.setting == "compomn" else np.arange(arrays)

    def fading(*shape):
        return (rng.standard_normal((*shape, 2)) * np.sqrt(0.5)).view(complex)[..., 0]

    heard = np.zeros((FADINGS, users, users), complex)  # by a user, of a user's symbol
    for panel in np.unique(physical):
        members = np.flatnonzero(physical == panel)
        streams = [
            (t // system.rules.arrays_per_cell * users_per_cell + k, eta[t, k])
            for t in members
            for k in np.flatnonzero(eta[t])
        ]
        if not streams:
            continue
        gain = link_gain[members[0]]
        channel = fading(FADINGS, antennas, users) * np.sqrt(gain)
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


@pytest.mark.parametrize("precoder", ["mr", "zf"])
@pytest.mark.parametrize(
    ("setting", "pilot_reuse"),
    [("omni", 1), ("secmd", 3), ("secmp", 1), ("compsec", 1), ("compsec", 3), ("compomn", 3)],
)
def test_theorems_agree_with_a_simulated_channel(setting, precoder, pilot_reuse):
    system = System(SCENARIO, setting, precoder, "cpa-pmf", pilot_reuse)
    drops = draw_drops(SCENARIO, system.layout, 5, [0])
    pattern = Isotropic() if system.rules.isotropic else ParabolicElement()
    link_gain = drops.link_gain(pattern, 0)
    allocation, received = solve_downlink(system, link_gain, drops.sector[0], Solver())

    ratio = simulated_sinr(system, link_gain, allocation.eta, np.random.default_rng(1))
    ratio /= received.sinr.ravel()
    assert ratio.mean() == pytest.approx(1, abs=0.015)
    assert np.abs(ratio - 1).max() < 0.08
