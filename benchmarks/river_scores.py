"""Score each river's projected escapement on past seasons that it has not seen.

    uv run python -m benchmarks.river_scores [STOCK_FOLDER MM-DD,MM-DD FIRST_YEAR LAST_YEAR]

With no folder, simulated districts of two rivers are scored. The baseline is the count so far
over the share that has usually passed, and has no range.
"""

import sys
from datetime import date

import numpy as np

import runcast
from estimates.analyses.projection import Accuracy, Projector
from estimates.analyses.projection.river_model import RiverModel
from estimates.data.counting import counting_weirs
from estimates.data.inputs import Inputs
from tests.river_goals import DISTRICT, YEAR, district

SEEDS = range(20)
SIMULATED_DATES = ("07-08", "07-12", "07-16", "07-20", "07-24")


def replay(inputs, dates, first, last):
    """By weir: each projection, what it came to, and the baseline's error."""
    stock, found = Projector(inputs, last + 1).model(last), {}
    for site in counting_weirs(inputs):
        model, cases = RiverModel(stock, site), found.setdefault(site.name, [])
        for text in dates:
            day = inputs.calendar.day_of(date.fromisoformat(f"2000-{text}"))
            for year, (fish, final) in model.replays(day).items():
                share = max(model.days.usual_curve(year)[: day + 1].sum(), 0.001)
                error = abs(model.days.counted(year, day) / share / final - 1)
                cases += [(fish, final, error)] if year >= first else []
    return found


def report(replays):
    print(f"{'':24} cases  score  error  baseline  in 80%  below  above  in 95%")
    for name in replays[0]:
        cases = [case for each in replays for case in each[name]]
        found = Accuracy.of([case[:2] for case in cases])
        below = np.mean([round(final) < fish.quantiles(0.1).round() for fish, final, _ in cases])
        print(
            f"{name:24}{found.cases:6}{found.score:7.3f}{found.mape:7.0%}"
            f"{np.mean([case[2] for case in cases]):10.0%}{found.coverage_80:8.0%}{below:7.0%}"
            f"{1 - found.coverage_80 - below:7.0%}{found.coverage_95:8.0%}"
        )


def main():
    if sys.argv[1:]:
        folder, dates, first, last = sys.argv[1:]
        stock = runcast.load(folder)
        inputs = Inputs.build(stock.description, stock.records)
        report([replay(inputs, dates.split(","), int(first), int(last))])
    else:
        districts = (Inputs.build(DISTRICT, district(past=20, seed=seed)) for seed in SEEDS)
        report([replay(each, SIMULATED_DATES, YEAR - 15, YEAR - 1) for each in districts])


if __name__ == "__main__":
    main()
