from collections import Counter

from patterncraft import SampledPattern
from tests.formats.measured.generator import is_right, make_case, outcome

RARE = (4841, 5162, 10425, 10997, 15174, 15910)
"""Seeds whose kinds of file the first 300 do not hold."""


def test_each_random_file_reads_rightly_at_once_or_by_the_offered_spec(tmp_path):
    outcomes = {seed: outcome(seed, tmp_path) for seed in [*range(300), *RARE]}
    faults = {seed: o[::2] for seed, o in outcomes.items() if o[0] not in ("read", "asked")}
    assert not faults
    # Asking too often is a fault too.
    whole = Counter(verdict for verdict, case, _ in outcomes.values() if not case.needs_option)
    assert whole["read"] > 0.8 * whole.total()


def test_the_comparison_sees_a_mirror_and_a_wrong_gain():
    case = next(case for case in map(make_case, range(99)) if case.layout == "one_cut")
    angle_deg = case.probes_deg
    level_db = case.antenna.across_db(angle_deg)
    assert is_right(case, SampledPattern(angle_deg, level_db))
    assert not is_right(case, SampledPattern(-angle_deg, level_db))
    assert not is_right(case, SampledPattern(angle_deg, level_db, level="gain"))
