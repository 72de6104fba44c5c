"""The checklist names what is missing, and calls a stock ready only when it can be projected."""

from datetime import date

import pytest

from estimates.analyses.projection import ANALYSIS
from estimates.loading import stored_inputs
from fisheries.models import Stock
from fisheries.setup.checklist import Checklist

CURVE = (1, 4, 9, 12, 8, 3, 1)
RUNS = {2021: 9000, 2022: 14000, 2023: 11000}


@pytest.fixture(autouse=True)
def _in_season(monkeypatch):
    monkeypatch.setattr(Stock, "today", lambda _: date(2024, 7, 4))


def days(years, column, **more):
    return [
        {"date": date(year, 7, day), column: fish * RUNS.get(year, 12000) // 1000 + day} | more
        for year in years
        for day, fish in enumerate(CURVE[:4] if year == 2024 else CURVE, start=1)
    ]


def methods(stock):
    rows = ANALYSIS.run(
        stored_inputs(stock, ANALYSIS.kinds).at(2024, None), ANALYSIS.settings()
    ).rows
    return {row.by["method"] for row in rows if row.quantity == "run"}


def test_each_upload_leads_to_the_next_step(stock, send):
    assert Checklist(stock).next.title == "Past runs"
    send(stock, "runs", [{"year": year, "escapement": run} for year, run in RUNS.items()])
    assert "give the escapement, but the stock projects the total run" in Checklist(stock).next.text
    send(stock, "runs", [{"year": year, "total_run": run} for year, run in RUNS.items()])
    send(stock, "catch_effort", days([2020, 2022, 2023], "catch", minutes=60))
    send(stock, "catch_effort", [{"date": date(year, 7, 1)} for year in (2021, 2024)])
    assert "At least 3 seasons are needed" in Checklist(stock).next.text
    assert "no final total run for 2020" in Checklist(stock).next.text
    send(stock, "catch_effort", days([2021], "catch", minutes=60))
    assert Checklist(stock).awaits_season
    send(stock, "catch_effort", days([2024], "catch", minutes=60))
    assert Checklist(stock).missing == 0
    assert {"best", "regression", "timing"} <= methods(stock)


def test_a_weir_needs_no_past_runs(stock, send):
    send(stock, "weir_counts", days([*RUNS, 2024], "count"))
    assert Checklist(stock).missing == 0
    assert {"best", "timing"} <= methods(stock)


def test_a_passage_site_needs_no_past_runs_and_a_mixed_one_needs_shares(stock, send):
    stock.use(stock.sites.get(slug="weir").used_as(roles=["passage"], mixed=True))
    send(stock, "weir_counts", days([*RUNS, 2024], "count"))
    checklist = Checklist(stock)
    assert checklist.missing == 0
    assert "the passage site's season total is projected" in checklist.needed[1].text
    assert checklist.helpful[-1].text.startswith("None for Main weir")
    send(stock, "stock_shares", [{"date": date(2024, 7, 1), "site": "weir", "share": 0.4}])
    assert Checklist(stock).helpful[-1].done


def test_seasons_are_the_stocks_own(stock, send, monkeypatch):
    stock.season = ["11-01", "05-31"]
    stock.save()
    send(stock, "weir_counts", [{"date": date(2023, 12, 5), "count": 9}])
    assert Checklist(stock).counted == {2024}
    assert Checklist(stock).helpful[2].title == "Preseason forecast for 2025"
    monkeypatch.setattr(Stock, "today", lambda _: date(2023, 12, 6))
    assert Checklist(stock).needed[-1].title == "The first days of 2024"
    assert Checklist(stock).needed[-1].done


def test_a_party_spelt_two_ways_is_pointed_out(stock):
    stock.harvest_rule = {"target_escapement": 9, "shares": {"canada": 1}}
    assert not list(Checklist(stock).cautions())
    stock.harvest_rule["shares"] = {"Canadian": 1}
    unclaimed, idle = Checklist(stock).cautions()
    assert unclaimed.startswith("Gillnet fishery has no party")
    assert idle.startswith("Canadian has a share but no site")
