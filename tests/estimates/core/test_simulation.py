from collections import Counter
from datetime import date

import numpy as np
import pytest

from estimates.core.simulation import KINDS, River, describe, records, simulate


def simulated(years=range(2001, 2027), seed=1, **changes):
    return simulate(River(**changes), years, np.random.default_rng(seed))


@pytest.fixture(scope="module")
def history():
    return simulated()


def test_every_fish_is_caught_or_passes_the_weir(history):
    for season in history.seasons:
        assert season.entering.sum() == season.run == season.harvest.sum() + season.escapement


def test_a_seed_gives_one_river_and_later_years_leave_it_alone(history):
    shorter = simulated(range(2001, 2011))
    through = date(2010, 12, 31)
    assert records(shorter, tagged_seasons=0) == records(history, through=through, tagged_seasons=0)
    assert simulated(seed=2).seasons[0].run != history.seasons[0].run


def test_a_season_under_way_gives_away_nothing_later(history):
    rows = records(history, through=date(2026, 6, 20))
    assert max(row["date"] for kind in KINDS[2:] for row in rows[kind]) == date(2026, 6, 20)
    assert set(rows["runs"][-1]) == {"year", "forecast"}
    assert rows["returns_by_age"][-1]["year"] == 2025


def test_the_weir_leaves_flooded_days_empty_and_counts_the_rest(history):
    counts = [row["count"] for row in records(history, kinds=["weir_counts"])["weir_counts"]]
    assert counts.count(None) == sum((~s.weir_working).sum() for s in history.seasons) > 0
    assert sum(filter(None, counts)) == sum(s.passage @ s.weir_working for s in history.seasons)


def test_a_tag_is_recovered_once_and_after_its_release(history):
    rows = records(history)
    released = {row["tag"]: row["date"] for row in rows["tag_releases"]}
    assert len(released) == len(rows["tag_releases"])
    assert set(Counter(row["tag"] for row in rows["tag_recoveries"]).values()) == {1}
    assert all(row["date"] >= released[row["tag"]] for row in rows["tag_recoveries"])


def test_the_marked_fraction_measures_the_run(history):
    rows = records(history, kinds=["tag_releases", "inspections"], tagged_seasons=26)
    marked = Counter(row["date"].year for row in rows["tag_releases"])
    inspected, recaptured = Counter(), Counter()
    for row in rows["inspections"]:
        inspected[row["date"].year] += row["inspected"]
        recaptured[row["date"].year] += row["marked"]
    ratios = [
        marked[s.year] * inspected[s.year] / recaptured[s.year] / s.run for s in history.seasons
    ]
    assert np.mean(ratios) == pytest.approx(1, abs=0.05)


def test_broods_follow_the_ricker_curve():
    seasons = simulated(range(1000, 1400), recruitment_sd=0.05).seasons
    by_age = np.array([season.run_by_age for season in seasons])
    recruits = sum(by_age[3 + age : len(seasons) - 3 + age, age] for age in range(4))
    spawners = np.array([season.escapement for season in seasons[:-6]])
    slope, intercept = np.polyfit(spawners, np.log(recruits / spawners), 1)
    assert (intercept, -slope) == pytest.approx((River.log_alpha, River.beta), rel=0.08)


def test_a_light_stock_has_only_the_sites_it_needs():
    sites = describe(River(), kinds=["runs", "catch_effort"])["sites"]
    assert [(site["slug"], site["roles"]) for site in sites] == [("test-fishery", ["index"])]
