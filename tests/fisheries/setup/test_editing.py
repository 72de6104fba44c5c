"""Changing a stock's description through its pages."""

from datetime import date

import pytest
from django.contrib.auth.models import User
from django.forms import BaseFormSet

from estimates.models import Revision
from fisheries.description import Description
from fisheries.models import Stock

SETUP = "/stocks/river/setup/"
NEW_STOCK = {
    "name": "Río Azul coho",
    "species": "coho",
    "timezone": "America/Vancouver",
    "weeks": "dfo",
    "projects": "escapement",
}


@pytest.fixture
def post(client, manager):
    client.force_login(manager)
    return lambda page, data=(): client.post(SETUP + page, dict(data), follow=True).text


@pytest.fixture
def admin(client, db):
    client.force_login(User.objects.create(username="admin", is_superuser=True))
    return client


def table(*rows, **head):
    cells = {f"row-{n}-{name}": v for n, row in enumerate(rows) for name, v in row.items()}
    return {"row-TOTAL_FORMS": len(rows) + 1, "row-INITIAL_FORMS": 1} | cells | head


def described(slug="river"):
    """Parsing it again shows that a stock folder could hold it."""
    return Description.parse(Description.of(Stock.objects.get(slug=slug)).as_dict()).as_dict()


def revision():
    return Revision.objects.get().number


def as_shown(context):
    """What a browser sends for a page that was left as it is."""
    form = context.get("table") or context["form"]
    forms = [form.management_form, *form] if isinstance(form, BaseFormSet) else [form]
    forms += [form.head] if hasattr(form, "head") else []
    values = {field.html_name: field.value() for each in forms for field in each}
    return {name: value for name, value in values.items() if value is not None}


@pytest.mark.parametrize("slug", ["stikine-chinook", "south-peninsula-chum"])
def test_saving_pages_as_they_are_changes_nothing(admin, load_report, slug):
    stock = load_report(slug)
    before = described(slug), revision()
    sites = [f"sites/{site.slug}/" for site in stock.sites.all()[:6]]
    for page in ["details/", "goals/", "size-classes/", "harvest-rule/", *sites]:
        url = f"/stocks/{slug}/setup/{page}"
        assert admin.post(url, as_shown(admin.get(url).context)).status_code == 302
    assert (described(slug), revision()) == before


@pytest.mark.parametrize(
    ("page", "data", "key", "value"),
    [
        ("details/", NEW_STOCK | {"first_inseason_week": 21}, "first_inseason_week", 21),
        (
            "goals/",
            table(
                {"from_year": 2000, "lower": 1, "DELETE": "on"},
                {"from_year": 2020, "lower": "9,000", "upper": "12 000", "point": "10000"},
            ),
            "goals",
            [{"from_year": 2020, "lower": 9000, "upper": 12000, "point": 10000}],
        ),
        ("goals/", table({"from_year": ""}), "goals", None),
        (
            "size-classes/",
            table({"name": "jack", "smallest": 0}, {"name": "big", "smallest": 500, "managed": 1}),
            "managed_size_class",
            "big",
        ),
        (
            "harvest-rule/",
            table(
                {"party": "Canada", "base": "2,300", "share": 33.3},
                {"party": "Alaska", "share": 66.7},
                target_escapement="0",
            ),
            "harvest_rule",
            {
                "target_escapement": 0,
                "base_catch": {"Canada": 2300},
                "shares": {"Canada": 0.333, "Alaska": 0.667},
            },
        ),
    ],
)
def test_a_change_is_stored_and_marks_estimates_stale(post, page, data, key, value):
    before = revision()
    assert "saved" in post(page, data)
    assert described().get(key) == value
    assert revision() > before


GOAL, CLASS = {"from_year": 2020, "lower": 900}, {"name": "large", "smallest": 660, "managed": 1}


