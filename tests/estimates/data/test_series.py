import numpy as np

from estimates.data.inputs import Inputs
from estimates.data.series import same_fish
from tests.weir_seasons import BELL, STOCK, WEIR, days

YEARS = range(2008, 2020)
UPPER, LOWER = WEIR | {"slug": "upper"}, WEIR | {"slug": "lower"}


def rivers(upper_share, travel, own_variation=0.0, with_runs=None, sites=(UPPER, LOWER)):
    """`own_variation` makes the upper site a river of its own. `with_runs` makes runs of totals."""
    rng, rows, runs = np.random.default_rng(1), [], []
    for year in YEARS:
        lower = np.array(BELL) * rng.lognormal(0, 0.4) * rng.lognormal(0, 0.3, len(BELL))
        noise = rng.lognormal(0, 0.02 + own_variation, len(BELL)) * rng.lognormal(0, own_variation)
        upper = lower * upper_share * noise
        late = travel + round(rng.normal(0, 6 * own_variation))
        rows += days(year, [0] * 10 + lower.astype(int).tolist(), site="lower")
        rows += days(year, [0] * (10 + late) + upper.astype(int).tolist(), site="upper")
        if with_runs:
            runs.append({"year": year, "total_run": int(with_runs(lower.sum(), upper.sum()))})
    return Inputs.build(STOCK | {"sites": list(sites)}, {"weir_counts": rows, "runs": runs})


def test_a_site_that_follows_another_by_a_steady_travel_time_lies_above_it():
    (pair,) = same_fish(rivers(0.4, travel=20))
    assert (pair.downstream.slug, pair.upstream.slug) == ("lower", "upper")
    assert (pair.reason, pair.days_apart, round(pair.upstream_share, 1)) == ("follows", 20, 0.4)


def test_two_sites_with_about_the_same_counts_are_paired():
    (pair,) = same_fish(rivers(0.9, travel=0))
    assert (pair.reason, pair.downstream.slug) == ("alike", "lower")


def test_counts_that_together_exceed_the_run_are_paired():
    (pair,) = same_fish(rivers(0.4, 8, 0.4, with_runs=lambda lower, upper: lower / 2))
    assert (pair.reason, pair.downstream_exceeds_run) == ("exceed-run", True)


def test_rivers_side_by_side_are_not_paired():
    assert not same_fish(rivers(0.4, travel=4, own_variation=0.5))


def test_counts_that_together_make_up_the_run_are_not_paired():
    assert not same_fish(rivers(0.9, travel=0, with_runs=lambda lower, upper: lower + upper))


def test_weirs_of_different_units_and_passage_sites_are_not_paired():
    assert not same_fish(rivers(0.9, 0, sites=(UPPER | {"unit": "A"}, LOWER | {"unit": "B"})))
    assert not same_fish(rivers(0.9, 0, sites=(UPPER, LOWER | {"roles": ["passage"]})))
