"""Records belong to an area, and each stock sees its own part of them."""

import random
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from estimates.models import Revision
from fisheries import scopes, store
from fisheries.access import areas_for, memberships_of, role_in, stocks_for
from fisheries.description import AreaDescription, Description
from fisheries.kinds import AREA_KINDS, KINDS
from fisheries.models import Area, Role, Stock
from fisheries.species import species_key
from fisheries.store import RefusedError, tables
from tests.fixtures.stocks import AREA, USES

JUNE, AUGUST = date(2020, 6, 20), date(2020, 8, 20)


def named(slug):
    return Stock.objects.get(slug=slug)


def counts(slug, kind="weir_counts"):
    return list(KINDS[kind].records(named(slug)).values_list("count", flat=True))


def count(day, species, fish, site="weir"):
    return {"date": day, "site": site, "species": species, "count": fish}


def add_stock(area, **stock):
    return AreaDescription.parse(AREA).parse_stock(stock | {"sites": USES}).save(area)


def test_each_stock_sees_its_species_in_its_season(area, send):
    rows = [count(JUNE, "Kings", 1), count(AUGUST, "chinook", 2), count(AUGUST, "chum", 3)]
    send(area, "weir_counts", [*rows, count(AUGUST, "coho", 4)])
    assert [counts(slug) for slug in ("spring", "fall", "chum")] == [[1], [2], [3]]
    assert (named("spring").newest_date, named("fall").newest_date) == (JUNE, AUGUST)


def test_a_species_with_no_stock_is_kept_for_one(area, send):
    upload = send(area, "weir_counts", [count(AUGUST, "coho", 4)])
    coho = add_stock(area, slug="coho", name="Coho", species="Silvers")
    assert (counts("coho"), named("coho").years()) == ([4], [2020])
    assert list(coho.uploads.all()) == [upload]


def test_a_stock_sees_the_strata_of_its_sites_and_no_site_that_it_does_not_use(area, send):
    send(area, "harvests", [count(JUNE, "chum", 5, site="bay")])
    assert counts("chum", "harvests") == [5]
    named("chum").stop_using(area.sites.get(slug="gillnet"))
    assert (counts("chum", "harvests"), named("chum").years()) == ([], [])


def test_an_upload_makes_stale_only_the_stocks_that_see_it(area, send):
    def raised_by(change):
        before = dict(Revision.objects.values_list("stock__slug", "number"))
        change()
        after = Revision.objects.values_list("stock__slug", "number")
        return {slug for slug, number in after if number > before[slug]}

    assert raised_by(lambda: send(area, "weir_counts", [count(JUNE, "chinook", 1)])) == {"spring"}
    assert raised_by(lambda: send(area, "weir_counts", [count(JUNE, "pink", 1)])) == set()
    kind = AREA_KINDS["weir_counts"]
    pk = kind.records(area).get(species="chinook").pk
    moved = raised_by(lambda: store.correct(area, kind, pk, {"date": AUGUST}, user=None, source=""))
    assert moved == {"spring", "fall"}
    assert raised_by(lambda: store.undo(area.uploads.first(), user=None)) == {"spring", "fall"}
    assert named("fall").years() == []


def test_a_season_s_figure_is_of_the_stock_that_it_was_sent_to(area, send):
    for slug, fish in [("spring", 100), ("fall", 900), ("spring", 120)]:
        send(named(slug), "weir_counts", [{"year": 2020, "count": fish}])
    assert (counts("spring"), counts("fall")) == ([120], [900])
    with pytest.raises(RefusedError, match="Spring Chinook or Fall Chinook: send it to its stock"):
        send(area, "weir_counts", [{"year": 2020, "species": "chinook", "count": 5}])

    send(area, "weir_counts", [{"year": 2020, "species": "chum", "count": 7}])
    add_stock(area, slug="late-chum", name="Late chum", species="chum")
    assert (counts("chum"), counts("late-chum")) == ([7], [])


def test_a_removed_season_s_figure_comes_back_to_its_stock(area, send):
    send(named("spring"), "harvests", [{"year": 2020, "count": 100}])
    kind = AREA_KINDS["harvests"]
    removal = store.remove(area, kind, kind.records(area).get().pk, user=None, source="")
    store.undo(removal, user=None)
    assert (counts("spring", "harvests"), counts("fall", "harvests")) == ([100], [])


