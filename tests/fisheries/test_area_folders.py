import io
import tomllib
from datetime import date

import pytest
import tomli_w
from django.core.management import CommandError, call_command

from fisheries import folders
from fisheries.description import Description
from fisheries.kinds import KINDS
from fisheries.models import Area, Stock
from fisheries.store import tables
from tests.fixtures.stocks import AREA, AREA_STOCKS, USES
from tests.shared_data import shared

FILES = {
    "catch_effort.csv": "date,site,species,set,minutes,catch\n"
    "2020-06-20,drift,chinook,1,30,4\n2020-06-20,drift,chum,1,,9\n2020-06-20,drift,pink,1,30,2\n",
    "weir_counts.csv": "date,site,species,count,jacks\n"
    "2020-06-20,weir,chinook,-1,2\n2020-08-20,weir,chinook,70,0\n",
    "conditions.csv": "date,site,flow\n2020-06-20,weir,4842\n",
    "harvests.csv": "date,site,species,count\n2020-06-21,bay,chinook,12\n",
    "notes.csv": "passed over",
    "spring/runs.csv": "year,total_run\n2019,500\n",
    "spring/harvests.csv": "year,site,count\n2019,gillnet,80\n",
}


@pytest.fixture
def folder(tmp_path):
    root = tmp_path / "delta"
    goals = [{"from_year": 2000, "lower": 5}, {"site": "weir", "from_year": 2000, "lower": 3}]
    for stock in AREA_STOCKS:
        (root / stock["slug"]).mkdir(parents=True)
        described = tomli_w.dumps(stock | {"sites": USES, "goals": goals})
        (root / stock["slug"] / "stock.toml").write_text(described)
    for name, text in (FILES | {"area.toml": tomli_w.dumps(AREA)}).items():
        (root / name).write_text(text)
    return root


def run(*words):
    call_command(*words, stdout=(output := io.StringIO()))
    return output.getvalue()


def in_order(records):
    return sorted(records, key=str)


def seen_by(stock):
    records = {n: in_order(r.values for r in tables.read(kind, stock)) for n, kind in KINDS.items()}
    return Description.of(stock).as_dict(), {name: rows for name, rows in records.items() if rows}


def files_in(folder):
    return {path.relative_to(folder): path.read_text() for path in folder.rglob("*.*")}


def test_an_area_loads_with_its_stocks_and_loads_again_unchanged(db, folder):
    assert "Loaded the area delta, with chum, fall, spring." in run("load", folder)
    assert not any(upload.new or upload.corrected for upload in folders.load(folder).uploads)
    assert run("export", "fall", "weir_counts").splitlines()[1:] == [
        "2020,2020-08-20,weir,70,,no,0,,"
    ]
    assert "2020-06-20,drift,pink," in run("export", "delta", "catch_effort")
    assert Stock.objects.get(slug="fall").goal(2020, "weir").lower == 3


def test_a_dump_loads_as_the_same_area(db, folder, tmp_path):
    before = {stock.slug: seen_by(stock) for stock in folders.load(folder).stocks}
    for _ in range(2):
        run("dump", "delta", tmp_path / "first")
    Area.objects.get().delete()
    assert {s.slug: seen_by(s) for s in folders.load(tmp_path / "first").stocks} == before
    run("dump", "delta", tmp_path / "second")
    assert files_in(tmp_path / "second") == files_in(tmp_path / "first")
    assert "pink" in (tmp_path / "second" / "catch_effort.csv").read_text()


def test_a_stock_s_dump_stands_alone_and_says_what_it_leaves(db, folder, tmp_path):
    folders.load(folder)
    before = seen_by(Stock.objects.get(slug="spring"))
    assert "runcast dump --area delta" in run("dump", "spring", tmp_path / "spring")
    Area.objects.get().delete()
    assert seen_by(folders.load(tmp_path / "spring").stock) == before


@pytest.mark.parametrize("slug", ["spring", "chum"])
def test_a_notebook_reads_what_the_database_would_hold(db, folder, slug):
    contents = folders.read(folder / slug)
    records = {name: in_order(rows) for name, rows in contents.records.items()}
    assert (contents.description, records) == seen_by(folders.load(folder / slug).stock)
    assert contents.records["catch_effort"][0]["minutes"] == 30
    assert Stock.objects.count() == 1


def test_a_notebook_is_told_to_name_a_stock(folder):
    with pytest.raises(folders.FolderError, match=r"is an area: .*\(chum, fall, spring\)"):
        folders.read(folder)


@pytest.mark.parametrize(
    ("file", "change", "message"),
    [
        ("chum/stock.toml", {"sites": [{"slug": "wier"}]}, "one of the area's sites"),
        ("chum/stock.toml", {"sites": [{"slug": "weir", "mxed": True}]}, 'mean "mixed"'),
        ("chum/stock.toml", {"sites": [{"slug": "weir", "party": "A"}]}, "give it in area.toml"),
        ("chum/stock.toml", {"sites": [{"slug": "weir", "roles": ["passage"]}]}, 'role "weir"'),
        ("chum/stock.toml", {"timezone": "UTC"}, "is the area's"),
        ("chum/stock.toml", {"season": ["11-01", "02-30"]}, '"02-30" is not a month and day'),
        ("chum/stock.toml", {"season": ["11-01"]}, "first and last day"),
        ("chum/stock.toml", {"slug": "fall"}, 'the same "slug"'),
        ("area.toml", {"sites": [{"slug": "a", "name": "A", "roles": ["weir"]}]}, "stock.toml"),
        ("area.toml", {"sites": [{"slug": "a", "name": "A", "part_of": "b"}]}, "not one of the"),
        ("area.toml", {"sites": [{"slug": "a", "name": "A", "part_of": "a"}]}, "itself a stratum"),
    ],
)
def test_a_wrong_description_names_its_file_and_stores_nothing(db, folder, file, change, message):
    path = folder / file
    path.write_text(tomli_w.dumps(tomllib.loads(path.read_text()) | change))
    with pytest.raises(CommandError, match=rf"\.toml: .*{message}"):
        run("load", folder)
    assert not Area.objects.exists()


def test_a_stock_of_another_area_is_not_taken_over(stock, folder):
    path = folder / "chum" / "stock.toml"
    path.write_text(path.read_text().replace('slug = "chum"', 'slug = "river"'))
    with pytest.raises(CommandError, match='"river" is already in Test River Chinook'):
        run("load", folder)


def test_a_stock_s_own_kind_is_not_passed_over_in_the_area_s_folder(db, folder):
    (folder / "runs.csv").write_text("year,total_run\n2019,500\n")
    with pytest.raises(CommandError, match="move it to a stock's folder"):
        run("load", folder)


def test_the_yukon_loads_with_its_shares(db):
    stock = folders.load(shared("areas/yukon")).stock
    share = KINDS["stock_shares"].records(stock).first()
    assert (share.last_date, share.share) == (date(2005, 6, 17), 0.57)
    assert [(site.roles, site.mixed) for site in stock.sites] == [
        (["passage"], True),
        (["weir"], False),
    ]


def test_a_dump_says_so_when_it_cannot_hold_a_stock_s_figure(db, folder, tmp_path):
    area = folders.load(folder).area
    assert folders.dump(area, tmp_path / "whole") == []
    area.stocks.get(slug="spring").stop_using(area.sites.get(slug="gillnet"))
    (warning,) = folders.dump(area, tmp_path / "part")
    assert warning.startswith("spring/harvests.csv lacks records (1)")
