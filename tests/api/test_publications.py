import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta, timezone

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from estimates.models import Estimate
from fisheries.description import Description
from fisheries.models import Role
from publishing import issuing
from tests.fixtures.api import error_of
from tests.fixtures.installation import PATIENCE, eventually
from tests.fixtures.stocks import RIVER

PROJECTION = "stocks/river/estimates/projection/"
WEEK_23, WEEK_24 = date(2024, 6, 8), date(2024, 6, 15)


@pytest.fixture
def forecast(send):
    """Gives a stock the least that can be projected and published."""

    def forecast(stock):
        send(stock, "runs", [{"year": 2024, "forecast": 27_000, "forecast_se": 6000}])
        send(stock, "weir_counts", [{"site": "weir", "date": date(2024, 6, 3), "count": 9}])
        return stock

    return forecast


@pytest.fixture
def published(stock, forecast, manager, issue):
    """Two weeks, and then a correction of the first."""
    forecast(stock)
    return [
        issue(stock, manager, as_of=WEEK_23),
        issue(stock, manager, as_of=WEEK_24, figure=30_000, reason="=High water"),
        issue(stock, manager, as_of=WEEK_23, figure=25_000, reason="Low", correction="A slip"),
    ]


def numbers(script, path="publications/", **query):
    return [each["id"] for each in script.results(path, **query)]


def test_a_viewer_gets_the_published_result_where_crew_get_the_working_one(
    api, published, viewer, crew
):
    first, second, correction = published
    agency = api(viewer)
    newest = agency.get(PROJECTION).json()
    assert (newest["rows"][0]["quantity"], newest["rows"][0]["estimate"]) == ("issued", 30_000)
    assert newest["publication"]["issued"]["model_estimate"] == second.model_estimate
    line = agency.table(PROJECTION)[0]
    assert (line["estimate"], line["publication"]) == ("30000", str(second.pk))
    earlier = agency.get(PROJECTION, {"as_of": "2024-06-14"}).json()["publication"]
    assert (earlier["id"], earlier["replaces"]) == (correction.pk, first.pk)
    for unpublished in ({"as_of": "2024-06-07"}, {"year": 2023}, {"year": 2023, "published": "no"}):
        error_of(agency.get(PROJECTION, unpublished), 404)
    error_of(agency.get(PROJECTION, {"level": 0.5}), 400)
    assert agency.get(PROJECTION, {"level": 0.95, "published": "false"}).json() == newest
    error_of(agency.get("stocks/river/estimates/forecast/"), 404)
    assert api(crew).get(PROJECTION, {"published": "true"}).json() == newest
    assert not Estimate.objects.exists()
    assert api(crew).get(PROJECTION).status_code == 202


def test_filters_and_paging(api, published, viewer):
    first, second, correction = (each.pk for each in published)
    moment = published[0].published_at
    expected = [
        ({"limit": 1}, [first, second, correction]),
        ({"since": first, "limit": 1}, [second, correction]),
        ({"since": correction}, []),
        ({"since": api(viewer).results("publications/")[0]["published_at"]}, [second, correction]),
        (
            {"since": moment.astimezone(timezone(timedelta(hours=9))).isoformat()},
            [second, correction],
        ),
        ({"since": "20240101"}, [first, second, correction]),
        ({"since": str(moment.date() + timedelta(2))}, []),
        ({"week": 23}, [first, correction]),
        ({"standing": "true", "year": 2024, "analysis": "projection"}, [second, correction]),
        ({"analysis": "weir"}, []),
    ]
    for path in ("publications/", "stocks/river/publications/"):
        assert [(query, numbers(api(viewer), path, **query)) for query, _ in expected] == expected


def test_csv_has_a_line_to_a_publication_and_one_publication_its_rows(api, published, viewer):
    line = api(viewer).table("publications/")[1]
    assert (line["estimate"], line["reason"], line["week"]) == ("30000", "'=High water", "24")
    assert api(viewer).table(f"publications/{line['id']}/") == api(viewer).table(PROJECTION)


@pytest.mark.parametrize("query", ["since=yesterday", "since=1782000000", "analysis=projecton"])
def test_what_would_match_nothing_for_ever_is_refused(api, viewer, query):
    error = error_of(api(viewer).get(f"publications/?{query}"), 400)
    assert error["problems"][0]["field"] == query.partition("=")[0]


def test_each_sees_their_own_stocks_and_the_public_ones(api, published, forecast, issue, outsider):
    error_of(api().get("publications/"), 401)
    assert numbers(api(outsider)) == []
    creek = forecast(Description.parse(RIVER | {"slug": "creek", "public": True}).save())
    public = issue(creek, None, as_of=WEEK_23)
    assert numbers(api()) == numbers(api(outsider)) == [public.pk]


def test_queries_do_not_grow_with_the_publications(api, published, viewer):
    agency = api(viewer)

    def queries(**query):
        with CaptureQueriesContext(connection) as made:
            agency.get("publications/", query)
        return len(made)

    queries()  # a token's first use is noted
    for wanted in ("json", "csv"):
        assert queries(format=wanted) == queries(format=wanted, week=24)


def test_a_slow_publication_is_not_overtaken_and_so_missed(
    transactional_db, api, stock, viewer, member, forecast, issue, monkeypatch
):
    creek = Description.parse(RIVER | {"slug": "creek"}).save()
    member(creek, Role.VIEWER)
    numbered, go_on = threading.Event(), threading.Event()

    def dawdle(publication):
        if publication.stock == stock:
            numbered.set()
            go_on.wait(PATIENCE)

    def publish(each):
        try:
            return issue(each, None, as_of=WEEK_23).pk
        finally:
            connection.close()

    def someone_waits():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
            return cursor.fetchone()[0]

    monkeypatch.setattr(issuing, "write_to_subscribers", dawdle)
    with ThreadPoolExecutor() as pool:
        slow = pool.submit(publish, forecast(stock))
        assert numbered.wait(PATIENCE)
        quick = pool.submit(publish, forecast(creek))
        eventually(lambda: quick.done() or someone_waits(), "the second has had its chance")
        tonight = numbers(api(viewer))
        go_on.set()
    tomorrow = numbers(api(viewer), since=max(tonight, default=0))
    assert tonight + tomorrow == [slow.result(), quick.result()]
