"""Speed of the capture-history bootstrap, beside SciPy resampling the fish one by one.

uv run python benchmarks/bootstrap.py
"""

import time

import numpy as np
from scipy import stats

from estimates.core.censoring import Censored
from estimates.core.petersen import Experiment, chapman, estimate_abundance

REPLICATES = 1_000_000
SCIPY_REPLICATES = 5_000
CENSORED, MARKED_ONLY, BOTH, INSPECTED_ONLY, NEVER_SEEN = range(5)


def unuk(times=1):
    """Large Chinook in the Unuk River in 1997, or a study so many times its size."""
    return Experiment(308 * times, 761 * times, 78 * times, [Censored(times)])


def best_of_three(run):
    """The least CPU time of three runs, and the standard error that the run found."""
    seconds = []
    for _ in range(3):
        start = time.process_time()
        se = run()
        seconds.append(time.process_time() - start)
    return min(seconds), se


def by_history(experiment):
    abundance = estimate_abundance(experiment, REPLICATES, np.random.default_rng(1))
    abundance.interval()
    return abundance.se


def fish_by_fish(experiment):
    both = experiment.recaptured
    unseen = round(experiment.abundance - experiment.seen)
    counts = [1, experiment.marked - both, both, experiment.inspected - both, unseen]
    fish = np.repeat(np.arange(5, dtype=np.int8), np.array(counts, dtype=int))

    def statistic(histories, axis):
        first, twice, second = (
            (histories == history).sum(axis) for history in (MARKED_ONLY, BOTH, INSPECTED_ONLY)
        )
        return chapman(first + twice, second + twice, twice)

    return stats.bootstrap(
        (fish,),
        statistic,
        n_resamples=SCIPY_REPLICATES,
        batch=250,
        method="percentile",
        random_state=np.random.default_rng(1),
    ).standard_error


def main():
    print(f"{'':<24}{'fish':>12}{'replicates':>12}{'seconds':>9}{'µs each':>9}{'SE':>9}")
    each = {}
    runs = [(f"Runcast, Unuk × {times:,}", by_history, times) for times in (1, 100, 10_000)]
    for name, method, times in [*runs, ("scipy.stats.bootstrap", fish_by_fish, 1)]:
        replicates = REPLICATES if method is by_history else SCIPY_REPLICATES
        seconds, se = best_of_three(lambda method=method, times=times: method(unuk(times)))
        each[method, times] = seconds / replicates
        print(
            f"{name:<24}{unuk(times).abundance:>12,.0f}{replicates:>12,}{seconds:>9.3f}"
            f"{1e6 * seconds / replicates:>9.2f}{se:>9,.0f}"
        )
    print(f"{each[fish_by_fish, 1] / each[by_history, 1]:,.0f} times faster per replicate")


if __name__ == "__main__":
    main()
