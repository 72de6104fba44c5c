"""Two-event mark-recapture of a closed population: Chapman's estimate and its bootstrap."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimates.core.arrays import Floats
from estimates.core.censoring import Censored
from estimates.core.errors import CannotEstimateError
from estimates.core.variance import Number

ENOUGH_RECAPTURES = 7
THIN_HALF_WIDTH = 0.5
_BATCH = 16_384  # replicates whose arrays fit the processor's cache
_NEARLY_NORMAL = 25


def chapman(marked: Number, inspected: Number, recaptured: Number) -> Number:
    """Size of a closed population, close to unbiased from seven recaptures up (Chapman 1951)."""
    return (marked + 1) * (inspected + 1) / (recaptured + 1) - 1


def chapman_variance(marked: Number, inspected: Number, recaptured: Number) -> Number:
    """Variance of Chapman's estimate (Seber 1970)."""
    seen_once = (marked - recaptured) * (inspected - recaptured)
    return (marked + 1) * (inspected + 1) * seen_once / ((recaptured + 1) ** 2 * (recaptured + 2))


@dataclass(frozen=True)
class Experiment:
    """The counts of one experiment. `released` includes the tags later `censored`."""

    released: float
    inspected: float
    recaptured: float
    censored: Sequence[Censored] = ()

    @property
    def marked(self) -> float:
        return self.released - sum(loss.tags for loss in self.censored)

    @property
    def seen(self) -> float:
        """Distinct fish handled: the population cannot be smaller."""
        return self.marked + self.inspected - self.recaptured

    @property
    def abundance(self) -> float:
        return chapman(self.marked, self.inspected, self.recaptured)

    def check(self, fish: str = "fish") -> None:
        """Refuse counts that no experiment could give; `fish` names them in the message."""
        if self.released <= 0:
            raise CannotEstimateError(f"No {fish} were released with a tag.")
        if self.marked <= 0:
            raise CannotEstimateError(
                f"Tags found downstream expand to more than the {self.released:,.0f} {fish} tagged."
            )
        if self.inspected <= 0:
            raise CannotEstimateError(f"No {fish} were inspected for marks at a recapture site.")
        for limit, what in ((self.marked, "marked"), (self.inspected, "inspected")):
            if self.recaptured > limit:
                raise CannotEstimateError(
                    f"There are {self.recaptured:,.0f} recaptures but only {limit:,.0f} {fish} "
                    f"{what}: look for missing records or for fish counted twice."
                )


@dataclass(frozen=True)
class Abundance:
    """An estimate with the draws that carry its uncertainty into sums and differences.

    `replicates` give the standard error and bias. The interval comes from `plausible`, which is
    the same array unless recaptures are too few to resample. Without `bounded` the data set
    only a lower limit.
    """

    estimate: float
    replicates: Floats
    plausible: Floats
    bounded: bool = True

    @classmethod
    def from_draws(cls, estimate: float, draws: Floats) -> "Abundance":
        return cls(estimate, draws, draws)

    @property
    def se(self) -> float | None:
        return float(self.replicates.std(ddof=1)) if self.bounded else None

    @property
    def bias(self) -> float | None:
        return float(self.replicates.mean() - self.estimate) if self.bounded else None

    @property
    def thin(self) -> bool:
        """Whether the 95% margin of error is more than half the estimate."""
        se = self.se
        return se is None or 1.96 * se > THIN_HALF_WIDTH * self.estimate

    def interval(self, level: float = 0.95) -> tuple[float, float | None]:
        lower, upper = np.quantile(self.plausible, [(1 - level) / 2, (1 + level) / 2])
        return float(lower), float(upper) if self.bounded else None

    def __add__(self, other: "Abundance") -> "Abundance":
        return Abundance(
            self.estimate + other.estimate,
            self.replicates + other.replicates,
            self.plausible + other.plausible,
            self.bounded and other.bounded,
        )

    def scaled(self, factor: float, draws: Floats | float) -> "Abundance":
        """This times an estimated `factor`, replicate by replicate."""
        return Abundance(
            self.estimate * factor, self.replicates * draws, self.plausible * draws, self.bounded
        )

    def less(self, other: "Abundance") -> "Abundance":
        """What is left after `other` is taken away, never below zero."""
        return Abundance(
            max(self.estimate - other.estimate, 0.0),
            np.maximum(self.replicates - other.replicates, 0.0),
            np.maximum(self.plausible - other.plausible, 0.0),
            self.bounded,
        )


def total(parts: Sequence[Abundance]) -> Abundance:
    return sum(parts[1:], start=parts[0])


