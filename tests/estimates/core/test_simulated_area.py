from collections import Counter
from datetime import date

import numpy as np
import pytest

from estimates.core.simulation import Area, area_records, describe_area, simulate_area


def simulated(years=range(2021, 2027)):
    return simulate_area(Area(), years, np.random.default_rng(1))


@pytest.fixture(scope="module")
def history():
    return simulated()


@pytest.fixture(scope="module")
def rows(history):
    return area_records(history)


def totals(rows, *sites):
    fish = Counter()
    for row in rows["weir_counts"]:
        fish[row["date"].year] += (row["count"] or 0) if row["site"] in sites else 0
    return fish


def test_the_same_sets_catch_all_three_species(rows):
    sets = [[row | {"catch": 0} for row in each["catch_effort"]] for each in rows.values()]
    assert sets[0] == sets[1] == sets[2]
    assert len({sum(row["catch"] for row in each["catch_effort"]) for each in rows.values()}) == 3


def test_the_forks_weirs_count_each_sockeye_once(history, rows):
    counted = totals(rows["sockeye"], "weir", "south-fork-weir")
    south = totals(rows["sockeye"], "south-fork-weir")
    for season in history.species["sockeye"].seasons:
        assert counted[season.year] == season.passage @ season.weir_working
    assert south.total() / counted.total() == pytest.approx(0.25, abs=0.08)


def test_the_sonar_counts_about_92_in_100_of_each_run(history, rows):
    shares = [
        totals(rows[species], "sonar")[season.year] / season.run
        for species, each in history.species.items()
        for season in each.seasons
    ]
    assert np.mean(shares) == pytest.approx(0.92, abs=0.04)


def test_later_years_and_days_leave_the_earlier_ones_alone(history):
    day = date(2023, 6, 20)
    shorter, longer = (
        area_records(each, through=day) for each in (simulated(range(2021, 2024)), history)
    )
    for species in shorter:
        for kind in ("catch_effort", "harvests", "weir_counts"):
            assert shorter[species][kind] == longer[species][kind]
            assert max(row["date"] for row in longer[species][kind]) <= day


def test_each_stock_uses_just_the_sites_that_record_it(rows):
    area, stocks = describe_area(Area())
    for species, stock in stocks.items():
        recorded = {row.get("site") for each in rows[species].values() for row in each} - {None}
        assert recorded == {site["slug"] for site in stock["sites"]}
        assert recorded <= {site["slug"] for site in area["sites"]}
