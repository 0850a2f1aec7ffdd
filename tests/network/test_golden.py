import numpy as np
import pytest

from patterncraft.network.scenario import Scenario
from patterncraft.network.topology.hexagonal import hexagonal_layout
from tests.network.golden import GOLDEN, case_id, cases, reference, set_up

CLOSED_FORM = cases("upa", "cpa-pmf", "dpa-pmf")


def test_layout_is_the_golden_one():
    layout = hexagonal_layout(Scenario(cell_radius_m=700.0))
    np.testing.assert_allclose(layout.cell_centres_m, GOLDEN["cell_centres_m"], atol=1e-6)
    np.testing.assert_allclose(layout.wrap_offsets_m, GOLDEN["wrap_offsets_m"], atol=1e-6)
    assert layout.array_site.tolist() == GOLDEN["array_site"]
    assert layout.pilot_reuse_group.tolist() == GOLDEN["cell_pilot_group_reuse3"]


@pytest.mark.parametrize("case", CLOSED_FORM, ids=case_id)
def test_reference_gives_the_golden_sinr(case):
    system, drops, pattern = set_up(case)
    downlink = reference(system, drops, pattern)
    np.testing.assert_allclose(downlink.received.sinr.ravel(), case["sinr"], rtol=1e-5)