@pytest.mark.parametrize(
    ("page", "data", "message"),
    [
        ("details/", NEW_STOCK | {"timezone": "Alaska"}, "Select a valid choice"),
        ("goals/", table(GOAL | {"lower": "14.000"}), "Enter a whole number of fish"),
        ("goals/", table(GOAL | {"upper": 800}), "below the lower one"),
        ("goals/", table(GOAL | {"point": 800}), "outside the range"),
        ("goals/", table(GOAL | {"from_year": 20}), "four digits"),
        ("goals/", table(GOAL, GOAL), "2020 is given twice"),
        ("goals/", {}, "ManagementForm"),
        ("size-classes/", table(CLASS, CLASS | {"name": "big"}), "start at the same length"),
        ("size-classes/", table(CLASS, CLASS | {"name": "b", "smallest": 0}), "Only one class"),
        ("harvest-rule/", table({"party": "A", "share": 0.5}, target_escapement=9), "0.5%, not"),
        ("harvest-rule/", table({"party": "A", "base": 5}), "Give the target escapement"),
        ("harvest-rule/", table(target_escapement="-5"), "Enter a whole number of fish"),
        ("new-site/", {"name": "main WEIR"}, "already stands for the site Main weir"),
        ("new-site/", {"name": "Camp", "aliases": "x\ndrift"}, "stands for the site Drift net"),
        ("new-site/", {"name": "Camp", "catchability_changes": "2008, 19"}, "four digits"),
        ("forecast/", {"year": 2024, "forecast": 0}, "above zero"),
    ],
)
def test_a_mistake_is_explained_and_nothing_is_stored(post, page, data, message):
    before = described(), revision()
    assert message in post(page, data)
    assert (described(), revision()) == before


def test_a_site_is_added_renamed_and_removed(post):
    site = {"name": "Kerr Creek", "roles": ["survey"], "catchability_changes": "2008; 2019"}
    revisions = [revision()]
    post("new-site/", site | {"aliases": "Kerr Ck.\r\n\r\nKerr, lower"})
    revisions.append(revision())
    assert described()["sites"][-1]["aliases"] == ["Kerr Ck.", "Kerr, lower"]
    post("sites/kerr-creek/", site | {"name": "Clear Creek"})
    post("sites/drift/", {"name": "Kakwan", "roles": ["index"]})
    revisions.append(revision())
    assert described()["sites"][0]["aliases"] == ["Drift net"]
    assert described()["sites"][-1]["catchability_changes"] == [2008, 2019]
    assert "Clear Creek is removed" in post("sites/kerr-creek/remove/")
    assert revisions[0] < revisions[1] < revisions[2] < revision()


def test_what_records_name_cannot_be_removed(post, send, stock):
    found = {"date": date(2024, 7, 3), "site": "weir", "release_site": "drift"}
    send(stock, "tag_recoveries", [found])
    send(stock, "inspections", [{"year": 2024, "size_class": "small", "inspected": 5}])
    before = described()
    assert "cannot be removed, as it has records (tag recoveries: 1)" in post("sites/drift/remove/")
    assert "while records name it (1 do)" in post("size-classes/", table(CLASS))
    assert described() == before


def test_a_forecast_leaves_the_years_other_figures(post, send, stock):
    send(stock, "runs", [{"year": 2024, "total_run": 500}])
    post("forecast/", {"year": 2024, "forecast": "1,200"})
    change = stock.uploads.first().changes.get()
    assert change.after == {"forecast": 1200}


def test_an_admin_creates_a_stock_and_may_remove_it_while_it_is_empty(admin, stock, send):
    assert admin.post("/new-stock/", NEW_STOCK).url == "/stocks/rio-azul-coho/setup/"
    assert described("rio-azul-coho") == NEW_STOCK | {"slug": "rio-azul-coho"}
    assert "already a stock" in admin.post("/new-stock/", NEW_STOCK).text
    assert admin.post("/new-stock/", NEW_STOCK | {"name": "River"}).url == "/stocks/river-2/setup/"
    taken = admin.post("/new-stock/", NEW_STOCK | {"name": "Other", "slug": "river"})
    assert "already exists" in taken.text
    send(stock, "runs", [{"year": 2024, "total_run": 500}])
    admin.post("/stocks/rio-azul-coho/setup/new-site/", {"name": "Fence"})
    for slug in ("river", "river-2", "rio-azul-coho"):
        admin.post(f"/stocks/{slug}/setup/remove/")
    assert list(Stock.objects.all()) == [stock]


def test_a_manager_neither_creates_nor_removes_a_stock_and_crew_change_nothing(
    client, manager, crew
):
    client.force_login(manager)
    assert client.post("/new-stock/", NEW_STOCK).status_code == 403
    assert client.post(f"{SETUP}remove/").status_code == 403
    client.force_login(crew)
    assert client.post(f"{SETUP}sites/weir/remove/").status_code == 403
