from datetime import date

from estimates.data.daily import observations
from estimates.data.harvest import fisheries, harvest
from estimates.data.inputs import Inputs
from estimates.data.records import WeirCount
from tests.weir_seasons import STOCK

SITES = [
    {"slug": "river", "name": "River", "roles": ["fishery", "weir", "index"]},
    {"slug": "left", "name": "Left bank", "part_of": "river"},
    {"slug": "right", "name": "Right bank", "part_of": "river"},
]


def given(kind, *rows, column="count"):
    """Each row is a site, a day of July or None for the season, and a figure."""
    records = [
        {"site": site, column: n} | ({"date": date(2020, 7, day)} if day else {"year": 2020})
        for site, day, n in rows
    ]
    return Inputs.build(STOCK | {"sites": SITES}, {kind: records}, 2020)


def caught(*rows):
    inputs = given("harvests", *rows)
    assert [site.slug for site in fisheries(inputs)] == ["river"]
    return harvest(inputs, inputs.sites, 2020).fish


def counts(*rows):
    return [(r.site.slug, r.count) for r in given("weir_counts", *rows).records(WeirCount)]


def test_the_catches_of_strata_are_their_sites():
    assert caught(("left", 1, 30), ("right", 1, 20), ("right", 2, 5)) == 55


def test_a_sites_own_catch_includes_its_strata():
    assert caught(("left", 1, 30), ("right", 1, 20), ("river", 1, 60)) == 60
    assert caught(("left", 1, 30), ("right", 1, 20), ("river", 1, 40)) == 50
    assert caught(("left", 1, 30), ("right", 1, 20), ("river", 1, None)) == 50
    assert caught(("left", 1, 30), ("left", None, 70), ("river", None, 100)) == 100


def test_one_stratums_season_figure_does_not_cover_anothers_days():
    assert caught(("left", 1, 30), ("left", None, 70), ("right", 1, 20)) == 90


def test_the_counts_of_strata_are_added_unless_the_site_has_its_own():
    banks = [("left", 1, 30), ("right", 1, 20), ("left", 2, 3), ("right", 2, 4)]
    assert counts(*banks, ("river", 2, 9)) == [("river", 50), ("river", 9)]


def test_a_day_that_one_stratum_missed_or_has_yet_to_send_is_missed():
    left = [("left", day, 10) for day in (1, 2, 3, 4)]
    assert [n for _, n in counts(*left, ("right", 1, 5), ("right", 3, 5))] == [15, None, 15, None]


def test_the_index_of_a_site_is_the_mean_of_its_strata_unless_it_has_its_own():
    rows = [("left", 1, 2.0), ("right", 1, 4.0), ("left", 2, 1.0), ("river", 2, 7.0)]
    (index,) = observations(given("catch_effort", *rows, column="cpue")).indices
    assert (index.site.slug, index.counted(2020)) == ("river", 10)


def test_a_snapshot_keeps_the_strata():
    inputs = given("harvests", ("left", 1, 30))
    assert inputs.snapshot()["records"]["harvests"]["site"] == ["left"]
