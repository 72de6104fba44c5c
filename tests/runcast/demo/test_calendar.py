from datetime import date, timedelta

import pytest

from estimates.core.simulation.area import SPECIES
from estimates.data.stock import calendar_of
from runcast.demo.calendar import window_of
from runcast.demo.progress import AreaProgress


@pytest.mark.parametrize(("year", "days"), [(2027, 365), (2028, 366)])
def test_on_every_day_of_the_year_full_runs_are_under_way_inside_their_windows(year, days):
    for today in (date(year, 1, 1) + timedelta(day) for day in range(days)):
        progress = AreaProgress.peaking_before(today)
        assert progress.through == today - timedelta(1)
        for species, river in progress.area.rivers.items():
            assert river.calendar.days == 92
            assert 0.3 < river.calendar.run_curve()[: progress.days_open].sum() < 0.7, today
            window = calendar_of(window_of(progress.calendar, species), "end")
            assert window.season_of(today) == progress.season
            for first in map(river.calendar.opening, (2026, 2027, 2028)):
                last = first + timedelta(91)
                assert window.seasons_around(first) == window.seasons_around(last), today
                assert window.holds(last)


def test_the_chinook_take_a_record_of_any_date():
    calendar = AreaProgress.peaking_before(date(2026, 12, 24)).calendar
    windows = [window_of(calendar, species) for species in SPECIES]
    assert windows == [["07-01", "06-30"], ["11-19", "02-18"], ["11-19", "02-18"]]
