"""Intervals and bias against simulated studies whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.tagging_coverage import COMPARISONS, SCENARIOS, measure, season_so_far
from estimates.core.errors import CannotEstimateError
from estimates.core.tags_in_transit import passage_so_far


@pytest.mark.parametrize("name", SCENARIOS)
def test_intervals_hold_the_truth_92_to_98_times_in_100(name):
    coverage, bias, estimated = measure(SCENARIOS[name], 500)
    assert 0.92 <= coverage <= 0.98
    assert abs(bias) < 0.05
    assert estimated > 0.98


def test_the_in_season_estimate_is_unbiased_while_most_tags_are_still_on_their_way():
    rng = np.random.default_rng(2)
    errors, on_their_way, travel = [], [], []
    for _ in range(300):
        passing, season = season_so_far(rng, today=33)
        passage = passage_so_far(season)
        errors.append(passage.fish / passing[: passage.day + 1].sum() - 1)
        on_their_way.append(passage.in_transit / season.released.sum())
        travel.append(passage.travel_days)
    assert np.mean(on_their_way) > 0.6
    assert abs(np.mean(errors)) < 0.02
    assert np.median(travel) == pytest.approx(12, abs=0.7)


def test_ignoring_travel_time_is_biased_when_the_tagging_rate_changes():
    coverage, bias, _ = measure(COMPARISONS["Tagging rate falling, travel ignored"], 100)
    assert bias < -0.1
    assert coverage < 0.8


def test_without_dated_recaptures_the_usual_travel_time_is_used():
    _, season = season_so_far(np.random.default_rng(1), today=40)
    undated = replace(season, tagged_on=np.array([], int), recovered_on=np.array([], int))
    passage = passage_so_far(undated, usual_travel_days=12)
    assert passage.travel_days == pytest.approx(12, abs=0.1)
    assert 25 <= passage.day <= 28


def test_the_first_days_of_a_season_give_no_estimate():
    _, season = season_so_far(np.random.default_rng(1), today=9)
    with pytest.raises(CannotEstimateError, match="needs 3 recaptures"):
        passage_so_far(season)
