import pytest

from done_cpta_ros.dispatch.reports.robot_state import first_few


@pytest.mark.parametrize(
    ("parts", "sentence"), [("", ""), ("abc", "a, b, c"), ("abcde", "a, b, c, and 2 more")]
)
def test_a_sentence_names_three_and_counts_the_rest(parts, sentence):
    assert first_few(parts, len(parts)) == sentence
