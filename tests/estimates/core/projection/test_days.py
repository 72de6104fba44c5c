from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimates.core.projection.days import (
    DAYS,
    carry_forward,
    daily_cpue,
    date_of,
    day_of,
    fill_missed,
    share_between,
    whole_seasons,
)

NAN = np.nan
JULY_1 = day_of(date(2026, 7, 1))


def cpue(*records):
    """Each record is a day in July, the catch, the hours fished and a given index."""
    days, *columns = np.array(records, dtype=float).T
    return daily_cpue(JULY_1 - 1 + days.astype(int), *columns)


def season(values, first=JULY_1):
    observed = np.full(DAYS, NAN)
    observed[first : first + len(values)] = values
    return observed


def test_rows_sent_newest_first_accumulate_in_date_order():
    series = fill_missed(cpue((3, 30, 1, NAN), (2, 20, 1, NAN), (1, 10, 1, NAN)), 2026)
    assert list(series.daily.cumsum()[JULY_1 : JULY_1 + 3]) == [10, 30, 60]


def test_ten_fish_in_half_an_hour_is_twenty_an_hour():
    assert cpue((1, 10, 0.5, NAN))[JULY_1] == 20


def test_sets_are_summed_before_dividing():
    assert cpue((1, 10, 0.5, NAN), (1, 0, 1.5, NAN))[JULY_1] == 5


def test_a_set_with_no_catch_recorded_adds_no_effort():
    assert cpue((1, 10, 1, NAN), (1, NAN, 1, NAN))[JULY_1] == 10


def test_no_fish_in_no_time_is_a_day_not_fished():
    assert np.isnan(cpue((1, 0, 0, NAN))).all()


def test_a_given_index_is_used_as_it_is():
    assert list(cpue((1, 10, 1, 7.5), (2, NAN, NAN, 3))[JULY_1 : JULY_1 + 2]) == [7.5, 3]


def test_a_day_not_fished_is_filled_and_a_zero_is_not():
    missed, empty = fill_missed(season([10, NAN, 20]), 2026), fill_missed(season([10, 0, 20]), 2026)
    assert (missed.total, empty.total) == (45, 30)
    assert list(np.flatnonzero(missed.filled)) == [JULY_1 + 1]
    assert not empty.filled.any()


def test_a_missed_day_is_not_filled_from_a_later_one():
    series = fill_missed(season([10, NAN, 20]), 2026, through=JULY_1 + 1)
    assert (series.total, series.last) == (10, JULY_1)
    assert carry_forward(series, JULY_1 + 1).total == 20


def test_nothing_is_known_before_the_first_day_fished():
    assert fill_missed(season([10]), 2026, through=JULY_1 - 1) is None


@pytest.mark.parametrize(("year", "total"), [(2024, 45), (2026, 30)])
def test_only_a_leap_year_has_29_february_to_fill(year, total):
    observed = np.full(DAYS, NAN)
    observed[[day_of(date(year, 2, 28)), day_of(date(year, 3, 1))]] = 10, 20
    assert fill_missed(observed, year).total == total


@pytest.mark.parametrize("year", [2024, 2026])
def test_a_date_has_the_same_place_in_every_year(year):
    dates = [date(year, 1, 1) + timedelta(n) for n in range(365)]
    assert [date_of(year, day_of(when)) for when in dates] == dates
    assert day_of(date(year, 7, 1)) == JULY_1


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.none() | st.floats(0, 1000), min_size=1, max_size=30), st.integers(0, 30))
def test_filling_keeps_what_was_seen_and_ignores_what_came_later(values, days):
    observed = season([NAN if value is None else value for value in values])
    known = np.where(np.arange(DAYS) <= JULY_1 + days, observed, NAN)
    series, blind = fill_missed(observed, 2026, JULY_1 + days), fill_missed(known, 2026)
    seen = ~np.isnan(known)
    assert (series is None) == (not seen.any())
    if series is not None:
        assert np.array_equal(series.daily, blind.daily)
        assert np.array_equal(series.daily[seen], known[seen])


def test_a_season_cut_short_is_completed_and_an_abandoned_one_is_left_out():
    lengths = {2020: 100, 2021: 80, 2022: 30}
    whole = whole_seasons({y: fill_missed(season([1] * n), y) for y, n in lengths.items()})
    assert {year: round(daily.sum()) for year, daily in whole.items()} == {2020: 100, 2021: 100}


def test_a_late_run_has_less_past():
    curve = np.nan_to_num(season([0.1] * 10))
    assert share_between(curve, 0, JULY_1 + 4) == pytest.approx(0.5)
    assert share_between(curve, 0, JULY_1 + 4, days_late=2) == pytest.approx(0.3)


def fished(first, last):
    days = np.arange(DAYS)
    curve = np.exp(-0.5 * ((days - 180) / 10) ** 2)
    return fill_missed(np.where((days >= first) & (days <= last), curve, np.nan), 2000)


def test_a_fragment_of_a_first_season_does_not_shut_out_the_rest():
    whole = whole_seasons({1: fished(205, 240), 2: fished(140, 210), 3: fished(140, 210)})
    assert whole[3].sum() == pytest.approx(fished(140, 210).total)


def test_a_programme_cut_short_for_good_is_learned_from_again():
    seasons = {1: fished(140, 220), 2: fished(140, 180), 3: fished(140, 180)}
    assert list(whole_seasons(seasons)) == [1]
    whole = whole_seasons(seasons, may_shorten=True)
    assert list(whole) == [1, 3]
    assert whole[3] == pytest.approx(whole[1])
