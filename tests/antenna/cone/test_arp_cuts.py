import numpy as np
import pytest

from patterncraft.antenna.analysis.metrics import measure
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.units import to_db
from scripts.make_arp_cuts import write_cuts


@pytest.mark.parametrize(("number", "width_deg"), list(enumerate([74, 96, 110, 75, 100, 151], 1)))
def test_a_bundled_cut_has_the_papers_width_and_says_what_it_is(number, width_deg):
    cut = load_pattern(f"arp-{number}")
    assert measure(cut).beamwidth_deg == pytest.approx(width_deg, abs=0.5)
    assert cut.info.is_reconstruction
    assert "not a measurement" in cut.info.assumptions[0]
    assert (cut.info.frequency_mhz, cut.info.level, cut.info.turn_deg) == (None, "relative", 0)


def test_the_script_reproduces_the_bundled_cuts(tmp_path):
    write_cuts(tmp_path)
    azimuth_deg = np.arange(-180.0, 180.0)
    for number in range(1, 7):
        fresh, kept = load_pattern(tmp_path / f"arp-{number}.csv"), load_pattern(f"arp-{number}")
        change_db = to_db(fresh.azimuth_gain(azimuth_deg) / kept.azimuth_gain(azimuth_deg))
        assert abs(change_db).max() < 0.01
        assert (fresh.name, fresh.info.assumptions) == (kept.name, kept.info.assumptions)
