import numpy as np
import pytest

from estimates.core.area_under_curve import Measured, spawner_curve, stream_life, total
from estimates.core.errors import CannotEstimateError

NAN = np.nan


def curve(days, counts):
    return spawner_curve(np.array(days, dtype=float), np.array(counts, dtype=float))


def test_the_curve_closes_one_median_interval_from_each_end():
    closed = curve([10, 17, 24, 34], [10, 30, 20, 10])
    assert closed.days.tolist() == [3, 10, 17, 24, 34, 41]
    assert closed.fish_days.value == 35 + 140 + 175 + 150 + 35


def test_a_missed_survey_is_interpolated_and_a_zero_is_not():
    assert curve([0, 7, 14], [10, NAN, 20]).fish_days.value == 7 * 45
    assert curve([0, 7, 14], [10, 0, 20]).fish_days.value == 7 * 30


def test_surveys_missed_at_either_end_add_nothing():
    assert curve([0, 7, 14, 21], [NAN, 10, 20, NAN]).fish_days.value == 7 * 30


def test_one_survey_makes_no_curve_and_three_no_interval():
    with pytest.raises(CannotEstimateError, match="two dated surveys"):
        curve([0, 7], [5, NAN])
    assert curve([0, 7, 14], [5, 9, 4]).fish_days.interval(0.95) is None


def test_stream_life_weighs_a_batch_by_its_fish():
    assert stream_life(np.array([8.0, 12]), np.array([3.0, 1])).value == 9
    assert stream_life(np.array([8.0, 10, 12]), np.ones(3)).se == pytest.approx(2 / 3**0.5)


def test_a_sum_has_no_error_when_a_part_has_none():
    assert total([Measured(30, 0.1), Measured(40, 0.1)]).se == pytest.approx(5)
    assert total([Measured(30, 0.1), Measured(40, None)]).se is None


def test_the_interval_holds_the_number_of_spawners():
    rng = np.random.default_rng(2)
    days, covered = np.arange(0.0, 71, 7), []
    for _ in range(600):
        alive = 5000 * 10 * np.exp(-0.5 * ((days - rng.normal(35, 3)) / 12) ** 2) / (12 * 2.5066)
        counts = rng.poisson(alive * rng.lognormal(-0.03, 0.25, len(days))).astype(float)
        life = stream_life(rng.gamma(9, 10 / 9, 25), np.ones(25))
        lower, upper = spawner_curve(days, counts).fish_days.over(life).interval(0.95)
        covered.append(lower <= 5000 <= upper)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.03)
