import os
import zipfile

import pytest

import patterncraft as pc
from patterncraft.report.content.file_names import without_folders


@pytest.mark.parametrize(
    "folder", ["/home/ann/my panels/", "C:\\Users\\Ann B\\", "\\\\nas\\rf lab\\", "../secret/"]
)
def test_a_folder_goes_from_specs_and_remarks_as_written_on_any_system(results, folder):
    record = results("isotropic")._record
    design = record.designs[0].model_copy(update={"spec": f"{folder}a.msi:tilt=2"})
    remarks = [f"Skipped {folder}b.msi, line 3: 1/2 of 5 Mbit/s.", "See /var/other/c.s2p and/or 2."]
    record = without_folders(record.model_copy(update={"designs": [design], "warnings": remarks}))
    assert record.designs[0].spec == "a.msi:tilt=2"
    assert record.warnings == ["Skipped b.msi, line 3: 1/2 of 5 Mbit/s.", "See c.s2p and/or 2."]


def test_no_report_names_a_folder_and_a_name_that_is_not_utf_8_is_spelt_out(tmp_path):
    folder = tmp_path / "private plans" / "panels"
    folder.mkdir(parents=True)
    rows = [f"{angle},{-abs(angle) / 9}" for angle in range(-180, 180, 5)]
    try:
        path = folder / os.fsdecode(b"caf\xe9.csv")
        path.write_text("\n".join(["angle (deg),gain (dB)", *rows]))
    except (OSError, UnicodeError):
        pytest.skip("this file system takes only Unicode names")
    (folder / "notes.pdf").touch()
    result = pc.rank(folder, rings=1, drops=2, out=tmp_path / "out", formats="xlsx")
    assert any("private plans" in text for text in result.warnings)
    with zipfile.ZipFile(tmp_path / "out" / "report.xlsx") as book:
        texts = [book.read("xl/sharedStrings.xml")]
    texts += [(tmp_path / "out" / name).read_bytes() for name in ("report.html", "designs.csv")]
    assert all(rb"caf\xe9" in text and b"plans" not in text for text in texts)
    assert pc.load_result(tmp_path / "out").table.equals(result.table)
