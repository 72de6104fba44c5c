"""The fish that have passed a weir in a season, as every analysis takes them."""

from datetime import date

from estimates.data.apportioning import counted_part, stock_part
from estimates.data.gaps import SeasonPassage, filled_passage
from estimates.data.harvest import fisheries_above, harvest
from estimates.data.inputs import Inputs, cached
from estimates.data.records import WeirCount
from estimates.data.seasons import weir_has_finished
from estimates.data.stock import Site


def season_passage(
    inputs: Inputs,
    site: Site,
    year: int,
    as_of: date | None = None,
    *,
    finished: bool | None = None,
    fill_ends: bool = True,
) -> SeasonPassage | None:
    """None when the site has no counts that year. Nothing after `as_of` is used.

    `finished` overrules the judgement of whether the weir is still counting. Without
    `fill_ends`, a late start or an early end is left as it is.
    """
    if as_of and inputs.as_of and as_of >= inputs.as_of:
        as_of = None
    hidden = as_of is not None and inputs.calendar.season_of(as_of) <= year
    figure = None if hidden else season_figure(inputs, site, year)
    if finished is None:
        finished = figure is not None or weir_has_finished(inputs, site, year, as_of)
    days = filled_passage(inputs, site, year, as_of, in_progress=not finished, fill_ends=fill_ends)
    if figure is not None and (days is None or days.too_much_missing):
        return SeasonPassage(figure)
    return days and days.apportioned(counted_part(inputs, site, year, as_of))


def season_figure(inputs: Inputs, site: Site, year: int) -> int | None:
    """The site's escapement, where it is on record with a year and no date."""
    figure = _season_figures(inputs).get((site.slug, year))
    part = stock_part(inputs, site, year) if figure else None
    return round(figure * part.of_season) if figure and part else figure


def season_figure_se(inputs: Inputs, site: Site, year: int) -> float:
    """From the shares of a mixed site. Elsewhere the figure is taken as exact."""
    figure = _season_figures(inputs).get((site.slug, year))
    part = stock_part(inputs, site, year) if figure else None
    return float(part.variance_of(figure * part.shape) ** 0.5) if figure and part else 0


@cached
def _season_figures(inputs: Inputs) -> dict[tuple[str, int], int | None]:
    return {(r.site.slug, r.year): r.count for r in inputs.records(WeirCount) if r.date is None}


def season_jacks(inputs: Inputs, site: Site, year: int) -> int | None:
    """Its season figure's or else its days', as counted. They are in no other figure."""
    counted = [r for r in inputs.records(WeirCount, year, site) if r.jacks is not None]
    standing = [record for record in counted if not record.date] or counted
    return sum(record.jacks or 0 for record in standing) if standing else None


def passage_by_figure(inputs: Inputs, site: Site, year: int) -> float | None:
    """Its season figure, which is an escapement, with the fish caught above it put back."""
    figure = season_figure(inputs, site, year)
    if figure is None:
        return None
    return figure + harvest(inputs, fisheries_above(inputs, site), year).reported


def weir_total(inputs: Inputs, site: Site, year: int) -> float | None:
    """The fish that passed, by its season figure or else its days, where no interval is wanted."""
    if (fish := passage_by_figure(inputs, site, year)) is not None:
        return fish
    passage = season_passage(inputs, site, year)
    return None if passage is None or passage.too_much_missing else passage.total
