import numpy as np
import pytest
from scipy import stats

from estimates.core import consistency, selectivity
from estimates.core.consistency import Comparison
from estimates.core.selectivity import Selectivity


def test_marked_fractions_of_unuk_1997():
    test = consistency.equal_marked_fractions(np.array([305, 230, 226]), np.array([32, 13, 33]))
    assert (round(test.statistic, 2), test.df, round(test.p, 3)) == (9.96, 2, 0.007)


def test_release_tests_agree_with_scipy_without_a_continuity_correction():
    marked, recaptures = np.array([100, 200]), np.array([[10, 8], [8, 7]])
    for test, table in [
        (consistency.equal_recovery(marked, recaptures), [[18, 82], [15, 185]]),
        (consistency.complete_mixing(marked, recaptures), [[10, 8, 82], [8, 7, 185]]),
    ]:
        assert test.p == pytest.approx(stats.chi2_contingency(table, correction=False).pvalue)


def test_a_table_with_nothing_to_compare_gives_no_test():
    assert consistency.chi_square([[0, 0], [5, 9]]) is None
    assert consistency.pooling_stands([None, None]) is None


def test_one_passed_test_lets_pooling_stand():
    passed, failed = Comparison(1, 1, 0.3), Comparison(9, 1, 0.003)
    assert consistency.pooling_stands([failed, None, passed])
    assert consistency.pooling_stands([failed, None]) is False


def test_unreported_tags_show_in_the_uninspected_catch():
    assert consistency.tags_all_reported(4000, 100, 1000, 25).p == pytest.approx(1)
    assert not consistency.tags_all_reported(4000, 45, 1000, 25).passes


def test_periods_hold_equal_releases_and_split_no_day():
    days = np.arange(10, 19)
    assert list(consistency.equal_periods(days, np.ones(9))) == [10, 13, 16]
    assert list(consistency.equal_periods(days, np.array([7, 4, 3, 1, 1, 1, 1, 1, 2]))) == [
        10,
        11,
        13,
    ]


@pytest.mark.parametrize(
    ("p_values", "sizes", "first", "second"),
    [
        ((0.5, 0.5, 0.5), (300, 300, 80), False, False),
        ((0.01, 0.5, 0.01), (300, 300, 80), False, True),
        ((0.5, 0.01, 0.01), (300, 300, 80), True, False),
        ((0.01, 0.01, 0.5), (300, 300, 80), True, True),
        ((0.15, 0.5, 0.01), (300, 300, 80), False, False),
        ((0.15, 0.5, 0.01), (300, 300, 20), False, True),
        ((0.15, 0.15, 0.01), (300, 80, 40), True, False),
        ((0.15, 0.15, 0.5), (300, 300, 20), False, False),
    ],
)
def test_which_event_is_selective(p_values, sizes, first, second):
    found = Selectivity(*(Comparison(0, None, p) for p in p_values), *sizes)
    assert (found.first_selective, found.second_selective) == (first, second)


def test_a_second_event_that_favours_long_fish_is_found():
    rng = np.random.default_rng(1)
    marked, others = rng.normal(750, 90, (2, 1500))
    recaptured, unmarked = (
        fish[rng.random(1500) < (fish - 500) / 900] for fish in (marked, others)
    )
    found = selectivity.by_length(marked, np.r_[recaptured, unmarked], recaptured)
    assert (found.first_selective, found.second_selective) == (False, True)


def test_tests_that_lack_a_sample_say_nothing():
    found = selectivity.by_sex(["F", "M"] * 50, [], ["F", "M"] * 9)
    assert (found.first_selective, found.second_selective) == (None, False)