def estimate_abundance(
    experiment: Experiment, replicates: int, rng: np.random.Generator
) -> Abundance:
    """Chapman's estimate with its bootstrap."""
    experiment.check()
    resampled = bootstrap(experiment, replicates, rng)
    if experiment.recaptured >= ENOUGH_RECAPTURES:
        return Abundance.from_draws(experiment.abundance, resampled)
    plausible = _few_recaptures(experiment, replicates, rng)
    return Abundance(experiment.abundance, resampled, plausible, experiment.recaptured > 0)


def bootstrap(experiment: Experiment, replicates: int, rng: np.random.Generator) -> Floats:
    """Chapman's estimate for resampled capture histories (Buckland and Garthwaite 1991).

    The estimated population is dealt over its histories as one multinomial, written here as a
    chain of binomials, so the cost does not depend on the number of fish. A tag that censors
    only itself acts on the estimate like a fish never seen, and shares that cell.
    """
    batches = [min(_BATCH, replicates - done) for done in range(0, replicates, _BATCH)]
    return np.concatenate([_resample(experiment, size, rng) for size in batches])


def _resample(experiment: Experiment, size: int, rng: np.random.Generator) -> Floats:
    expanded = [loss for loss in experiment.censored if loss.expansion > 1 and loss.found > 0]
    tagged = experiment.marked + sum(loss.tags for loss in expanded)
    population = experiment.abundance + experiment.released - experiment.marked
    fish = np.full(size, float(round(population)))

    marked = binomial(fish, _share(tagged, population), rng)
    recaptured = binomial(marked, _share(experiment.recaptured, tagged), rng)
    inspected_only = _share(experiment.inspected - experiment.recaptured, population - tagged)
    inspected = recaptured + binomial(fish - marked, inspected_only, rng)
    at_large, expected_at_large = marked - recaptured, tagged - experiment.recaptured
    for loss in expanded:
        found = binomial(at_large, _share(loss.found, expected_at_large), rng)
        marked -= found * loss.expansion
        at_large -= found
        expected_at_large -= loss.found
    return chapman(np.maximum(marked, recaptured), inspected, recaptured)


def binomial(trials: Floats, chance: float, rng: np.random.Generator) -> Floats:
    """Binomial draws; where counts are large, a normal draw corrected for skew and rounded.

    That (Cornish and Fisher 1938) is several times faster, and from a variance of 25 up its
    cumulative probabilities are within 0.001 of the exact ones.
    """
    mean = trials * chance
    variance = mean * (1 - chance)
    if variance.min() < _NEARLY_NORMAL:
        return rng.binomial(trials.astype(np.int64), chance).astype(float)
    score = rng.standard_normal(len(trials))
    rounding_variance = 1 / 12
    skew = (1 - 2 * chance) / 6 * (score**2 - 1)
    return np.rint(mean + np.sqrt(variance - rounding_variance) * score + skew).clip(0, trials)


def _share(part: float, whole: float) -> float:
    return min(max(part / whole, 0.0), 1.0) if whole > 0 else 0.0


def _few_recaptures(experiment: Experiment, replicates: int, rng: np.random.Generator) -> Floats:
    """Populations that could have given so few recaptures, treating them as a Poisson count.

    A resample can do no worse than find no tags, which caps the bootstrap near (R + 1) times
    the estimate. The expected count is drawn from Jeffreys's gamma instead, which has no cap.
    """
    recaptured = experiment.recaptured
    seen_once = (experiment.marked - recaptured) * (experiment.inspected - recaptured)
    return experiment.seen + seen_once / rng.gamma(recaptured + 0.5, size=replicates)


def class_ratio(
    reference: int, other: int, replicates: int, rng: np.random.Generator
) -> tuple[float, Floats]:
    """Fish of a thin class per fish of the reference class, 1/p − 1, with binomial draws of p."""
    sampled = reference + other
    drawn = np.maximum(rng.binomial(sampled, reference / sampled, replicates), 1)
    return other / reference, sampled / drawn - 1


def lognormal_abundance(
    estimate: float, se: float, replicates: int, rng: np.random.Generator
) -> Abundance:
    """Draws for an estimate that has only a standard error: its interval is N·exp(±z·SE/N)."""
    if estimate <= 0:
        return Abundance.from_draws(0.0, np.zeros(replicates))
    scores = rng.standard_normal(replicates)
    scores = (scores - scores.mean()) / scores.std(ddof=1)
    return Abundance(estimate, estimate + se * scores, estimate * np.exp(se / estimate * scores))
