"""Damaged files raise our own error or load; files that are cut short never load as if whole."""

import contextlib
import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from patterncraft import PatterncraftError
from patterncraft.formats import native
from patterncraft.formats.spec.resolve import load_pattern
from patterncraft.formats.text import decoding
from tests.formats import lopsided
from tests.formats.measured import test_tables
from tests.formats.vna.test_touchstone import write_sweep


def workbook():
    book = openpyxl.Workbook()
    for line in test_tables.PLAIN.splitlines():
        book.active.append(line.split(","))
    book.save(stored := io.BytesIO())
    return stored.getvalue()


SELF_CHECKING = {
    "a.msi": lopsided.msi().encode(),
    "a.adf": lopsided.adf().encode(),
    "a.json": lopsided.basta(step_deg=30).encode(),
    "atoll.txt": lopsided.atoll().encode(),
    "a.pat": lopsided.edx().encode(),
    "a.ant": lopsided.radio_mobile().encode(),
    "a.az": lopsided.splat_az().encode(),
    "b.el": lopsided.splat_el().encode(),
    "own.csv": native.write(load_pattern("ideal:back_gain=0.1")),
    "a.csv.gz": gzip.compress(test_tables.PLAIN.encode()),
    "a.xlsx": workbook(),
}
TABLES = {
    "plain.csv": test_tables.PLAIN,
    "polarisations.csv": test_tables.ONE_CUT["two polarisations"],
    "rows.csv": test_tables.FREQUENCIES["rows"],
    "long.csv": test_tables.FREQUENCIES["long"],
    "stacked.csv": test_tables.TWO_CUTS["stacked"],
    "sphere.csv": lopsided.long_sphere(30),
    "matrix.csv": lopsided.matrix(step_deg=30),
}
FILES = SELF_CHECKING | {name: text.encode() for name, text in TABLES.items()}
JUNK = [
    b"",
    b"\n",
    b",",
    b" ",
    b'"',
    b"-",
    b"x",
    b"0",
    b"\x00",
    b"\xff",
    b"nan",
    b"inf",
    b"e308",
    b"9" * 12,
]
EDITS = st.lists(
    st.tuples(
        st.one_of(st.integers(0, 150), st.integers(0, 10**6)),
        st.sampled_from([0, 1, 2, 7, 60, 10**6]),
        st.sampled_from(JUNK),
    ),
    min_size=1,
    max_size=3,
)
QUICK = settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])


def damaged(content, edits):
    for place, length, junk in edits:
        place %= len(content) + 1
        content = content[:place] + junk + content[place + length :]
    return content


@pytest.mark.parametrize("file", FILES)
@QUICK
@given(edits=EDITS)
def test_damage_raises_only_our_error(load, file, edits):
    try:
        pattern = load(damaged(FILES[file], edits), file)
    except PatterncraftError as error:
        message = str(error)
    else:
        gain = pattern.azimuth_gain(lopsided.PROBES_DEG)
        assert not ((gain < 0) | np.isinf(gain)).any()
        return
    assert file in message


@QUICK
@given(edits=EDITS)
def test_damage_to_a_sweep_raises_only_our_error(tmp_path, edits):
    write_sweep(tmp_path, angles=[0, 90, 180, 270], points=3)
    victim = tmp_path / "horn_90deg.s2p"
    victim.write_bytes(damaged(victim.read_bytes(), edits))
    with contextlib.suppress(PatterncraftError):
        assert load_pattern(tmp_path).info.format == "touchstone"


@pytest.mark.parametrize("file", SELF_CHECKING)
def test_a_file_that_is_cut_short_is_refused(load, file):
    content = SELF_CHECKING[file]
    for share in (0.07, 0.21, 0.39, 0.62, 0.85, 0.97):
        with pytest.raises(PatterncraftError, match="cut short"):
            load(content[: int(share * len(content))], file)


def test_a_table_that_is_cut_short_has_a_hole(load):
    assert np.isnan(load(test_tables.PLAIN.partition("\n250,")[0], aim=False).gain(300))


def test_the_size_limit_holds_after_decompression(load, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_BYTES", 20_000)
    big = b"0,0\n" * 10_000
    with zipfile.ZipFile(archive := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/workbook.xml", big)
    for content in (big, gzip.compress(big), archive.getvalue()):
        with pytest.raises(PatterncraftError, match="more than the limit"):
            load(content)
