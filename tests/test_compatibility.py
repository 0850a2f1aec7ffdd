"""What users stored with a release opens whole. The samples are never regenerated."""

import json
import shutil
from pathlib import Path

import pytest

import patterncraft as pc

STORED = Path(__file__).parent / "data" / "stored"
RESULTS = pytest.mark.parametrize("folder", sorted(STORED.glob("result-*")), ids=lambda p: p.name)


def assert_holds(new, old):
    """Later releases may add keys, but may lose nothing."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert_holds(new[key], value)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair)
    else:
        assert new == old


def assert_same_rates(result, stored):
    assert result.table["design"].tolist() == stored.table["design"].tolist()
    for column in ("likely_rate_mbps", "median_rate_mbps"):
        assert result.table[column].tolist() == pytest.approx(stored.table[column].tolist(), 2e-3)


@RESULTS
def test_a_stored_result_opens_whole_and_draws(folder, tmp_path):
    # Paths are stored relative to a result, so it is saved again beside a copy of itself.
    folder, again = Path(shutil.copytree(folder, tmp_path / "old")), tmp_path / "new"
    report = pc.load_result(folder).save(again)
    old, new = (json.loads((each / "result.json").read_bytes()) for each in (folder, again))
    assert_holds(new, old)
    assert old["verdicts"][0]["winner"] in report.read_text(encoding="utf-8")


@RESULTS
def test_a_stored_study_gives_the_stored_numbers(folder):
    assert_same_rates(pc.run(folder), pc.load_result(folder))


@pytest.mark.parametrize("release", ["v1", "1.1"])
def test_a_typed_study_gives_the_stored_numbers(release):
    stored = pc.load_result(STORED / f"result-{release}-rank")
    assert_same_rates(pc.run(STORED / f"study-{release}.yaml"), stored)


def test_a_newer_or_damaged_result_is_refused(tmp_path):
    path = Path(shutil.copy(STORED / "result-v1-rank" / "result.json", tmp_path))
    text = path.read_text(encoding="utf-8")
    for changed, message in [
        (text.replace('"schema_version":1', '"schema_version":2'), "Upgrade"),
        (text[:-100], "cut short"),
        (text.replace('"verdicts"', '"other"'), "not a whole result"),
        (text.replace('"attachments":{}', '"attachments":{"../x.csv":""}'), "not a whole result"),
    ]:
        path.write_text(changed, encoding="utf-8")
        with pytest.raises(pc.PatterncraftError, match=message):
            pc.load_result(tmp_path)
