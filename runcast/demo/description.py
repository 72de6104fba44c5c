"""Setting up the demo's area and stocks. What is there already stays as people have left it."""

from itertools import count

from estimates.core.simulation import describe_area
from estimates.core.simulation.area import CHINOOK, SPECIES
from estimates.core.simulation.area_description import NAMES, NORTH_FORK, stock_slug
from fisheries.description import AreaDescription, Description
from fisheries.models import Area, Stock
from runcast.demo.calendar import window_of
from runcast.demo.progress import AreaProgress


def simulated_stocks(area: Area) -> dict[str, Stock]:
    """By the species that they were made for. Someone may have added their own."""
    species = {stock_slug(area.slug, name): name for name in SPECIES}
    return {species[s.slug]: s for s in area.stocks.filter(simulated=True, slug__in=species)}


def new_area(progress: AreaProgress) -> Area:
    taken = {slug for each in (Area, Stock) for slug in each.objects.values_list("slug", flat=True)}
    names = ("Demo River" if number == 1 else f"Demo River {number}" for number in count(1))
    named = ((name.lower().replace(" ", "-"), name) for name in names)
    slug, name = next(
        (slug, name)
        for slug, name in named
        if taken.isdisjoint(stock_slug(slug, species) for species in SPECIES)
    )
    table, _ = describe_area(progress.area, slug=slug, name=name)
    return AreaDescription.parse(table).save()


def set_up(area: Area, progress: AreaProgress) -> None:
    """Add the sites and stocks that it lacks, and move the stocks' seasons to this run."""
    stored = simulated_stocks(area)
    if CHINOOK in stored and area.name == stored[CHINOOK].name:  # an area of one until now
        area.name = area.name.removesuffix(" Chinook")
        area.save()
        area.sites.filter(slug=NORTH_FORK, name="Weir").update(name=NAMES[NORTH_FORK])
    first_season = progress.season - len(progress.years) + 1
    table, stocks = describe_area(
        progress.area, slug=area.slug, name=area.name, goal_from_year=first_season
    )
    area = _with_sites(area, AreaDescription.parse(table))
    described = AreaDescription.of(area)
    for species, own in stocks.items():
        own.pop("timezone")
        wanted = described.parse_stock(own | {"season": window_of(progress.calendar, species)})
        if species in stored:
            _bring_into_line(stored[species], wanted)
        elif not Stock.objects.filter(slug=own["slug"]).exists():
            wanted.save(area)


def _with_sites(area: Area, described: AreaDescription) -> Area:
    present = set(area.sites.values_list("slug", flat=True))
    missing = [site for site in described.sites if site.slug not in present]
    return AreaDescription(area, missing).save() if missing else area


def _bring_into_line(stock: Stock, wanted: Description) -> None:
    stock.refresh_from_db()
    stock.season, stock.season_named_for = wanted.stock.season, wanted.stock.season_named_for
    used = {site.slug for site in stock.sites}
    unused = [site for site in wanted.sites if site.slug not in used]
    Description(stock, unused, []).save(stock.area)
