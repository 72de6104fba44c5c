"""What holds on every route: tokens, errors, ETags, throttles and the number of queries."""

from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone
from rest_framework.settings import api_settings

from api import stocks
from estimates import queue
from fisheries.description import Description
from fisheries.models import Role
from fisheries.people.models import Tally
from tests.fixtures.api import Script, error_of
from tests.fixtures.stocks import RIVER

COUNTS = "stocks/river/records/weir_counts/"
READS = [
    "stocks/",
    "stocks/river/",
    COUNTS,
    "stocks/river/uploads/",
    "stocks/river/estimates/weir/",
]


def grow(script, year):
    days = [{"date": str(date(year, 6, 1) + timedelta(n)), "count": n} for n in range(20)]
    assert script.send(COUNTS, days).status_code == 201
    queue.drain()


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer rc_0", "Bearer é", "Basic Y3Jldzp4"])
def test_without_a_good_token_the_answer_is_401(client, stock, header):
    response = client.get("/api/v1/stocks/", headers={"Authorization": header})
    assert error_of(response, 401)["code"] == "not_authenticated"
    assert response["WWW-Authenticate"] == "Bearer"


def test_a_revoked_token_is_refused_even_where_none_is_needed(api, crew, stock):
    stock.public = True
    stock.save()
    script = api(crew)
    crew.tokens.all().delete()
    assert "revoked" in error_of(script.get("stocks/river/"), 401)["message"]
    assert api().get("stocks/river/").json()["role"] == "viewer"


def test_a_read_only_token_reads_and_cannot_send(api, crew):
    script = api(crew, read_only=True)
    assert script.results(COUNTS) == []
    assert "read only" in error_of(script.send(COUNTS, [{"year": 2024}]), 403)["message"]


def test_a_browser_session_reads_but_another_site_cannot_send_with_it(crew):
    browser = Script()
    browser.force_login(crew)
    assert browser.results(COUNTS) == []
    assert "CSRF" in error_of(browser.send(COUNTS, [{"year": 2024}]), 403)["message"]


def test_the_list_of_stocks_holds_ones_own_and_the_public_ones(api, crew):
    Description.parse(RIVER | {"slug": "hidden"}).save()
    Description.parse(RIVER | {"slug": "open", "species": "coho", "public": True}).save()
    assert [each["slug"] for each in api(crew).results("stocks/", limit=1)] == ["river", "open"]
    assert [each["slug"] for each in api(crew).table("stocks/", species="Coho")] == ["open"]
    assert [each["slug"] for each in api().results("stocks/")] == ["open"]


def test_a_stock_tells_crew_but_not_viewers_what_data_it_has(api, crew, viewer):
    grow(api(crew), 2024)
    working, published = (api(user).get("stocks/river/").json() for user in (crew, viewer))
    assert (working["seasons"], "weir" in working["analyses"]) == ({"weir_counts": [2024]}, True)
    assert (published["seasons"], published["analyses"]) == ({}, [])
    assert published["goals"] == [
        {"from_year": 2000, "lower": 14000, "upper": 28000, "point": None, "site": None}
    ]


@pytest.mark.parametrize(
    ("method", "path", "status", "code"),
    [
        ("GET", "rivers/", 404, "not_found"),
        ("POST", "rivers/", 404, "not_found"),
        ("GET", "stocks/river/records/fish/?format=csv", 404, "not_found"),
        ("GET", "stocks/?format=xml", 400, "invalid"),
        ("GET", "stocks/?limit=0", 400, "invalid"),
        ("GET", "stocks/?species=%00", 400, "invalid"),
        ("GET", f"publications/{10**30}/", 404, "not_found"),
        ("DELETE", COUNTS, 405, "method_not_allowed"),
    ],
)
def test_every_error_has_the_one_shape(api, crew, method, path, status, code):
    assert error_of(api(crew).generic(method, path), status)["code"] == code


