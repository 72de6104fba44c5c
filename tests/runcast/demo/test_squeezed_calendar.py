from datetime import date, timedelta

import pytest

from runcast.demo.squeezed_calendar import calendar_peaking_on, last_day_of_data


@pytest.mark.parametrize(("year", "days"), [(2027, 365), (2028, 366)])
def test_on_every_day_of_the_year_the_run_is_under_way_and_fits_the_year(year, days):
    for today in (date(year, 1, 1) + timedelta(day) for day in range(days)):
        through = last_day_of_data(today)
        calendar = calendar_peaking_on(through)
        passed = calendar.run_curve()[: (through - calendar.opening(year)).days + 1].sum()
        near_new_year = today < date(year, 1, 8)
        assert (0.15 if near_new_year else 0.35) < passed < 0.7, today
        assert through.year == year
        assert 0 <= (today - through).days <= 7
        for season in (2027, 2028):
            assert (calendar.opening(season) + timedelta(calendar.days - 1)).year == season
