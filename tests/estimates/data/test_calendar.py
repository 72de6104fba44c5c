from datetime import date, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from estimates.data.calendar import Calendar

WINTER = Calendar("11-01", "05-31")
MONTH_DAYS = st.dates(date(2001, 1, 1), date(2001, 12, 31)).map(lambda day: f"{day:%m-%d}")
CALENDARS = st.builds(Calendar, MONTH_DAYS, MONTH_DAYS, st.sampled_from(["start", "end"]))


def test_a_season_across_new_year_is_named_for_its_end_unless_told_otherwise():
    assert {WINTER.season_of(day) for day in (date(2009, 11, 1), date(2010, 5, 31))} == {2010}
    assert Calendar("11-01", "05-31", "start").season_of(date(2010, 5, 31)) == 2009
    assert (WINTER.day_of(date(2009, 11, 1)), WINTER.last_date(2010)) == (0, date(2010, 5, 31))
    assert not WINTER.holds(date(2010, 6, 1))


def test_a_date_has_one_number_whether_or_not_the_year_leaps():
    assert WINTER.day_of(date(2011, 3, 1)) == WINTER.day_of(date(2012, 3, 1)) == 121
    assert (WINTER.skipped_day(2011), WINTER.skipped_day(2012)) == (120, None)


@settings(derandomize=True)
@given(CALENDARS, st.dates(date(1990, 1, 1), date(2030, 1, 1)))
def test_every_date_has_one_place_and_the_next_day_follows_it(calendar, day):
    place = calendar.season_of(day), calendar.day_of(day)
    assert calendar.date_of(*place) == day
    assert calendar.days_of([day]) == [place[1]]
    after = day + timedelta(1)
    assert place < (calendar.season_of(after), calendar.day_of(after))


def test_a_date_between_seasons_speaks_of_its_own_year_or_across_new_year_of_the_nearer():
    fall = Calendar("08-01", "10-31")
    assert {fall.season_near(date(2024, month, 1)) for month in range(1, 13)} == {2024}
    assert [WINTER.season_near(date(2010, month, 1)) for month in (5, 8, 9, 11)] == [
        2010,
        2010,
        2011,
        2011,
    ]
    assert WINTER.seasons_around(date(2010, 8, 1)) == (2010, 2011)
    assert WINTER.seasons_around(date(2010, 11, 1)) == (2011,)
