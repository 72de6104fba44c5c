from datetime import date

import pytest
from playwright.sync_api import expect

from estimates import queue, stored_results, wording
from estimates.analyses import advice, hindcast, projection, weir
from estimates.analyses.projection.details import ProjectionSummary
from estimates.data.inputs import Inputs
from estimates.pages.stock_cards import Card
from estimates.plain import typed
from fisheries.description import Description
from fisheries.models import Role
from publishing.models import Catches
from tests.drawn_pages import assert_sound, page_text
from tests.river_goals import DISTRICT, GOALS, MID_RUN, YEAR, district

LATE, AFTER = date(YEAR, 7, 24), date(YEAR, 10, 1)
RULE = {"harvest_rule": {"target_escapement": 110_000}}
BOTH = {"goals": [*GOALS, {"from_year": 2000, "lower": 60_000}]}


def computed(module, as_of=MID_RUN, small=1.0, changes=None, **settings):
    given = Inputs.build(DISTRICT | (changes or {}), district(past=6, small=small), YEAR, as_of)
    return given, module.ANALYSIS.run(given, module.ANALYSIS.settings(**settings))


def text_of(module, **case):
    given, result = computed(module, **case)
    assert_sound(module.ANALYSIS, given, result)
    return page_text(module.ANALYSIS, given, result)


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ({}, "beyond the usual catch can be taken at a 25% risk to the weakest river, Small Creek"),
        ({"as_of": LATE, "small": 0.3}, "too great a risk to the weakest river, Small Creek"),
        ({"as_of": LATE, "small": 0.3}, "Small Creek needs less fishing than usual"),
        ({"as_of": LATE}, "every river has counted its goal"),
        ({"as_of": AFTER, "small": 0.3}, "The season is over: the goal was missed at Small Creek"),
        ({"changes": RULE | BOTH}, "the harvest rule leaves"),
        ({"changes": RULE, "risk": 0.005}, "the chance of missing the goal at Small Creek is"),
    ],
)
def test_advice_names_the_river_that_limits_it(case, words):
    assert words in text_of(advice, **case)


def test_the_weir_page_sets_each_river_against_its_own_goal():
    text = text_of(weir, as_of=AFTER, small=0.3)
    assert "Small Creek: The goal of 12,000 to 30,000 was missed." in text
    assert "Big River: The goal of 40,000 to 150,000 was met." in text


def test_the_track_record_replays_the_rivers_when_asked():
    case = {"as_of": None, "dates": ("07-16",), "replicates": 200}
    assert "Replay each river" in text_of(hindcast, **case)
    assert "Date Big River Small Creek 16 July" in text_of(hindcast, rivers=True, **case)


@pytest.mark.parametrize(
    ("small", "words"), [(1, "Enough for every goal"), (0.3, "Small Creek: short of the goal")]
)
def test_a_card_stands_as_its_weakest_river_does(small, words):
    given, result = computed(projection, LATE, small, replicates=200)
    summary = typed(ProjectionSummary, result.summary)
    card = Card(Description.parse(DISTRICT).stock, "", True, list(given.goals), summary, YEAR)
    assert card.standing()[1] == words


@pytest.fixture
def stored(db, send):
    stock = Description.parse(DISTRICT | BOTH).save()
    for kind, rows in district(past=4).items():
        send(stock, kind, [row for row in rows if row.get("date", MID_RUN) <= MID_RUN])
    stock.refresh_from_db()
    return stock


def advised(stock, **settings):
    question = {"as_of": MID_RUN, "settings": advice.ANALYSIS.settings(**settings)}
    stored_results.fetch(stock, advice.ANALYSIS, **question)
    queue.drain()
    return stored_results.fetch(stock, advice.ANALYSIS, **question).result


def test_the_bulletin_gives_each_river_unless_the_catch_is_withheld(stored, member, issue):
    manager = member(stored, Role.MANAGER)
    issued = issue(stored, manager, as_of=MID_RUN)
    small = issued.results.get(analysis="projection").result.row("escapement", site="small")
    assert "The river most at risk, Small Creek," in issued.bulletin.html
    assert wording.fish(small.estimate) in issued.bulletin.html
    assert [river["name"] for river in issued.summary["rivers"]] == ["Big River", "Small Creek"]

    withheld = issue(stored, manager, as_of=date(YEAR, 7, 12), catches=Catches.NOTHING)
    assert "No status is given for these goals" in withheld.bulletin.html
    assert not withheld.summary["rivers"]
    assert not withheld.results.get().result.rows_by("escapement", "site")


def test_the_slider_moves_each_river_as_the_server_would(page, sign_in, member, stored):
    safe = round(advised(stored).row("safe_harvest").estimate)
    sign_in(member(stored, Role.MANAGER))
    page.goto(f"/stocks/district/estimates/advice/?as_of={MID_RUN}")
    page.get_by_role("button", name="Largest at this risk").click()
    expect(page.get_by_label("Fish caught from now on")).to_have_value(str(safe))
    result, card = advised(stored, harvest=safe), page.locator("[data-river=small]")
    below = result.row("goal_probability", site="small", outcome="below").estimate
    expect(card.locator("[data-river-chance=below]")).to_have_text(wording.chance(below))
    median = wording.fish(result.row("escapement", site="small").estimate)
    expect(card.locator("[data-river-median]")).to_have_text(median)
