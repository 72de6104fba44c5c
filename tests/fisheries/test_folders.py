import io
import shutil
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from fisheries import folders
from fisheries.description import Description
from fisheries.kinds import KINDS
from fisheries.models import Stock, Upload
from fisheries.store import tables
from tests.fixtures.stocks import REPORTS, RIVER
from tests.shared_data import shared
from tests.stock_folder import write_stock_folder

RIVERS = "kuskokwim-chinook bristol-bay-sockeye skeena-sockeye chilkoot-sockeye kogrukluk-chinook"


def everything(stock):
    records = {
        name: sorted(repr(record.values) for record in tables.read(kind, stock))
        for name, kind in KINDS.items()
    }
    return Description.of(stock).as_dict(), records


def everything_read(folder):
    contents = folders.read(folder)
    records = {name: sorted(map(repr, contents.records.get(name, []))) for name in KINDS}
    return contents.description, records


def check_round_trip(folder, tmp_path):
    stock = folders.load(folder).stock
    uploads = Upload.objects.count()
    folders.load(folder)
    assert Upload.objects.count() == uploads
    for name, kind in KINDS.items():
        if (path := folder / f"{name}.csv").exists():
            assert kind.records(stock).count() == len(path.read_text().splitlines()) - 1
    loaded = everything(stock)
    folders.dump(stock, tmp_path / "dump")
    Stock.objects.update(slug="original")
    assert everything(folders.load(tmp_path / "dump").stock) == loaded
    return loaded


@pytest.mark.parametrize("slug", sorted(path.parent.name for path in REPORTS.glob("*/stock.toml")))
def test_report_stocks_load_twice_and_survive_a_dump(db, tmp_path, slug):
    assert check_round_trip(REPORTS / slug, tmp_path) == everything_read(REPORTS / slug)


@pytest.mark.parametrize("slug", RIVERS.split())
def test_real_rivers_load_twice_and_survive_a_dump(db, tmp_path, slug):
    check_round_trip(shared(f"public/{slug}"), tmp_path)


def test_awkward_text_and_exclusions_survive_a_dump(stock, send, tmp_path):
    texts = ["=SUM(A1)", "'quoted'", "-3", 'a, "b"', "NA", "été", "total", "two\nlines"]
    rows = [
        {"date": date(2020, 7, 1), "tag": f"0{n}", "comments": text, "excluded": text}
        for n, text in enumerate(texts)
    ]
    send(stock, "tag_releases", rows)
    before = everything(stock)
    folders.dump(stock, tmp_path)
    assert ",'=SUM(A1)," in (tmp_path / "tag_releases.csv").read_text(encoding="utf-8")
    Stock.objects.update(slug="original")
    again = folders.load(tmp_path).stock
    assert [record.comments for record in KINDS["tag_releases"].records(again)] == texts
    assert everything(again) == before


def test_a_folder_reads_without_a_database_as_it_loads(db, tmp_path):
    write_stock_folder(tmp_path, RIVER | {"size_classes": {"small": 0, "big": 660}}, {})
    files = {
        # The first fish's recovery is on both sheets, and the second's is corrected by the later.
        "tag_recoveries": "date,site,tag\n2020-07-09,weir,101\n2020-07-09,weir,102\n",
        "tag_releases": "Date;Tag;Recovery date;Recovery site;Recovery length;Crew\n"
        "2020-07-01;101;2020-07-09;weir;;AB\n2020-07-01;102;2020-07-09;Main weir;700;AB\n",
        "weir_counts": "date,count,excluded\n2020-07-01,5,\n2020-07-01,5,\n2020-07-02,900,Typo\n",
    }
    for kind, text in files.items():
        (tmp_path / f"{kind}.csv").write_text(text, encoding="utf-16")
    loaded, contents = folders.load(tmp_path), folders.read(tmp_path)
    assert everything_read(tmp_path) == everything(loaded.stock)
    assert [fish["length_mm"] for fish in contents.records["tag_recoveries"]] == [None, 700]
    assert [day["count"] for day in contents.records["weir_counts"]] == [5, 900]
    assert contents.notes == loaded.notes
    assert "repeat an earlier one exactly" in contents.notes[-1]
    stored_order = list(Stock.objects.get().size_classes)
    assert list(contents.description["size_classes"]) == stored_order == ["big", "small"]


def test_a_wrong_file_leaves_nothing_of_the_folder(db, tmp_path):
    shutil.copytree(REPORTS / "chilkoot-coho", tmp_path, dirs_exist_ok=True)
    (tmp_path / "weir_counts.csv").write_text("date,site,count\n1990-09-01,weir,four\n")
    with pytest.raises(CommandError, match=r'weir_counts.csv: Line 2, "count"'):
        call_command("load", tmp_path)
    assert not Stock.objects.exists()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('weks = "dfo"', 'did you mean "weeks"'),
        ('public = "no"', '"public" must be true or false'),
        ('weeks = "iso"', "not a valid choice"),
        ('managed_size_class = "large"', "not one of the size classes"),
        ("[harvest_rule]\nshares = { a = 1 }", "needs a target_escapement"),
        ("[[goals]]\nfrom_year = 2000\nlower = 9\nupper = 5", "upper is below lower"),
        ('[[sites]]\nslug = "a"', r'\[\[sites\]\] 1, "name" is missing'),
        ('[[sites]]\nslug = "a"\nname = "A"\nroles = ["wier"]', '"roles"'),
        ("oops", "line 5"),
    ],
)
def test_a_wrong_description_names_its_key(db, tmp_path, line, message):
    start = 'slug = "a"\nname = "A"\nspecies = "coho"\ntimezone = "America/Juneau"\n'
    (tmp_path / "stock.toml").write_text(f"{start}{line}\n")
    with pytest.raises(CommandError, match=message):
        call_command("load", tmp_path)


def test_dump_overwrites_no_other_folder(stock, tmp_path):
    (tmp_path / "runs.csv").write_text("mine")
    with pytest.raises(CommandError, match="already holds other files"):
        call_command("dump", stock.slug, tmp_path)


def test_export_tells_not_counted_from_none_seen(stock, send):
    counts = [{"date": date(2020, 7, 2), "count": 0}, {"date": date(2020, 7, 1), "count": None}]
    send(stock, "weir_counts", counts)
    call_command("export", "river", "weir_counts", stdout=(output := io.StringIO()))
    assert output.getvalue().splitlines() == [
        "year,date,site,count,adipose_clipped,estimated,jacks,comments,excluded",
        "2020,2020-07-01,weir,,,no,,,",
        "2020,2020-07-02,weir,0,,no,,,",
    ]
