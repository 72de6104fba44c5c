"""How often 95% mark-recapture and composition intervals hold the truth, in simulated studies.

uv run python benchmarks/tagging_coverage.py [STUDIES]

Each scenario simulates one study and returns (truth, estimate, lower, upper).
"""

import sys
from functools import partial

import numpy as np
from scipy.special import expit

from estimates.core import composition, darroch, huggins, jolly_seber
from estimates.core.censoring import Censored
from estimates.core.errors import CannotEstimateError
from estimates.core.petersen import (
    ENOUGH_RECAPTURES,
    Experiment,
    class_ratio,
    estimate_abundance,
    lognormal_abundance,
)
from estimates.core.selectivity import best_split
from estimates.core.tags_in_transit import Season, passage_so_far

REPLICATES = 1000


def outcome(truth, abundance):
    lower, upper = abundance.interval()
    return truth, abundance.estimate, lower, upper or np.inf


def two_events(rng, fish, first, second, censored=()):
    marked = rng.binomial(fish, first)
    recaptured = rng.binomial(marked, second)
    inspected = recaptured + rng.binomial(fish - marked, second)
    lost = sum(tags for tags, _ in censored)
    found = [Censored(rng.binomial(tags, seen), 1 / seen) for tags, seen in censored]
    experiment = Experiment(marked + lost, inspected, recaptured, found)
    return estimate_abundance(experiment, REPLICATES, rng)


def chapman(rng, fish, first, second):
    return outcome(fish, two_events(rng, fish, first, second))


def with_censoring(rng):
    """Tags stray to a fishery where a fifth of the catch is inspected."""
    return outcome(6000, two_events(rng, 6000, 0.1, 0.2, [(rng.poisson(60), 0.2)]))


def thin_class(rng):
    large = two_events(rng, 3000, 0.1, 0.25)
    sampled = rng.binomial([3000, 400], 0.25)
    return outcome(400, large.scaled(*class_ratio(*sampled, REPLICATES, rng)))


def stratified(rng):
    """Late fish are marked at a third the rate of early ones, and go where fewer are inspected."""
    fish = np.array([10_000, 14_000, 8000])
    spread = np.array([[0.7, 0.25, 0.05], [0.2, 0.6, 0.2], [0.05, 0.25, 0.7]])
    inspected = np.array([0.25, 0.15, 0.08])
    marked = rng.binomial(fish, [0.09, 0.05, 0.03])
    recaptures = rng.binomial(rng.multinomial(marked, spread), inspected)
    unmarked = rng.binomial(rng.multinomial(fish - marked, spread).sum(axis=0), inspected)
    table = darroch.Table(1.0 * marked, 1.0 * unmarked + recaptures.sum(axis=0), 1.0 * recaptures)
    pooling = darroch.pool_automatically(table)
    fit = darroch.darroch(table.pooled(pooling.rows, pooling.columns))
    return outcome(fish.sum(), lognormal_abundance(fit.abundance, fit.se, REPLICATES, rng))


def size_selective(rng):
    """Both events favour long fish; the model is chosen by AIC."""
    lengths = np.linspace(-1.7, 1.7, 20)
    first, second = expit(-1.8 + 0.5 * lengths), expit(-1.3 + 0.5 * lengths)
    histories = [first * (1 - second), second * (1 - first), first * second]
    counts = rng.multinomial(250, np.column_stack([*histories, 1 - sum(histories)]))[:, :3]
    captures = huggins.Captures(
        np.tile([True, False, True], 20), np.tile([False, True, True], 20), 1.0 * counts.ravel()
    )
    fit = next(iter(huggins.rank_length_models(captures, lengths.repeat(3)).values()))
    return outcome(5000, lognormal_abundance(fit.abundance, fit.se, REPLICATES, rng))


def split_by_length(rng):
    """The same selection, met by two Chapman estimates either side of the best split."""
    lengths = rng.uniform(-1.7, 1.7, 5000)
    first = rng.random(5000) < expit(-1.8 + 0.5 * lengths)
    second = rng.random(5000) < expit(-1.3 + 0.5 * lengths)
    samples = lengths[first], lengths[second], lengths[first & second]
    cut = best_split(*samples, least=ENOUGH_RECAPTURES)
    short, long = (
        estimate_abundance(Experiment(*(side(s, cut).sum() for s in samples)), REPLICATES, rng)
        for side in (np.less, np.greater_equal)
    )
    return outcome(5000, short + long)


def open_population(rng, capture=0.15):
    """Fish keep entering over four of six occasions, and a fifth die between occasions."""
    entering = [1500, 0, 900, 600, 300, 0]
    unmarked, marked = 0, np.zeros(6, dtype=int)
    caught, recaptures = np.zeros(6), np.zeros((6, 6))
    for at, recruits in enumerate(entering):
        unmarked, marked = rng.binomial(unmarked, 0.8) + recruits, rng.binomial(marked, 0.8)
        fresh, again = rng.binomial(unmarked, capture), rng.binomial(marked, capture)
        recaptures[:, at], caught[at] = again, fresh + again.sum()
        unmarked, marked = unmarked - fresh, marked - again
        marked[at] = caught[at]
    return outcome(sum(entering), jolly_seber.escapement(caught, caught, recaptures, 400, rng))


