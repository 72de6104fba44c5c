"""From the coded-wire tags found in a sample to the tags in the whole catch.

Notation follows Bernard and Clark (1996): a stratum holds N fish, n are sampled, a share λ of
the sample's tags survives to be read, and t of them belong to the stock.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from estimates.core.arrays import Flags, Floats
from estimates.core.consistency import Comparison


def decoding_rate(
    clips: float | None, heads: float | None, detected: float | None, decoded: float | None
) -> float:
    """λ: the share of a sample's tags that reached the laboratory and were read.

    A step that was not recorded, or had nothing to lose, counts as complete.
    """
    arrived = heads / clips if clips and heads is not None else 1.0
    read = decoded / detected if detected and decoded is not None else 1.0
    return arrived * read


@dataclass(frozen=True)
class Strata:
    """Sampled catches or escapements. `effective` is n* = λn, and is above zero."""

    total: Floats
    total_se: Floats
    effective: Floats
    tags: Floats

    @property
    def factor(self) -> Floats:
        """How many tags each one found stands for."""
        return self.total / self.effective

    @property
    def expanded(self) -> Floats:
        """T = tN/n*."""
        return self.tags * self.factor

    @property
    def sampled_share(self) -> Floats:
        """n*/N, at most 1: a sample larger than its catch leaves nothing unseen."""
        return self.effective / np.maximum(self.total, self.effective)

    @property
    def total_error(self) -> Floats:
        """G(N), the squared coefficient of variation of each total."""
        return (self.total_se / np.where(self.total > 0, self.total, np.inf)) ** 2

    def sampling_variance(self) -> Floats:
        """Variance of T as an estimate of the tags that the stratum held (Cochran 1977).

        With one fish sampled there is no sample variance, so the count is taken as Poisson.
        """
        n = self.effective
        spread = np.maximum(0, 1 - self.tags / n) * n / np.where(n > 1, n - 1, 1)
        spread = np.where(n > 1, spread, 1)
        return self._with_total_error((1 - self.sampled_share) * spread)

    def contribution_variance(self, tagged_fraction: float) -> Floats:
        """Variance of T about θ times the stock's fish in the stratum (Bernard and Clark 1996).

        Beyond the sampling, it allows for the chance of which fish carried a tag.
        """
        seen = self.effective / np.where(self.total > 0, self.total, np.inf)
        return self._with_total_error(np.maximum(0, 1 - tagged_fraction * seen))

    def _with_total_error(self, dispersion: Floats) -> Floats:
        # T²[G(p) + G(N) − G(p)G(N)] with G(p) = dispersion/t, arranged so that t = 0 gives 0.
        counting = self.factor**2 * self.tags * dispersion
        return np.maximum(0, counting + (self.expanded**2 - counting) * self.total_error)


@dataclass(frozen=True)
class ClipSample:
    """Adults inspected at home, and the heads taken from the clipped ones, if any were."""

    inspected: int
    clips: int
    heads: int = 0
    detected: int = 0

    @property
    def retention(self) -> float:
        """The share of clipped fish that still hold a tag; 1 when no heads were taken."""
        return min(1.0, self.detected / self.heads) if self.heads else 1.0

    @property
    def tagged_fraction(self) -> float:
        """θ."""
        return self.clips / self.inspected * self.retention

    @property
    def relative_variance(self) -> float:
        """G(θ), and to first order G(1/θ): one binomial for the clips, one for the heads."""
        clipping = (1 - self.clips / self.inspected) / self.clips
        return clipping + ((1 - self.retention) / self.detected if self.heads else 0.0)

    def resample(self, replicates: int, rng: np.random.Generator) -> Floats:
        clipped = rng.binomial(self.inspected, self.clips / self.inspected, replicates)
        heads = self.heads or 1
        return clipped / self.inspected * rng.binomial(heads, self.retention, replicates) / heads


def equal_exploitation(factor: Floats, tags_by_age: Floats, fishery: Flags) -> Comparison | None:
    """Score test that every age (a row of `tags_by_age`) was caught at the same rate.

    Each tag scores its expansion factor times (1 in a fishery, else 0, less the pooled rate).
    If age does not matter, an age's scores are a random draw from all of them, whose mean is
    zero. Unlike a Wald test, this holds for an age that was never caught. None without two
    ages, or without tags both in and out of the fisheries.
    """
    tags_by_age = tags_by_age[tags_by_age.sum(axis=1) > 0]
    tags = tags_by_age.sum(axis=0)
    expanded = tags * factor
    if len(tags_by_age) < 2 or not expanded[fishery].any() or not expanded[~fishery].any():
        return None
    score = factor * (fishery - expanded[fishery].sum() / expanded.sum())
    variance = tags @ score**2 / (tags.sum() - 1)
    statistic = float(((tags_by_age @ score) ** 2 / tags_by_age.sum(axis=1)).sum() / variance)
    df = len(tags_by_age) - 1
    return Comparison(statistic, df, float(chdtrc(df, statistic)))
