import pytest

from done_cpta_ros.errors import InputError
from done_cpta_ros.formats.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("010", 10),
        ("1e3", 1000),
        ("-,5", -0.5),
        ("\u22122,25", -2.25),
        ("0,125", 0.125),
        ("1.250", 1.25),
        ("1,250.5", 1250.5),
        ("1.250,5", 1250.5),
        ("1\u00a0250,5", 1250.5),
        ("1,250,000", 1_250_000),
    ],
)
def test_a_number_that_leaves_no_doubt_is_read(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1,2,3", "1 2", "0x10", "3 kg"])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@pytest.mark.parametrize(("text", "decimal"), [("1,250", "."), ("1.250", ","), ("1.250", "")])
def test_a_possible_thousand_is_never_guessed(text, decimal):
    with pytest.raises(InputError, match=r"ambiguous; write 1\.2500 or 1250"):
        parse_number(text, decimal)
