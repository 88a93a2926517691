import pytest

from recruitment_core.common import wording


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (46441, "46,400"),
        (0.00914835, "0.00915"),
        (-0.77, "−0.770"),
        (999.7, "1,000"),
        (9.996, "10.0"),
        (0, "0"),
        (2.5e-9, "2.50e−09"),
    ],
)
def test_numbers_have_three_significant_digits(value, text):
    assert wording.number(value) == text


def test_years_are_grouped_into_runs():
    assert wording.spans([1980, 1967, 1970, 1971, 1972]) == "1967, 1970–1972 and 1980"


def test_only_ordinary_words_lose_their_capital():
    names = ["Summer warmth", "PDO", "May temperature", "May–June level", "Ice on Lake Huron", "Age-3 recruits"]
    assert [wording.mid_sentence(name) for name in names] == ["summer warmth", *names[1:5], "age-3 recruits"]
