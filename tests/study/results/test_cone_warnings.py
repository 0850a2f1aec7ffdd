import pytest

import patterncraft as pc
from tests.study.test_rank import SMALL, said

CONE = "cone:feed=dipole,band_mhz=1800:2000:200,height_mm=0,ground_radius_mm=55.23"


@pytest.mark.parametrize(
    ("columns", "spacing", "is_wide"), [(4, 0.69, 1), (4, 0.71, 0), (1, 0.5, 0)]
)
def test_a_cone_wider_than_the_column_spacing_is_named(columns, spacing, is_wide):
    """It is 0.7 wavelengths wide at 1900 MHz."""
    array = {"array_columns": columns, "column_spacing_wavelengths": spacing}
    result = pc.rank([CONE, "irp"], drops=2, **SMALL, **array)
    assert ("the cone is 0.70 wavelengths wide" in said(result)) == is_wide
    assert not any("not a built antenna" in note for note in result.to_dict()["notes"])