def test_a_wire_tag_found_out_of_season_is_still_the_stock_s(area, send):
    send(named("spring"), "cwt_recoveries", [{"date": AUGUST, "site": "gillnet", "code": "043803"}])
    assert (counts("spring", "cwt_recoveries"), counts("fall", "cwt_recoveries")) == ([1], [])


def test_rows_out_of_season_are_kept_but_never_written_over_another_crew_s(area, send, member):
    spring, row = named("spring"), {"date": AUGUST, "count": 8}
    crew = member(spring, Role.CREW)
    with pytest.raises(RefusedError, match="outside the season of Spring Chinook"):
        send(spring, "weir_counts", [row], crew)
    named("fall").memberships.create(user=crew, role=Role.CREW)
    planned = store.plan(spring, [store.Batch(KINDS["weir_counts"], [store.Row(2, row)])], crew)
    assert "kept in the area" in planned.notes[0]
    assert send(spring, "weir_counts", [row], crew).new == 1
    assert send(spring, "weir_counts", [row], crew).unchanged == 1
    assert (counts("spring"), counts("fall")) == ([], [8])


def test_a_correction_cannot_take_a_record_out_of_sight(area, send):
    spring, kind = named("spring"), KINDS["weir_counts"]
    send(spring, "weir_counts", [{"date": JUNE, "count": 8}])
    with pytest.raises(RefusedError, match="outside the season"):
        store.correct(
            spring, kind, kind.records(spring).get().pk, {"date": AUGUST}, user=None, source=""
        )


def test_a_lone_stock_keeps_its_records_when_its_species_is_put_right(stock, send):
    send(stock, "weir_counts", [{"date": JUNE, "count": 8}, {"date": AUGUST, "count": 9}])
    kind = KINDS["weir_counts"]
    removal = store.remove(stock, kind, kind.records(stock).last().pk, user=None, source="")
    stock.species = "sockeye"
    stock.save()
    store.undo(removal, user=None)
    assert counts("river") == [8, 9]


def test_an_area_s_time_zone_is_that_of_all_its_stocks(area):
    area.timezone = "America/Whitehorse"
    area.save()
    chum = named("chum")
    chum.weeks = "dfo"
    chum.save()
    clocks = {
        *Stock.objects.values_list("timezone", "weeks"),
        *Area.objects.values_list("timezone", "weeks"),
    }
    assert clocks == {("America/Whitehorse", "dfo")}


def test_the_database_and_the_store_agree_on_what_a_stock_sees(area, send):
    draw, kind, chum = random.Random(1), AREA_KINDS["weir_counts"], named("chum")
    days = [date(2019, 12, 1) + timedelta(n) for n in range(480)]
    send(area, "weir_counts", [count(day, draw.choice(["chum", "pink"]), 1) for day in days])
    stored = tables.read(kind, area)
    for _ in range(12):
        chum.season = [f"{day:%m-%d}" for day in draw.sample(days[-365:], 2)]
        chum.season_named_for = draw.choice(["start", "end"])
        view = scopes.View.of(chum, chum.site_list())
        seen = [record for record in stored if view.sees(kind, record.values)]
        assert [r.id for r in tables.read(kind, chum)] == [r.id for r in seen]
        of_2020 = [r.id for r in seen if scopes.season_of(chum, kind, r.values) == 2020]
        assert [r.id for r in tables.read(kind, chum, scopes.in_seasons(chum, [2020]))] == of_2020


def test_a_role_in_the_area_holds_in_every_stock(area, member):
    crew = member(area, Role.CREW)
    named("chum").memberships.create(user=crew, role=Role.MANAGER)
    roles = {stock.slug: role_in(stock, crew) for stock in stocks_for(crew)}
    assert roles == {"spring": Role.CREW, "fall": Role.CREW, "chum": Role.MANAGER}
    assert memberships_of(crew) == {named(slug).pk: role for slug, role in roles.items()}
    assert (role_in(area, crew), list(areas_for(crew, Role.MANAGER))) == (Role.CREW, [])


