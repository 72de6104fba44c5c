"""Dates far outside a site's seasons."""

from datetime import date, timedelta

import pytest
from django.urls import reverse

from estimates.data.calendar import Calendar
from fisheries import store
from fisheries.kinds import KINDS
from fisheries.review.checks import AT_SITES
from fisheries.review.checks.stray_dates import stray_dates
from fisheries.review.flags import open_flags
from fisheries.review.previewing import doubts_about

DECEMBER = date(2023, 12, 6)


def days(first, count, step=1):
    return [first + timedelta(step * n) for n in range(count)]


PAST = [day for year in range(1990, 2023) for day in days(date(year, 6, 1), 70)]
JUNE = days(date(2023, 6, 1), 11)


def strays(dates, regular=True):
    return stray_dates(set(dates), Calendar(), regular)


@pytest.mark.parametrize(
    ("usual", "day", "cause", "swapped"),
    [
        (PAST + JUNE, DECEMBER, "119 days outside the dates", date(2023, 6, 12)),
        (PAST + JUNE, date(2023, 12, 25), "138 days outside the dates", None),
        (PAST, date(2023, 1, 6), "147 days outside the dates", date(2023, 6, 1)),
        (PAST + JUNE, date(1926, 6, 20), "64 years from the site's other records (1990 to", None),
        (PAST + JUNE, date(2023, 7, 25), "44 days from the rest of its season", None),
        (JUNE, DECEMBER, "178 days from the rest of its season", date(2023, 6, 12)),
        (JUNE, date(2013, 6, 12), "10 years from the site's other records (2023)", None),
    ],
)
def test_a_slip_is_doubted_and_nothing_else(usual, day, cause, swapped):
    found = strays([*usual, day])
    assert list(found) == [day]
    assert cause in found[day].cause
    assert found[day].swapped == swapped


def test_two_slips_do_not_vouch_for_each_other():
    slips = [date(2021, 12, 6), DECEMBER]
    assert list(strays(PAST + JUNE + slips)) == slips


@pytest.mark.parametrize(
    "dates",
    [
        pytest.param([*PAST, date(2023, 5, 20)], id="an early first day"),
        pytest.param([*PAST, date(2031, 6, 1)], id="the first day after years without"),
        pytest.param(PAST + JUNE + days(date(2023, 10, 1), 3), id="three days of a new plan"),
        pytest.param([*days(date(2023, 5, 1), 2), *JUNE], id="two days before a flood"),
        pytest.param([*days(date(2023, 6, 1), 9, 14), date(2023, 10, 20)], id="fortnightly"),
        pytest.param([date(year, 8, year % 28 + 1) for year in range(1960, 2020, 4)], id="sparse"),
        pytest.param([*days(date(2021, 11, 1), 90), date(2023, 1, 2)], id="over New Year"),
    ],
)
def test_ordinary_dates_pass(dates):
    assert strays(dates) == {}


def test_a_fish_may_turn_up_late_unless_its_date_looks_swapped():
    assert strays([*JUNE, date(2023, 7, 25)], regular=False) == {}
    assert list(strays([*JUNE, DECEMBER], regular=False)) == [DECEMBER]


def test_every_kind_at_a_site_is_checked(stock, send):
    figures = {
        "catch_effort": {"catch": 3},
        "conditions": {"flow": 3.0},
        "cwt_samples": {"sampled": 3},
        "inspections": {"inspected": 3},
        "interviews": {"trip": "1", "catch": 3},
        "stock_shares": {"share": 0.3},
    }
    for kind in AT_SITES:
        row = {"site": "weir"} | figures.get(kind, {"count": 3})
        send(stock, kind, [row | {"date": day} for day in [*JUNE, DECEMBER]])
    found = open_flags(stock).filter(rule="stray-date").values_list("kind", "date", "suggestion")
    assert sorted(found) == [(kind, DECEMBER, "2023-06-12") for kind in sorted(AT_SITES)]


def test_a_preview_compares_with_other_seasons_and_passes_blank_days(stock, send):
    send(stock, "weir_counts", [{"date": day, "count": 5} for day in JUNE])
    rows = [{"date": date(2024, 12, 25), "count": 5}, {"date": date(2024, 3, 1), "count": None}]
    batch = store.Batch(KINDS["weir_counts"], [store.Row(*row) for row in enumerate(rows, 2)])
    (doubt,) = doubts_about(stock, store.plan(stock, [batch]), [batch])
    assert str(doubt).startswith('Line 2, "Date": 25 Dec 2024 at Main weir is 159 days outside')


def test_the_swapped_date_takes_one_click_if_that_day_is_free(stock, send, client, manager):
    taken = date(2023, 10, 6)
    send(stock, "weir_counts", [{"date": day, "count": 5} for day in [*JUNE, taken, DECEMBER]])
    assert open_flags(stock).get(date=taken).suggestion == ""
    client.force_login(manager)
    flag = open_flags(stock).get(date=DECEMBER)
    client.post(reverse("review-correct", args=[stock.slug, flag.pk]))
    assert KINDS["weir_counts"].records(stock).get(pk=flag.record_id).date == date(2023, 6, 12)
    assert [each.date for each in open_flags(stock)] == [taken]


def test_a_winter_season_is_whole_and_a_swap_may_cross_into_the_next():
    winters = [day for year in (2020, 2021, 2022) for day in days(date(year, 11, 20), 45)]
    slip = date(2023, 3, 12)  # for 3 December
    found = stray_dates(
        {*winters, *days(date(2023, 11, 20), 13), slip}, Calendar("11-01", "05-31"), True
    )
    assert {day: stray.swapped for day, stray in found.items()} == {slip: date(2023, 12, 3)}
