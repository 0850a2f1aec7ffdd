import tracemalloc

import pytest

from patterncraft.antenna.models import ParabolicElement
from patterncraft.network.kernels.gain_table import tabulate_design
from patterncraft.network.kernels.system_arrays import system_arrays
from patterncraft.network.power_control.solver import Solver
from patterncraft.network.presets import PRESETS
from patterncraft.network.scenario import Scenario
from patterncraft.network.system import System
from patterncraft.study.montecarlo.batch import Job, simulate_batch
from patterncraft.study.montecarlo.memory import _simulating_bytes

MANY_STREAMS = {"sectors_per_site": 12, "streams_per_array": 130, "coherence_samples": 5000}


@pytest.mark.parametrize(
    ("values", "setting", "drops"),
    [
        (PRESETS["macro-urban"].values, "secmp", 64),
        (MANY_STREAMS | {"layout": "hexagonal", "rings": 3}, "compsec", 1),
    ],
    ids=["a full batch", "many streams"],
)
def test_the_estimate_covers_what_a_batch_allocates(values, setting, drops):
    system = System(Scenario(**values), setting, power="upa")
    job = Job([system], [tabulate_design(system, ParabolicElement())], Solver(), 0, range(drops))
    simulate_batch(job, range(1))  # so that compiling is not counted
    system_arrays.cache_clear()
    tracemalloc.start()
    try:
        simulate_batch(job, job.drops)
        _, peak_bytes = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak_bytes < _simulating_bytes(system) < 3 * peak_bytes
