"""Setting up stocks that share an area."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from estimates import queue
from fisheries import store
from fisheries.access import role_in
from fisheries.kinds import KINDS
from fisheries.models import Role, Stock
from fisheries.setup.windows import DayField
from tests.fisheries.setup.test_editing import as_shown, described, table

ADD = "/areas/river/setup/new-stock/"
COHO = {"species": "coho", "area_name": "Test River", "like": "river"}
COUNTS = KINDS["weir_counts"]


def count(month, species="chinook", site="weir"):
    return {"date": date(2024, month, 5), "site": site, "species": species, "count": 7}


def resend(client, url, **changes):
    """The page's form as it is shown, with those changes."""
    return client.post(url, as_shown(client.get(url).context) | changes, follow=True)


@pytest.fixture
def boss(client, area, member):
    client.force_login(member(area, Role.MANAGER))
    return client


@pytest.fixture
def of_spring(client, area, member):
    client.force_login(member(area.stocks.get(slug="spring"), Role.MANAGER))
    return client


@pytest.mark.parametrize("text", ["1 November", "nov 1", "Nov. 1st", "11-01"])
def test_a_day_is_read_as_people_write_it(text):
    assert DayField("").clean(text) == "11-01"


@pytest.mark.parametrize("text", ["5/6", "31 June", "November"])
def test_an_unclear_day_is_refused(text):
    with pytest.raises(ValidationError, match="not a day and month"):
        DayField("").clean(text)


@pytest.mark.parametrize("keep_crew", [False, True])
def test_a_second_species_sees_what_was_kept_for_it(
    client, stock, manager, crew, viewer, send, keep_crew
):
    client.force_login(manager)
    assert 'class="related"' not in client.get("/stocks/river/setup/").text
    send(stock.area, "weir_counts", [count(8, "coho")])
    assert 'href="/areas/river/"' in client.get("/stocks/river/setup/").text
    assert "Coho has no stock" in client.get("/areas/river/").text
    assert COHO.items() <= client.get(ADD).context["form"].initial.items()

    client.post(ADD, COHO | {"keep_crew": keep_crew})
    coho = Stock.objects.get(name="Test River coho", area__name="Test River")
    assert described(coho.slug)["sites"] == described()["sites"]
    assert (coho.years("weir_counts"), coho.goals.count()) == ([2024], 0)
    roles = [role_in(coho, user) for user in (manager, crew, viewer)]
    assert roles == [Role.MANAGER, Role.CREW if keep_crew else None, None]
    assert "already a stock called" in client.post(ADD, COHO).text

    client.post(f"/stocks/{coho.slug}/setup/remove/")
    assert list(Stock.objects.all()) == [stock]
    assert COUNTS.records(stock.area).count() == 1


def test_a_run_that_overlaps_another_is_added_only_after_a_warning(boss):
    url = "/areas/delta/setup/new-stock/"
    summer = {"species": "king", "like": "fall", "opens": "21 June", "closes": "30 June"}
    (warning,) = boss.post(url, summer).context["form"].warnings
    assert "shares 10 days with Spring Chinook (1 January to 30 June)" in warning
    assert Stock.objects.count() == 3
    assert "Part the seasons" in boss.post(url, summer | {"warned": warning}, follow=True).text


def test_a_window_that_hides_records_is_saved_only_after_a_warning(boss, area, send):
    send(area, "weir_counts", [count(2), count(5)])
    url, spring = "/stocks/spring/setup/details/", Stock.objects.filter(slug="spring")
    assert "both days" in resend(boss, url, opens="").text
    (warning,) = resend(boss, url, opens="1 March").context["form"].warnings
    assert "(weir counts: 1)" in warning
    assert spring.get().season == ["01-01", "06-30"]
    resend(boss, url, opens="1 March", manages="unclipped", warned=warning)
    assert (spring.get().season, spring.get().manages) == (["03-01", "06-30"], "unclipped")
    assert "1 record is in no stock" in boss.get("/areas/delta/").text


def test_a_lone_stocks_corrected_species_hides_nothing(client, stock, manager, send):
    send(stock.area, "weir_counts", [count(7)])
    client.force_login(manager)
    assert "are saved" in resend(client, "/stocks/river/setup/details/", species="coho").text
    assert COUNTS.records(Stock.objects.get()).count() == 1


def test_one_stocks_manager_changes_nothing_shared_and_reaches_no_other_stock(of_spring, area):
    details, weir = "/stocks/spring/setup/details/", "/stocks/spring/setup/sites/weir/"
    before = described("fall")
    assert "another species" in resend(of_spring, details, species="chum").text
    refused = resend(of_spring, details, closes="31 July").text
    assert "Ask the area" in refused
    assert "Fall Chinook" not in refused
    assert "are saved" in resend(of_spring, details, timezone="UTC", name="Springers").text
    resend(of_spring, weir, name="Mine", party="Us", roles=["passage"], mixed="on")
    changed = {"slug": "weir", "name": "Main weir", "roles": ["passage"], "mixed": True}
    assert changed in described("spring")["sites"]
    assert "another stock uses it" in of_spring.post(f"{weir}remove/", follow=True).text
    of_spring.post(f"{weir}stop-using/")
    assert of_spring.get(weir).status_code == 404
    assert of_spring.post("/stocks/spring/setup/remove/").status_code == 403
    assert described("fall") == before


