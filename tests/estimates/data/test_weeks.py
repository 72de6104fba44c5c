import csv
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimates.data.calendar import Calendar
from estimates.data.weeks import CONVENTIONS, numbered_week, week_numbers, week_of, weeks_between
from tests.shared_data import shared


@pytest.mark.parametrize(
    ("day", "convention", "label"),
    [
        (date(2026, 7, 5), "adfg", "28"),
        (date(2026, 7, 5), "monday", "27"),
        (date(2026, 7, 5), "dfo", "07/2"),
        (date(2022, 1, 1), "adfg", "1"),  # a Saturday: a week of one day
        (date(2022, 1, 2), "adfg", "2"),
        (date(2028, 12, 31), "adfg", "54"),
        (date(2026, 12, 31), "dfo", "12/5"),
    ],
)
def test_labels(day, convention, label):
    assert week_of(day, convention).label == label


def test_dfo_weeks_match_those_of_the_albion_test_fishery():
    with shared("public/peer-cases/dfo_observed_weeks.csv").open() as file:
        observed = {date.fromisoformat(r["date"]): r["dfo_week"] for r in csv.DictReader(file)}
    assert {day: week_of(day, "dfo").label for day in observed} == observed


@settings(derandomize=True, max_examples=200)
@given(st.dates(date(1900, 1, 1), date(2100, 1, 1)), st.sampled_from(list(CONVENTIONS)))
def test_weeks_tile_the_calendar(day, convention):
    first, second, *_ = weeks_between(day, day + timedelta(days=14), convention)
    assert first.start <= day <= first.end
    assert second.start == first.end + timedelta(days=1)
    assert first.start.year == first.end.year == first.year
    assert numbered_week(first.year, first.number, convention) == first


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize(
    "window", [("07-01", "06-30"), ("01-03", "01-02"), ("11-01", "05-31"), ("06-16", "07-31")]
)
def test_a_seasons_weeks_fill_its_window_and_no_number_comes_twice(convention, window):
    calendar = Calendar(*window)
    for season in range(2001, 2029):  # every kind of year
        first, last = calendar.first_date(season), calendar.last_date(season)
        weeks = weeks_between(first, last, convention, calendar)
        assert (weeks[0].start, weeks[-1].end) == (first, last)
        assert sum((week.end - week.start).days + 1 for week in weeks) == (last - first).days + 1
        assert len({week.number for week in weeks}) == len(weeks)


def test_a_range_of_weeks_may_cross_new_year_only_with_its_season():
    assert week_numbers(2010, 52, 2, "adfg", Calendar("11-01", "05-31")) == [52, 53, 1, 2]
    assert week_numbers(2010, 52, 2, "adfg", Calendar()) == []
