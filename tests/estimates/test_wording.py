import pytest

from estimates import wording


@pytest.mark.parametrize(
    ("number", "text"),
    [(21437.18, "21,400"), (97.6, "98"), (999.7, "1,000"), (52687839, "52.7 million"), (None, "–")],
)
def test_fish_are_rounded_to_what_an_estimate_can_bear(number, text):
    assert wording.fish(number) == text


def test_a_chance_is_never_certain():
    assert [wording.chance(p) for p in (0, 0.5, 1)] == ["under 1%", "50%", "over 99%"]


def test_an_unbounded_range_says_so():
    assert wording.fish_range(1234, None) == "1,230 or more"
