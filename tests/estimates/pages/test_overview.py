from dataclasses import replace
from datetime import date

import pytest

from estimates import queue
from estimates.analyses.projection.details import ProjectionSummary
from estimates.models import Estimate
from estimates.pages.stock_cards import Card
from fisheries.models import Role
from tests.fixtures.river import LAST_LOADED, SITE


def test_a_card_agrees_with_the_season_page_and_says_when_it_is_stale(
    client, simulated_stock, member, send
):
    alder = simulated_stock("alder", past_seasons=4)
    client.force_login(member(alder, Role.CREW))
    queue.drain()
    [card] = client.get("/").context["projected"]
    headline = client.get(card.url).context["report"].headline
    assert headline.endswith(f" at {card.figure()} ({card.spread()})")
    assert not card.stale

    send(alder, "catch_effort", [{"date": LAST_LOADED, "site": SITE, "minutes": 60, "catch": 9}])
    assert "Out of date" in client.get("/").text


def test_a_viewer_sees_no_working_figure_and_an_outsider_no_stock(
    client, simulated_stock, member, outsider
):
    alder = simulated_stock("alder", past_seasons=4)
    queue.drain()
    client.force_login(member(alder, Role.VIEWER))
    overview = client.get("/")
    assert "No projection has been published." in overview.text
    assert not overview.context["projected"]

    client.force_login(outsider)
    assert "Alder" not in client.get("/").text


def card(stock, low, middle, high, harvested=None, spawners=None):
    run = {"0.1": low, "0.5": middle, "0.9": high}
    summary = ProjectionSummary(
        None, None, "total run", run, None, True, False, harvested, spawners
    )
    return Card(stock, "", True, [g.as_data() for g in stock.goals.all()], summary, year=2020)


@pytest.mark.parametrize(
    ("low", "middle", "high", "words"),
    [
        (9_000, 12_000, 15_900, "Short of the goal"),
        (12_000, 15_900, 20_000, "Likely short of the goal"),
        (15_900, 20_000, 26_000, "May fall short"),
        (16_000, 20_000, 26_000, "Enough for the goal"),
    ],
)
def test_the_goal_of_14000_is_set_against_the_run_less_2000_caught(stock, low, middle, high, words):
    assert card(stock, low, middle, high, harvested=2000).standing()[1] == words


def test_spawners_that_a_weir_counted_prevail_over_the_run_less_the_catch(stock):
    counted = dict.fromkeys(("0.1", "0.5", "0.9"), 9000)
    assert card(stock, 16_000, 20_000, 26_000, spawners=counted).standing()[0] == "bad"


def test_only_a_figure_on_record_is_final(stock):
    counted = card(stock, 57_176, 57_176, 57_176)
    assert (counted.figure(), counted.spread()) == ("57,176", "Counted")
    assert replace(counted, final=57_176).spread() == "Final"


def test_a_manager_sees_a_failed_job_and_queues_it_again(client, stock, manager, send):
    send(stock, "weir_counts", [{"date": date(2020, 7, 1), "count": 5}])
    client.force_login(manager)
    assert "Not yet seen by a worker" in client.get("/jobs/").text

    queue.drain()
    assert "Nothing is waiting." in client.get("/jobs/").text
    Estimate.objects.filter(analysis="weir").update(failure="MemoryError")
    assert "MemoryError" in client.get("/jobs/").text

    client.post("/jobs/")
    assert queue.drain() == 1
    assert "None has failed." in client.get("/jobs/").text
