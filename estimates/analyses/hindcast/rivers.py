"""Replaying each river's escapement."""

from collections.abc import Iterator, Sequence

from estimates.analyses.projection import Accuracy, Methods, Projector, RiverModel
from estimates.data.counting import counting_weirs
from estimates.data.inputs import Inputs
from estimates.data.stock import Site
from estimates.results import Row


def rivers_to_replay(inputs: Inputs) -> list[Site]:
    """The weirs, where there are several or one has ever had a goal of its own."""
    weirs, with_goal = counting_weirs(inputs), {goal.site for goal in inputs.goals}
    return [site for site in weirs if len(weirs) > 1 or site.slug in with_goal]


def river_rows(projector: Projector, methods: Methods, days: Sequence[int]) -> Iterator[Row]:
    """Of the fish past each weir, before any catch above it."""
    inputs, stock = projector.inputs, projector.model(projector.last_year - 1)
    for site in rivers_to_replay(inputs):
        model, by = RiverModel(stock, site), {"site": site.slug}
        replays = {inputs.calendar.month_day(day): model.replays(day) for day in days}
        finals = {year: final for each in replays.values() for year, (_, final) in each.items()}
        yield from (Row("final_passage", n, by | {"year": year}) for year, n in finals.items())
        groups = [(by, [case for each in replays.values() for case in each.values()])]
        for when, cases in replays.items():
            groups.append((by | {"date": when}, list(cases.values())))
            for year, (fish, _) in cases.items():
                yield methods.row(fish, by | {"year": year, "date": when}, "passage")
        for group, cases_of_it in groups if finals else ():
            yield from (Row(what, n, group) for what, n in vars(Accuracy.of(cases_of_it)).items())