def test_a_site_that_is_given_up_keeps_its_records_and_can_be_used_again(boss, area, send):
    chum, weir = area.stocks.get(slug="chum"), "/stocks/chum/setup/sites/weir/"
    send(area, "weir_counts", [count(7, "chum")])
    boss.post(f"{weir}stop-using/")
    assert (COUNTS.records(chum).count(), COUNTS.records(area).count()) == (0, 1)
    assert "it has records" in boss.post("/areas/delta/setup/sites/weir/remove/", follow=True).text
    resend(boss, weir)
    assert (COUNTS.records(chum).count(), chum.sites.get(slug="weir").roles) == (1, ["weir"])
    send(chum, "stock_shares", [{"date": date(2024, 7, 1), "site": "weir", "share": 0.4}])
    assert "(stock shares: 1)" in boss.post(f"{weir}stop-using/", follow=True).text


def test_strata_keep_their_site_and_their_stocks(boss, area):
    sites = "/areas/delta/setup/sites/"
    assert "part of it (Outer bay)" in boss.post(f"{sites}gillnet/remove/", follow=True).text
    assert "part_of" not in boss.get(f"{sites}gillnet/").context["form"].fields
    resend(boss, f"{sites}bay/", part_of="")
    assert all(stock.sites.filter(slug="bay", part_of=None) for stock in area.stocks.all())


def test_a_site_is_added_for_the_chosen_stocks(boss, area):
    sonar = {"name": "Sonar", "roles": ["passage", "weir"], "stocks": ["chum", "fall"]}
    assert "Tick one of the two" in boss.post("/areas/delta/setup/new-site/", sonar).text
    boss.post("/areas/delta/setup/new-site/", sonar | {"roles": ["passage"]})
    uses = area.sites.get(slug="sonar").uses.order_by("stock__slug")
    assert [(u.stock.slug, u.roles) for u in uses] == [("chum", ["passage"]), ("fall", ["passage"])]


def test_a_stock_with_season_totals_of_its_own_stays(boss, area, send):
    send(area, "harvests", [{"year": 2024, "site": "gillnet", "species": "chum", "count": 5}])
    assert "season totals" in boss.post("/stocks/chum/setup/remove/", follow=True).text


def test_a_removed_record_does_not_come_back_to_a_removed_site(client, stock, manager, send):
    send(stock.area, "weir_counts", [count(7)])
    removal = store.remove(stock, COUNTS, COUNTS.records(stock).get().pk, user=manager, source="")
    client.force_login(manager)
    assert "is removed" in client.post("/stocks/river/setup/sites/weir/remove/", follow=True).text
    with pytest.raises(store.RefusedError):
        store.undo(removal, user=manager)


def test_a_river_has_its_own_goal_while_it_has_a_weir(boss):
    goal, url = {"from_year": 2020, "lower": 900}, "/stocks/chum/setup/goals/"
    river = goal | {"site": "weir"}
    assert "2020 for Main weir is given twice" in boss.post(url, table(river, river)).text
    assert "valid choice" in boss.post(url, table(goal | {"site": "drift"})).text
    assert "at least 900 at Main weir" in boss.post(url, table(goal, river), follow=True).text
    assert described("chum")["goals"] == [goal, river]
    refused = resend(boss, "/stocks/chum/setup/sites/weir/", roles=["passage"])
    assert "only a weir can have" in refused.text


@pytest.mark.parametrize(("answer", "roles"), [("yes", ["passage"]), ("no", ["weir"])])
def test_two_weirs_that_seem_to_count_the_same_fish_are_asked_about(
    boss, area, send, answer, roles
):
    chum = area.stocks.get(slug="chum")
    boss.post("/stocks/chum/setup/new-site/", {"name": "Sonar", "roles": ["weir"]})
    days = [
        {"date": date(2023, 7, day + late), "site": site, "count": fish}
        for site, late in [("sonar", 0), ("weir", 3)]
        for day, fish in enumerate([10, 40, 90, 120, 80, 30, 10], start=1)
    ]
    send(chum, "weir_counts", [*days, {"date": date(2024, 7, 1), "site": "sonar", "count": 9}])
    send(chum, "runs", [{"year": 2023, "total_run": 400}])
    queue.drain()
    assert "Do Sonar and Main weir count the same fish?" in boss.get("/stocks/chum/setup/").text
    sent = {"downstream": "sonar", "upstream": "weir", "same": answer}
    assert not boss.post("/stocks/chum/setup/same-fish/", sent, follow=True).context["questions"]
    assert chum.sites.get(slug="sonar").roles == roles


def test_links_name_only_what_the_user_may_see(of_spring, area):
    for page in ("/", "/stocks/spring/setup/"):
        assert "Delta" not in of_spring.get(page).text
    Stock.objects.filter(slug="chum").update(public=True)
    links = of_spring.get("/stocks/spring/setup/").context["related"]
    assert [link.label for link in links] == ["Delta chum", "Spring Chinook"]
    overview = of_spring.get("/").text
    assert overview.count("Test Delta") == 2
    assert "/areas/" not in overview


def test_the_number_of_queries_does_not_grow_with_the_stocks(boss, area, send):
    send(area, "weir_counts", [count(7)])
    pages = ["/", "/stocks/fall/setup/", "/stocks/fall/people/"]
    pages += [f"/areas/delta/{page}" for page in ("", "setup/", "people/", "setup/new-stock/")]

    def queries(page):
        boss.get(page)
        with CaptureQueriesContext(connection) as made:
            assert boss.get(page).status_code == 200
        return len(made)

    few = [*map(queries, pages)]
    for species in ("coho", "pink"):
        boss.post("/areas/delta/setup/new-stock/", {"species": species, "like": "chum"})
    assert area.stocks.count() == 5
    assert [*map(queries, pages)] == few
