import numpy as np
import pytest

from estimates import queue
from estimates.core.simulation import River, records, simulate
from fisheries.models import Role


def shown(client, stock, analysis):
    path = f"/stocks/{stock.slug}/estimates/{analysis}/"
    client.get(path)
    queue.drain()
    return client.get(path).text


def test_fish_creek_shows_its_goal_range_and_brood_table(client, member, load_report):
    stock = load_report("fish-creek-chum")
    client.force_login(member(stock, Role.CREW))
    html = shown(client, stock, "spawner-recruit")
    for text in ("escapement goal of 16,200 to 32,500", "Only 4 broods", "167,823"):
        assert text in html
    assert "The 1996 run is forecast at" in shown(client, stock, "forecast")


@pytest.mark.parametrize(
    ("analysis", "section"), [("forecast", "Model ranking"), ("spawner-recruit", "Earlier broods")]
)
def test_a_long_record_gets_the_full_page(client, stock, crew, send, analysis, section):
    history = simulate(River(), range(2000, 2025), np.random.default_rng(1))
    for kind, rows in records(history, kinds=["runs", "returns_by_age"]).items():
        send(stock, kind, rows)
    client.force_login(crew)
    assert section in shown(client, stock, analysis)