def test_a_fault_has_that_shape_too_and_keeps_its_details_for_the_log(
    api, crew, monkeypatch, caplog
):
    monkeypatch.setattr(stocks, "stocks_for", lambda user: 1 / 0)
    assert "division" not in error_of(api(crew).get("stocks/"), 500)["message"]
    assert "ZeroDivisionError" in caplog.text


def test_a_post_without_its_last_slash_stays_a_post(api, crew):
    moved = api(crew).send(f"{COUNTS[:-1]}?dry_run=1", [])
    assert (moved.status_code, moved["Location"]) == (308, f"/api/v1/{COUNTS}?dry_run=1")


@pytest.mark.parametrize(
    ("accept", "given"), [("text/csv", "text/csv"), ("text/html", "application/json")]
)
def test_accept_may_ask_for_csv_and_anything_else_gets_json(api, crew, accept, given):
    assert api(crew).get("stocks/", headers={"Accept": accept})["Content-Type"].startswith(given)


@pytest.mark.parametrize("query", ["", "?format=csv"])
@pytest.mark.parametrize("encoding", ["identity", "gzip"])
def test_an_etag_gives_304_until_something_changes(api, crew, query, encoding):
    script, headers = api(crew), {"Accept-Encoding": encoding}
    grow(script, 2023)
    for path in reversed(READS):
        headers["If-None-Match"] = script.get(path + query, headers=headers)["ETag"]
        again = script.get(path + query, headers=headers)
        assert (again.status_code, again.content) == (304, b""), path
    headers["If-None-Match"] = script.get(COUNTS + query, headers=headers)["ETag"]
    grow(script, 2024)
    assert script.get(COUNTS + query, headers=headers).status_code == 200


def test_an_etag_opens_nothing_to_someone_who_may_not_read(api, crew, viewer):
    known = {"If-None-Match": api(crew).get(COUNTS)["ETag"]}
    error_of(api(viewer).get(COUNTS, headers=known), 403)


def test_a_user_is_throttled_across_tokens_and_alone(api, crew, manager, monkeypatch):
    monkeypatch.setitem(api_settings.DEFAULT_THROTTLE_RATES, "user", 2)
    *allowed, refused = (api(crew).get("stocks/") for _ in range(3))
    assert [each.status_code for each in allowed] == [200, 200]
    assert error_of(refused, 429)["code"] == "throttled"
    assert 0 < int(refused["Retry-After"]) <= 60
    assert api(manager).get("stocks/").status_code == 200
    Tally.objects.update(ends_at=timezone.now())
    assert api(crew).get("stocks/").status_code == 200


def test_wrong_tokens_are_throttled_without_shutting_out_a_good_one(api, crew, monkeypatch):
    monkeypatch.setitem(api_settings.DEFAULT_THROTTLE_RATES, "anonymous", 2)
    tries = [Script(), Script("rc_0"), Script("rc_1"), Script(), api(crew)]
    assert [each.get("stocks/").status_code for each in tries] == [401, 401, 429, 429, 200]


def test_a_script_that_polls_without_a_pause_outlasts_the_limit_for_strangers(api, crew):
    script, polls = api(crew), range(api_settings.DEFAULT_THROTTLE_RATES["anonymous"] + 1)
    assert {script.get("stocks/river/estimates/weir/").status_code for _ in polls} == {202}


def test_queries_do_not_grow_with_the_data(api, crew, member):
    script = api(crew)

    def queries(path):
        with CaptureQueriesContext(connection) as made:
            assert script.get(path).status_code == 200
        return len(made)

    paths = [path + query for path in READS for query in ("", "?format=csv")]
    grow(script, 2022)
    few = {path: queries(path) for path in paths}
    for year in (2023, 2024):
        member(Description.parse(RIVER | {"slug": f"creek-{year}"}).save(), Role.CREW)
        grow(script, year)
    assert {path: queries(path) for path in paths} == few
    assert max(few.values()) <= 7
