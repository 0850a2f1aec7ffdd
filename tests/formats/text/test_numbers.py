import pytest

from patterncraft.formats.text.numbers import parse_number, split_numbers


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        ("\u22123,25", None, -3.25),
        (' "1.5D+002" ', None, 150),
        ("1,234.5", None, 1234.5),
        ("1.234,5", None, 1234.5),
        ("2\u202f400\u202f000", None, 2.4e6),
        ("1'900", None, 1900),
        ("1,900", ".", 1900),
        ("1.900", ",", 1900),
        ("1,900", ",", 1.9),
        ("0,125", ".", 0.125),
        ("01.07.2010", None, None),
        ("1_000", None, None),
        ("nan", None, None),
    ],
)
def test_parse_number(text, decimal, number):
    assert parse_number(text, decimal) == number


@pytest.mark.parametrize(
    "line", ["10 2,5", "10;2,5", "10,2.5", "10, 2.5,", '"10","2,5"', '10,"2,5"']
)
def test_split_numbers(line):
    assert split_numbers(line, 2) == [10, 2.5]


@pytest.mark.parametrize("line", ["10 2,5", "10;2,5"])
def test_a_decimal_comma_is_not_split_to_make_up_a_count(line):
    assert split_numbers(line, 3) is None
