"""How often the coded-wire tag intervals hold the truth, on simulated seasons.

    uv run python benchmarks/wire_tags.py

5,000 fish of the stock are caught in three strata, a quarter of each sampled; 4,000 reach the
weir, where three quarters are inspected.
"""

import numpy as np

from estimates.core.errors import CannotEstimateError
from estimates.core.tag_contribution import Contributions, Known, by_ratio, by_tagged_fraction
from estimates.core.tag_expansion import ClipSample, Strata

SEASONS = 2000
CAUGHT = np.array([3000.0, 1500.0, 500.0])
ESCAPEMENT, INSPECTED = 4000.0, 3000
HARVEST, RUN = np.array([1.0, 1, 1, 0]), np.ones(4)


def season(method: str, tagged: float, rng: np.random.Generator) -> Contributions:
    found = rng.binomial(CAUGHT.astype(int), tagged / 4).astype(float)
    strata = Strata(CAUGHT * 20, np.zeros(3), CAUGHT * 5, found)
    known, clips = Known(np.array([ESCAPEMENT]), np.zeros(1)), rng.binomial(INSPECTED, tagged)
    if method == "ratio":
        weir = np.array([[ESCAPEMENT], [0], [INSPECTED], [clips]])
        return by_ratio(strata, known, Strata(*weir))
    return by_tagged_fraction(strata, known, ClipSample(INSPECTED, clips))


def coverage(method: str, tagged: float, bootstrap: bool) -> np.ndarray:
    rng, held = np.random.default_rng(1), []
    harvest = CAUGHT.sum()
    rate = harvest / (harvest + ESCAPEMENT)
    for _ in range(SEASONS):
        try:
            run = season(method, tagged, rng)
        except CannotEstimateError:
            continue
        run = run.bootstrapped(1000, rng) if bootstrap else run
        total, share = run.total(HARVEST, 0.95), run.share(HARVEST, RUN, 0.95)
        held.append([
            total.lower <= harvest <= (total.upper or np.inf),
            share.lower <= rate <= share.upper,
            abs(total.value - harvest) <= 1.96 * total.se,
        ])  # fmt: skip
    return np.mean(held, axis=0)


if __name__ == "__main__":
    print("method           interval   tagged  harvest   rate  harvest ± 1.96 SE")
    for method in ("tagged-fraction", "ratio"):
        for interval in ("analytic", "bootstrap"):
            for tagged in (0.005, 0.02, 0.1):
                harvest, rate, plain = coverage(method, tagged, interval == "bootstrap")
                case = f"{method:16} {interval:10} {tagged:6.1%}"
                print(f"{case} {harvest:8.1%} {rate:6.1%} {plain:8.1%}")
