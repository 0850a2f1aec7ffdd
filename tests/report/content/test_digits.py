import pytest
from hypothesis import given
from hypothesis import strategies as st

from patterncraft.report.content import digits


@pytest.mark.parametrize(
    ("value", "bounds", "text"),
    [
        (1.3824, (1.3281, 1.4302), "1.38 (1.33 to 1.43)"),
        (1.3824, (1.3601, 1.4092), "1.382 (1.360 to 1.409)"),
        (1100.05, (812.3, 1523.9), "1100 (810 to 1500)"),
        (0.000712, (0.00061, 0.00083), "0.00071 (0.00061 to 0.00083)"),
        (12.34567, (12.34566, 12.34568), "12.35 (12.35 to 12.35)"),
        (0.12, (0.0004, 0.24), "0.12 (0.00040 to 0.24)"),
        (1.43e-7, (3.3e-8, 2.5e-7), "1.4e-07 (3.3e-08 to 2.5e-07)"),
        (0.0, (0.0, 0.0), "0 (0 to 0)"),
        (1100.05, None, "1100"),
        (None, None, ""),
    ],
)
def test_digits_follow_the_interval(value, bounds, text):
    assert str(digits.estimate(value, bounds)) == text


@pytest.mark.parametrize(
    ("ratio", "bounds", "text"),
    [
        (1.1234, (1.0812, 1.1651), "+12% (+8% to +17%)"),
        (0.9871, (0.9701, 1.0032), "-1.3% (-3.0% to +0.3%)"),
        (1.0, (1.0, 1.0), "+0% (+0% to +0%)"),
        (17.77, (15.2, 21.3), f"18{digits.TIMES} (15{digits.TIMES} to 21{digits.TIMES})"),
    ],
)
def test_a_gain_is_a_percentage_unless_it_is_large(ratio, bounds, text):
    assert str(digits.change(ratio, bounds)) == text


@given(st.floats(2e-4, 1e6), st.floats(1e-3, 0.9))
def test_rounding_moves_a_value_by_a_small_part_of_its_interval(value, share):
    rounded = digits.estimate(value, (value * (1 - share), value * (1 + share)))
    assert abs(float(rounded.value) - value) <= 0.51 * share * value
    assert len(rounded.value.partition("e")[0].replace(".", "").strip("0")) <= 4
