import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from estimates.core.errors import CannotEstimateError
from estimates.core.gap_filling import check_fill, fill_gaps, past_timing
from estimates.core.passage_model import PassageModel, from_root
from estimates.core.simulation import River, simulate
from estimates.core.weir_record import WeirRecord, days_passed

DAYS = np.arange(70)


def bell(peak=35, fish=10_000):
    shape = np.exp(-0.5 * ((DAYS - peak) / 9) ** 2)
    return np.round(fish * shape / shape.sum())


def record_of(*seasons, listed=None):
    counts = np.array(seasons, dtype=float)
    listed = ~np.isnan(counts) if listed is None else listed
    return WeirRecord(np.arange(len(counts)), counts, listed)


def without(season, first, last):
    return np.where((first <= DAYS) & (last >= DAYS), np.nan, season)


def test_past_timing_reproduces_chilkoot_coho_1990():
    """Elliott and Sterritt (1991): 979 counted, and seven years' counts on the missed dates."""
    on_missed_dates = np.array([49, 147, 136, 81, 258, 368, 48])
    totals = np.array([946, 1035, 899, 1839, 2188, 1951, 3830])
    expansion = past_timing(979, on_missed_dates / totals)
    assert [round(x) for x in (expansion.passage, expansion.se, expansion.spread)] == [1094, 30, 79]
    assert expansion.margin(0.95) == pytest.approx(208, abs=0.5)


def test_past_timing_from_one_year_has_no_interval():
    expansion = past_timing(900, np.array([0.1]))
    assert (expansion.passage, expansion.se, expansion.margin(0.95)) == (1000, None, None)


@pytest.mark.parametrize("shares", [[], [0.2, 1.0]])
def test_past_timing_refuses_what_it_cannot_expand(shares):
    with pytest.raises(CannotEstimateError):
        past_timing(900, np.array(shares))


@pytest.mark.parametrize("seasons", [1, 16])
def test_intervals_hold_the_truth_and_fills_beat_a_straight_line(seasons):
    rng = np.random.default_rng(4)
    covered, errors = [], []
    for _ in range(160 // seasons):
        history = simulate(River(sets_per_day=1), range(2001, 2001 + seasons), rng)
        truth = np.array([season.passage for season in history.seasons], dtype=float)
        counts = truth.copy()
        starts = [days_passed(fish, (rng.uniform(0.1, 0.8),))[0] for fish in truth]
        for row, start in enumerate(starts):
            counts[row, start : start + 7] = np.nan
        model = PassageModel(np.arange(seasons), counts)
        for row, start in enumerate(starts):
            missed = np.isnan(counts[row])
            fill, true = fill_gaps(model, row, missed), truth[row, missed].sum()
            lower, upper = check_fill(model, row, missed).interval(fill, 0.95)
            line = 3.5 * (truth[row, start - 1] + truth[row, start + 7])
            covered.append(lower <= true <= upper)
            errors.append(np.abs(np.log(np.array([fill.total, line]) / true)))
    assert np.mean(covered) >= 0.9
    if seasons > 1:  # a first season leans on an assumed roughness, and errs wide on this river
        assert np.mean(covered) < 0.995
    ours, straight = np.mean(errors, axis=0)
    assert ours < straight


def test_quadrature_agrees_with_simulating_the_missed_days():
    rng = np.random.default_rng(1)
    counts = np.array([bell(rng.normal(35, 3)) * rng.lognormal(0, 0.5, 70) for _ in range(8)])
    counts[3] = without(counts[3], 20, 33)
    model, missed = PassageModel(np.arange(8), counts), np.isnan(counts[3])
    days = model.predict(3, missed)
    roots = rng.multivariate_normal(days.mean, days.covariance, 40_000)
    sums = days.size * from_root(roots).sum(axis=1)
    fill = fill_gaps(model, 3, missed)
    assert fill.covariance.sum() == pytest.approx(sums.var(), rel=0.03)
    expected = np.quantile(sums, [0.025, 0.5, 0.975])
    assert [fill.at(-1.96), fill.total, fill.at(1.96)] == pytest.approx(expected, rel=0.03)


def test_a_gap_over_the_peak_rises_above_its_edges():
    season = record_of(bell(), bell(33), bell(37), without(bell(), 26, 44)).filled(3, 0, 69)
    assert season.total == pytest.approx(10_000, rel=0.08)
    assert season.fish[35] > 1.4 * season.fish[25]
    assert season.fish.sum() == pytest.approx(season.total)


def test_a_late_start_and_an_early_end_are_made_good():
    record = record_of(bell(), bell(34), bell(36), without(without(bell(), 0, 26), 45, 69))
    span = record.span(3)
    assert (span.first, span.last) == (0, 69)
    assert record.filled(3, 0, 69).total == pytest.approx(10_000, rel=0.08)


def test_an_ordinary_start_and_end_are_left_alone():
    span = record_of(bell(), bell(), without(without(bell(), 0, 9), 60, 69)).span(2)
    assert (span.first, span.last) == (10, 59)
    assert 0 < span.share_after < 0.01


@pytest.mark.parametrize(("last", "too_much"), [(25, False), (50, True), (69, True)])
def test_a_season_that_missed_most_of_its_run_says_so(last, too_much):
    record = record_of(bell(), bell(), without(bell(), 0, last), listed=np.ones((3, 70), bool))
    assert record.filled(2, 0, 69).too_much_missing is too_much


def test_only_complete_earlier_seasons_lend_their_timing():
    record = record_of(bell(), without(bell(), 5, 5), without(bell(), 30, 31), bell(20))
    shares = record.shares_in_complete_seasons(2, np.isnan(record.counts[2]), 69)
    assert shares == pytest.approx([bell()[30:32].sum() / bell().sum()])


def test_quartiles_are_the_days_by_whose_end_the_share_had_passed():
    assert days_passed(np.array([1.0, 0, 1, 1, 1])).tolist() == [0, 2, 3]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    arrays(
        float,
        st.tuples(st.integers(1, 4), st.integers(1, 30)),
        elements=st.sampled_from([np.nan, 0, 0, 1, 7, 300, 2_000_000]),
    )
)
def test_any_counts_give_finite_ordered_figures(counts):
    record = record_of(*counts, listed=np.ones(counts.shape, bool))
    with np.errstate(divide="raise", invalid="raise"):
        span = record.span(0)
        season = record.filled(0, span.first, span.last)
        lower, upper = season.interval(0.95)
        assert season.too_much_missing or not np.isnan(counts[0]).all()
    assert season.counted <= lower <= season.total <= upper < np.inf
    assert (season.fish >= 0).all()
    assert season.variance_of(np.ones(len(season.fish), bool)) >= 0


def test_the_tail_of_a_brief_run_is_not_smeared_into_a_long_one():
    run = np.round(900 * np.exp(-0.5 * ((np.arange(18) - 8) / 1.5) ** 2))
    counts, missed = np.tile(run, (6, 1)), np.arange(18) > 8
    counts[-1, missed] = np.nan
    fill = fill_gaps(PassageModel(np.arange(6), counts), 5, missed)
    assert fill.total == pytest.approx(run[missed].sum(), rel=0.2)
