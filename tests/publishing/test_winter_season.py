"""A stock whose season spans New Year, from its first count to its closing."""

from datetime import date, timedelta

import pytest

from estimates import queue
from estimates.analysis import all_analyses
from fisheries.description import Description
from fisheries.kinds import KINDS
from publishing import drafts, tasks
from tests.weir_seasons import BELL, TOTAL

WINTER = {
    "slug": "river",
    "name": "Winter steelhead",
    "species": "steelhead",
    "timezone": "America/Los_Angeles",
    "season": ["12-01", "01-29"],
    "sites": [{"slug": "falls", "name": "Falls", "roles": ["weir"]}],
}
SEASON, WEIR, CLOSE = "/stocks/river/", "/stocks/river/estimates/weir/", "/stocks/river/close/"


@pytest.fixture
def stock(db, monkeypatch):
    for name, analysis in all_analyses().items():
        if name not in ("projection", "weir"):  # the rest would only cost time
            monkeypatch.setitem(vars(analysis), "suits", lambda stock, sites: False)
    return Description.parse(WINTER).save()


def counts(season, days=slice(None)):
    first = date(season - 1, 12, 1)
    run = [{"site": "falls", "date": first + timedelta(n), "count": x} for n, x in enumerate(BELL)]
    return run[days]


def test_a_season_across_new_year(stock, send, now, client, manager, smtp, words, desk):
    def page(url):
        client.get(url)
        queue.drain()
        return client.get(url)

    def letters(moment):
        smtp.messages.clear()
        now(moment)
        tasks.tick()
        client.force_login(manager)
        return [letter["Subject"].partition(": ")[2] for letter in smtp.messages]

    manager.email = "manager@example.org"
    manager.save()
    now("2023-12-31T20:00")
    send(stock, "weir_counts", [*counts(2022), *counts(2023), *counts(2024, slice(31))])
    assert letters("2023-12-31T20:00") == ["the week 52 bulletin is ready to review"]
    assert "Week 53: " in words(page(SEASON).text)
    assert "2024 · 1 December 2023 to 29 January 2024" in words(page(SEASON).text)
    assert desk("?as_of=2023-12-30").press("publish")

    send(stock, "weir_counts", counts(2024, slice(31, 37)))
    assert letters("2024-01-07T20:00") == ["the week 1 bulletin is ready to review"]
    assert [draft.week.number for draft in drafts.waiting(stock)] == [1, 53, 51, 50, 49, 48]
    review = desk("?as_of=2024-01-06")
    assert "in week 52" in words(review.text)  # the figure that was last issued
    assert review.press("publish")
    assert [str(each) for each in stock.publications.all()] == [
        "Week 52 bulletin, 2024",
        "Week 1 bulletin, 2024",
    ]
    chart = words(page(WEIR).text)
    assert chart.index("15 Dec") < chart.index("1 Jan")
    assert "not in the 2023 season" in client.get(f"{SEASON}?year=2023&as_of=2023-12-20").text

    assert letters("2024-01-10T20:00") == ["nothing from Falls for 3 days"]
    assert "The newest data are 4 days old" in page(SEASON).text

    send(stock, "weir_counts", counts(2024, slice(37, None)))
    assert letters("2024-01-30T20:00") == ["the week 5 bulletin is ready to review"]
    assert drafts.waiting(stock)[0].as_of == date(2024, 1, 29)
    assert letters("2024-02-05T20:00") == []
    assert f"{TOTAL:,}" in page(SEASON).text

    form = page(CLOSE).context["form"]
    chosen = {"escapement": form.initial["escapement"], "harvest": "none", "ages": "none"}
    client.post(CLOSE, chosen | {"receipt": form.initial["receipt"], "confirm": ""})
    assert list(KINDS["runs"].records(stock).values_list("year", "escapement")) == [(2024, TOTAL)]
    issued = words(page("/stocks/river/estimates/projection/").text)
    assert issued.index("Week 1 bulletin") < issued.index("Week 52 bulletin")
