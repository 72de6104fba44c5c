import datetime as dt
import re

import pytest

from estimates.results import Row
from fisheries.kinds import KINDS
from fisheries.models import Role, Site
from publishing.disclosure import Disclosure
from publishing.models import Catches

WEEK_25 = dt.date(2024, 6, 22)
SITES = [
    Site(slug="gillnet", name="Lower gillnet", party="Canada", roles=["fishery"]),
    Site(slug="weir", name="Main weir", roles=["weir"]),
]


def least(allows):
    return next((level for level in Catches if allows(Disclosure(SITES, level))), None)


@pytest.mark.parametrize(
    ("quantity", "by", "needs"),
    [
        ("run", {"method": "best", "week": 25}, Catches.NOTHING),
        ("escapement", {"site": "weir"}, Catches.NOTHING),
        ("reported_catch", {}, Catches.TOTAL),
        ("counted_and_caught", {}, Catches.TOTAL),
        ("exploitation_rate", {"age": "1.3"}, Catches.TOTAL),
        ("reported_catch", {"party": "Canada"}, Catches.BY_PARTY),
        ("guideline", {"party": "Canada", "week": 26}, Catches.BY_PARTY),
        ("harvest", {"gear": "troll"}, Catches.BY_PARTY),
        ("inspected", {"site": "gillnet"}, Catches.BY_PARTY),
        ("reported_catch", {"party": "Canada", "week": 25}, None),
        ("harvest", {"site": "gillnet", "period": "28"}, None),
        ("harvest", {"period": "28"}, None),
        ("passage", {"date": "2024-06-22"}, None),
    ],
)
def test_each_row_needs_its_level(quantity, by, needs):
    assert least(lambda disclosure: disclosure.shows(Row(quantity, 1, by))) == needs


@pytest.mark.parametrize(
    ("note", "needs"),
    [
        ("Main weir: 3 missed days filled in.", Catches.NOTHING),
        ("There is no harvest record from Lower gillnet in 2024.", Catches.NOTHING),
        ("The 2,024 fish caught at sea are added.", Catches.TOTAL),
        ("The 120 fish from Lower gillnet come off the spawners.", Catches.BY_PARTY),
        ("Canada took 7.", Catches.BY_PARTY),
    ],
)
def test_each_note_needs_its_level(note, needs):
    assert least(lambda disclosure: disclosure.tells(note)) == needs


def test_a_warning_outlives_its_figures():
    note = "Some catch counts against no party. The 120 fish from Lower gillnet come off."
    assert Disclosure(SITES, Catches.TOTAL).abridged(note) == "Some catch counts against no party."


@pytest.mark.parametrize("level", Catches)
def test_a_viewer_finds_no_more_of_the_catch_than_was_allowed(
    river, manager, member, issue, send, client, words, level
):
    day = {"site": "commercial", "date": dt.date(2024, 6, 19)}
    send(river, "harvests", [day | {"count": 1873}])
    harvests = KINDS["harvests"].records(river).filter(year=2024)
    commercial = harvests.filter(site__slug="commercial")
    this_week = commercial.filter(date__gte="2024-06-16")
    total, party, week = (sum(r.count for r in rows) for rows in (harvests, commercial, this_week))
    issued = issue(river, manager, as_of=WEEK_25, catches=level)

    client.force_login(member(river, Role.VIEWER))
    page, api = issued.get_absolute_url(), "/api/v1/stocks/river/"
    urls = ["/", page, f"{page}?format=json", f"{page}?format=csv", f"{api}publications/"]
    urls += [f"{api}estimates/projection/"] + [f"{api}estimates/advice/"] * bool(level)
    responses = [client.get(url) for url in urls]
    assert {response.status_code for response in responses} == {200}
    seen = " ".join([*(r.text for r in responses), words(bytes(issued.bulletin.pdf))])

    def told(number):
        return bool(re.search(rf"(?<![\d.])({number:,}|{number})(\.0)?(?![\d.]\d|\d)", seen))

    assert [told(n) for n in (total, party, week, 1873)] == [level >= 1, level >= 2, False, False]


def test_the_index_is_drawn_by_week_and_not_by_day(river, manager, issue):
    html = issue(river, manager, as_of=WEEK_25).bulletin.html
    days = re.findall(r"&quot;(\d+ \w+)&quot;,&quot;This season", html)
    assert days[-3:] == ["8 June", "15 June", "22 June"]


def test_the_manager_is_shown_what_is_left_out(river, desk):
    assert "Reported catch by party and week" in desk("?as_of=2024-06-22").text