def test_only_a_role_in_every_stock_holds_in_the_area(area, member):
    manager = member(named("spring"), Role.MANAGER)
    Stock.objects.update(public=True)
    assert (role_in(area, manager), list(areas_for(manager))) == (None, [])
    for slug in ("fall", "chum"):
        named(slug).memberships.create(user=manager, role=Role.CREW)
    assert (role_in(area, manager), list(areas_for(manager, Role.CREW))) == (Role.CREW, [area])


def test_a_sheet_sent_again_to_one_stock_neither_takes_nor_tells_of_another_s_fish(area, send):
    fish = [{"date": JUNE, "site": "weir", "length_mm": length} for length in (700, 710, 720, 730)]
    sheet = [*fish[:3], fish[3] | {"date": AUGUST}]
    send(area, "samples", [row | {"species": "chinook"} for row in sheet])
    batch = store.Batch(KINDS["samples"], [store.Row(2, row) for row in fish[:3]])
    assert store.plan(named("spring"), [batch]).notes == []
    send(named("spring"), "samples", fish)
    assert (counts("spring", "samples"), counts("fall", "samples")) == ([1] * 4, [1])


def test_a_stock_s_own_sheet_still_puts_right_a_date_outside_its_season(area, send):
    fish = [{"date": JUNE, "site": "weir", "length_mm": length} for length in (700, 710, 720, 730)]
    send(named("spring"), "samples", [*fish[:3], fish[3] | {"date": AUGUST}])
    assert send(named("spring"), "samples", fish).corrected == 1
    assert counts("fall", "samples") == []


def test_a_figure_kept_for_a_species_is_of_its_first_stock_alone(area, send):
    send(area, "weir_counts", [{"year": 2020, "species": "coho", "count": 7}])
    for slug in ("early", "late"):
        add_stock(area, slug=slug, name=slug, species="coho")
    assert (counts("early"), counts("late"), named("late").years()) == ([7], [], [])


def test_undoing_a_removal_does_not_double_a_figure_that_its_stock_has_sent_since(area, send):
    kind = AREA_KINDS["harvests"]
    send(area, "harvests", [{"year": 2020, "site": "gillnet", "species": "coho", "count": 7}])
    removal = store.remove(area, kind, kind.records(area).get().pk, user=None, source="")
    coho = add_stock(area, slug="coho", name="Coho", species="coho")
    send(coho, "harvests", [{"year": 2020, "count": 8}])
    with pytest.raises(RefusedError, match="undo that first"):
        store.undo(removal, user=None)


def test_a_season_s_figure_is_never_corrected_into_two_stocks(area, send):
    kind = AREA_KINDS["harvests"]
    send(named("spring"), "harvests", [{"year": 2020, "count": 100}])
    pk = kind.records(area).get().pk
    change = store.correct(area, kind, pk, {"species": "chum"}, user=None, source="")
    with pytest.raises(RefusedError, match="send it to its stock"):
        store.correct(area, kind, pk, {"species": "chinook"}, user=None, source="")
    store.undo(change, user=None)
    assert [counts(slug, "harvests") for slug in ("spring", "fall", "chum")] == [[100], [], []]


def test_the_area_s_figure_for_one_stock_does_not_correct_another_s(area, send):
    send(named("fall"), "weir_counts", [{"year": 2020, "count": 900}])
    named("fall").stop_using(weir := area.sites.get(slug="weir"))
    send(area, "weir_counts", [{"year": 2020, "site": "weir", "species": "chinook", "count": 5}])
    named("fall").use(weir)
    assert (counts("spring"), counts("fall")) == ([5], [900])


@pytest.mark.parametrize(
    ("name", "key"),
    [("Silver salmon", "coho"), ("Red", "sockeye"), ("Red River Chinook", "chinook")],
)
def test_a_species_is_known_by_its_common_names(name, key):
    assert species_key(name) == key


@pytest.mark.parametrize("change", [{"credit": "Us"}, {"goals": [{"from_year": 2020, "lower": 5}]}])
def test_describing_a_stock_locks_its_area_first_as_an_upload_does(area, change):
    """In any other order, a `load` and an upload could each wait for the other."""
    described = Description.parse(Description.of(named("chum")).as_dict() | change)
    with CaptureQueriesContext(connection) as queries:
        described.save()
    first = next(q["sql"] for q in queries if "UPDATE" in q["sql"] or "INSERT" in q["sql"])
    assert 'FROM "fisheries_area"' in first