def age_composition(rng, quantity):
    """One age in two size classes whose numbers are estimated."""
    fish, shares, lengths = np.array([700, 3000]), np.array([0.85, 0.12]), np.array([600, 700])
    estimates = [two_events(rng, size, 0.12, 0.25) for size in fish]
    strata = composition.Strata.independent(
        np.array([one.estimate for one in estimates]), np.array([one.se**2 for one in estimates])
    )
    stratum = np.repeat([0, 1], [140, 600])
    member = rng.random(740) < shares[stratum]
    sample = composition.Sample(stratum, np.ones(740), rng.normal(lengths[stratum], 40))
    numbers = fish * shares
    if quantity == "length":
        mean = composition.mean_length(strata, sample, member)
        return numbers @ lengths / numbers.sum(), mean.mean, *mean.interval()
    share = composition.share(strata, sample, member)
    if quantity == "number":
        return numbers.sum(), share.abundance, *share.abundance_interval()
    return numbers.sum() / fish.sum(), share.proportion, *share.proportion_interval()


def season_so_far(rng, today, falling=0.0):
    """A run of 40,000 that peaks on day 30, with tags 12 days on their way to a fishery.

    With `falling`, the share of fish tagged drops by that much in logs over 30 days.
    """
    days = np.arange(70)
    curve = np.exp(-0.5 * ((days - 30) / 10) ** 2)
    passing = rng.multinomial(40_000, curve / curve.sum())
    tagged = rng.binomial(passing, 0.04 * np.exp(-falling * (days - 30) / 30))
    tagged_on = days.repeat(tagged)
    arrives = tagged_on + np.rint(rng.lognormal(np.log(12), 0.35, len(tagged_on))).astype(int)
    found = (arrives <= today) & (rng.random(len(arrives)) < 0.2)
    caught = days.repeat(rng.binomial(passing - tagged, 0.2))
    caught = caught + np.rint(rng.lognormal(np.log(12), 0.35, len(caught))).astype(int)
    so_far = days[: today + 1]
    recaptured = np.bincount(arrives[found], minlength=today + 1)
    inspected = recaptured + np.bincount(caught[caught <= today], minlength=today + 1)
    season = Season(
        so_far,
        1.0 * tagged[so_far],
        so_far,
        1.0 * inspected,
        1.0 * recaptured,
        tagged_on[found],
        arrives[found],
    )
    return passing, season


def in_season(rng, today, falling=0.0):
    passing, season = season_so_far(rng, today, falling)
    passage = passage_so_far(season)
    return passing[: passage.day + 1].sum(), passage.fish, *passage.interval()


def ignoring_travel(rng, today, falling):
    """For comparison: every tag so far over the marked fraction so far, dated today."""
    passing, season = season_so_far(rng, today, falling)
    counts = season.released.sum(), season.inspected.sum(), season.recaptured.sum()
    return outcome(
        passing[: today + 1].sum(), estimate_abundance(Experiment(*counts), REPLICATES, rng)
    )


SCENARIOS = {
    "Chapman, 75 recaptures expected": partial(chapman, fish=3000, first=0.1, second=0.25),
    "Chapman, 16 recaptures expected": partial(chapman, fish=700, first=0.1, second=0.23),
    "Chapman, 4 recaptures expected": partial(chapman, fish=2000, first=0.04, second=0.05),
    "Chapman, expanded censoring": with_censoring,
    "Thin class from its share": thin_class,
    "Darroch, pooled automatically": stratified,
    "Huggins, model by AIC": size_selective,
    "Jolly-Seber escapement": open_population,
    "Share of an age": partial(age_composition, quantity="share"),
    "Number of an age": partial(age_composition, quantity="number"),
    "Mean length of an age": partial(age_composition, quantity="length"),
    "In season, day 28": partial(in_season, today=28),
    "In season, day 35": partial(in_season, today=35),
    "In season, day 49": partial(in_season, today=49),
    "In season, day 35, tagging rate falling": partial(in_season, today=35, falling=0.7),
}
# Too little data, or an estimator that only approximates the study.
COMPARISONS = {
    "Two length strata, selection continuous": split_by_length,
    "Jolly-Seber, 5% caught an occasion": partial(open_population, capture=0.05),
    "Chapman, 1 recapture expected": partial(chapman, fish=2000, first=0.02, second=0.025),
    "Tagging rate falling, travel ignored": partial(ignoring_travel, today=35, falling=0.7),
}


def measure(scenario, studies, seed=1):
    """Coverage, mean relative error, and the share of studies that gave an estimate."""
    rng = np.random.default_rng(seed)
    outcomes = []
    for _ in range(studies):
        try:
            outcomes.append(scenario(rng))
        except CannotEstimateError:
            continue
    truth, estimate, lower, upper = np.array(outcomes, dtype=float).T
    covered = (lower <= truth) & (truth <= upper)
    return covered.mean(), (estimate / truth).mean() - 1, len(outcomes) / studies


def main(studies=2000):
    print(f"{studies:,} studies each\n{'':<42}{'covered':>8}{'bias':>8}{'estimated':>11}")
    for name, scenario in (SCENARIOS | COMPARISONS).items():
        coverage, bias, estimated = measure(scenario, studies)
        print(f"{name:<42}{coverage:>8.1%}{bias:>+8.1%}{estimated:>11.1%}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
