import numpy as np
import pytest
from scipy.stats import linregress

from estimates.core.survey_index import (
    calibrate,
    expanded_from_index,
    imputation_error,
    impute,
    proportionality,
)

NAN = np.nan


def test_a_filled_cell_is_its_row_total_times_its_column_total_over_the_grand_total():
    table = np.array([[10, 25, NAN], [NAN, 44, 70], [31, NAN, 88], [5, 9, 0]])
    filled, missing = impute(table), np.isnan(table)
    margins = np.outer(filled.sum(axis=1), filled.sum(axis=0)) / filled.sum()
    assert filled[missing] == pytest.approx(margins[missing])
    assert (filled[~missing] == table[~missing]).all()


@pytest.mark.parametrize(
    "table",
    [
        [[5, 7], [NAN, NAN]],  # a year with no survey
        [[5, NAN], [NAN, 7]],  # periods never surveyed in the same year
        [[0, 7], [3, NAN]],  # the only ratio on record is 7 to 0
    ],
)
def test_a_cell_that_the_counts_do_not_determine_stays_unknown(table):
    assert np.isnan(impute(np.array(table))[1]).any()


def test_a_year_in_which_none_were_seen_is_filled_with_none():
    assert impute(np.array([[4, 8], [0, NAN]]))[1, 1] == 0


def test_one_calibration_year_gives_a_factor_and_no_interval():
    """Unuk River 1997 (Jones and others 1998): 636 seen of 2,970, printed as 21%."""
    calibration = calibrate(np.array([636.0]), np.array([2970.0]))
    assert round(100 / calibration.factor) == 21
    assert calibration.escapement_interval(711, 0.95) is None


def test_the_interval_holds_a_new_years_escapement():
    rng = np.random.default_rng(1)
    covered = []
    for _ in range(1500):
        escapement = rng.lognormal(9, 0.6, 6)
        index = escapement * rng.lognormal(-1, 0.3, 6)
        lower, upper = calibrate(index[1:], escapement[1:]).escapement_interval(index[0], 0.95)
        covered.append(lower <= escapement[0] <= upper)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.015)


def test_proportionality_is_the_t_test_of_a_flat_log_ratio():
    index, escapement = np.array([[100, 220, 480, 900, 1500], [310, 500, 1300, 1700, 2600.0]])
    test = proportionality(index, escapement)
    line = linregress(np.log(index), np.log(escapement / index))
    assert (test.exponent, test.p) == pytest.approx((line.slope + 1, line.pvalue))
    assert proportionality(index[:2], escapement[:2]) is None


def test_the_wider_interval_holds_an_escapement_from_one_period_of_three():
    rng, missing, held = np.random.default_rng(2), np.array([False, True, True]), []
    for _ in range(600):
        fish = rng.lognormal(9, 0.5, 13)
        shares = rng.dirichlet([4, 8, 4], 13)
        table = (fish * rng.lognormal(-1, 0.15, 13))[:, None] * shares
        table[-1, missing] = np.nan
        index = impute(table).sum(axis=1)
        fit = calibrate(index[:-1], fish[:-1])
        _, *wider = fit.with_imputation(index[-1], imputation_error(table, missing), 0.95)
        intervals = wider, fit.escapement_interval(index[-1], 0.95)
        held.append([lower <= fish[-1] <= upper for lower, upper in intervals])
    wider, plain = np.mean(held, axis=0)
    assert 0.92 <= wider <= 0.98
    assert plain < 0.7


def test_escapements_expanded_from_the_index_are_found_and_measured_ones_seldom_are():
    rng, index = np.random.default_rng(3), np.full(15, 1000.0)
    measured = 2000 * rng.lognormal(0, 0.15, (300, 15))
    assert np.mean([expanded_from_index(index, each).any() for each in measured]) <= 0.02
    measured[0, :6] = 2100
    assert np.flatnonzero(expanded_from_index(index, measured[0])).tolist() == [0, 1, 2, 3, 4, 5]
