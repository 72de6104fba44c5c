import datetime as dt

import pytest

from estimates.models import Estimate
from publishing import drafts, tasks

BOSS = "manager@example.org"


@pytest.fixture
def count(stock, send, manager):
    """`count("2024-06-01", "2024-06-20")` records each of those days at the weir."""
    manager.email = BOSS
    manager.save()

    def record(first, last, fish=10):
        first, last = map(dt.date.fromisoformat, (first, last))
        days = (first + dt.timedelta(n) for n in range((last - first).days + 1))
        send(stock, "weir_counts", [{"site": "weir", "date": d, "count": fish} for d in days])

    return record


@pytest.fixture
def tick(now):
    def at(moment):
        now(moment)
        tasks.tick()

    return at


def drafted(stock):
    return sorted(str(draft.as_of) for draft in stock.bulletin_drafts.all())


def subjects(smtp, about):
    return [m["Subject"].partition(": ")[2] for m in smtp.to(BOSS) if about in m["Subject"]]


def test_a_week_is_drafted_at_midnight_at_the_river(stock, count, tick, smtp):
    count("2024-06-17", "2024-06-22")
    tick("2024-06-23T07:59")  # Juneau is eight hours behind
    assert drafted(stock) == []
    tick("2024-06-23T08:01")
    tick("2024-06-23T08:06")
    assert drafted(stock) == ["2024-06-22"]
    assert subjects(smtp, "review") == ["the week 25 bulletin is ready to review"]
    assert "/bulletins/draft/?as_of=2024-06-22" in smtp.messages[0].get_content()
    assert Estimate.objects.get(analysis="projection", as_of="2024-06-22").waiting


def test_monday_weeks_end_on_sunday(stock, count, tick):
    stock.weeks = "monday"
    stock.save()
    count("2024-06-17", "2024-06-22")
    tick("2024-06-23T20:00")
    assert drafted(stock) == []
    tick("2024-06-24T08:01")
    assert drafted(stock) == ["2024-06-23"]


def test_after_downtime_every_week_in_season_is_drafted_with_one_letter(stock, count, tick, smtp):
    count("2024-06-05", "2024-06-18")
    tick("2024-07-15T12:00")
    assert drafted(stock) == ["2024-06-08", "2024-06-15", "2024-06-22"]
    assert subjects(smtp, "review") == ["the week 25 bulletin is ready to review"]


def test_a_silent_week_in_the_usual_season_is_drafted_and_none_after_it(stock, count, tick):
    count("2023-06-10", "2023-06-25")
    count("2024-06-10", "2024-06-12")
    tick("2024-07-30T12:00")
    assert drafted(stock) == ["2024-06-15", "2024-06-22", "2024-06-29"]


def test_the_last_week_of_the_year_is_drafted_in_the_next(stock, count, tick):
    count("2024-12-30", "2024-12-31")
    tick("2025-01-01T12:00")
    assert drafted(stock) == ["2024-12-31"]


def test_a_closed_season_is_left_alone(stock, count, tick, send, smtp):
    count("2024-06-10", "2024-06-18")
    send(stock, "runs", [{"year": 2024, "total_run": 90}])
    tick("2024-06-25T12:00")
    assert (drafted(stock), smtp.messages) == ([], [])


def test_a_draft_waits_for_managers_only_until_its_week_is_published(
    forecast, count, tick, issue, manager, viewer, client
):
    count("2024-06-17", "2024-06-22")
    tick("2024-06-23T12:00")
    for user, sees in ((manager, True), (viewer, False)):
        client.force_login(user)
        assert ("ready to review" in client.get("/stocks/river/bulletins/").text) == sees
    issue(forecast, manager, as_of=dt.date(2024, 6, 22))
    assert drafts.waiting(forecast) == []


def test_managers_hear_once_of_each_silence_of_two_whole_days(count, tick, smtp):
    count("2023-06-01", "2023-07-31")
    count("2024-06-01", "2024-06-10")
    tick("2024-06-13T07:00")  # the 12th is not over at the river
    assert subjects(smtp, "nothing") == []
    tick("2024-06-13T09:00")
    tick("2024-06-16T09:00")
    assert subjects(smtp, "nothing") == ["nothing from Main weir for 2 days"]
    count("2024-06-16", "2024-06-17")
    tick("2024-06-18T09:00")
    tick("2024-06-21T09:00")
    assert subjects(smtp, "nothing")[1:] == ["nothing from Main weir for 3 days"]


def test_a_day_reported_as_not_observed_is_no_silence(count, tick, smtp):
    count("2024-06-01", "2024-06-10")
    count("2024-06-11", "2024-06-14", fish=None)
    tick("2024-06-15T12:00")
    assert subjects(smtp, "nothing") == []


def test_a_site_that_stops_when_it_usually_does_is_not_silent(count, tick, smtp):
    count("2023-07-20", "2023-07-31")
    count("2024-07-20", "2024-07-30")
    tick("2024-08-05T12:00")
    assert subjects(smtp, "nothing") == []


def test_a_site_that_has_not_begun_when_it_always_had_is_silent(count, tick, smtp):
    count("2022-06-05", "2022-06-30")
    count("2023-06-01", "2023-06-30")
    tick("2024-06-06T12:00")
    assert subjects(smtp, "nothing") == []
    tick("2024-06-07T12:00")
    tick("2024-06-09T12:00")
    assert subjects(smtp, "nothing") == ["nothing from Main weir this season"]


def test_administrators_stand_in_for_a_manager_with_no_address(
    count, manager, admin_user, tick, smtp
):
    manager.email = ""
    manager.save()
    count("2024-06-10", "2024-06-10")
    tick("2024-06-13T12:00")
    assert [message["To"] for message in smtp.messages] == [admin_user.email]


def test_a_stock_whose_window_has_closed_draws_no_drafts_or_warnings(stock, count, tick, smtp):
    stock.season = ["06-01", "06-15"]
    stock.save()
    count("2023-06-01", "2023-07-31")
    count("2024-06-01", "2024-06-10")
    tick("2024-06-24T12:00")
    assert (drafted(stock), smtp.messages) == ([], [])


def test_a_passage_site_is_due_like_a_weir(stock, count, tick, smtp):
    stock.use(stock.sites.get(slug="weir").used_as(roles=["passage"]))
    count("2024-06-01", "2024-06-10")
    tick("2024-06-13T12:00")
    assert subjects(smtp, "nothing") == ["nothing from Main weir for 2 days"]
    assert drafted(stock) == ["2024-06-01", "2024-06-08"]
