import io
import zipfile
from datetime import date, timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from fisheries.kinds import KINDS
from fisheries.uploads import service

RECORDS = "/stocks/river/records/"
COUNTS = f"{RECORDS}weir_counts/"
FORMULA = '=HYPERLINK("x") Kérr'


@pytest.fixture
def counts(stock, send):
    return send(
        stock,
        "weir_counts",
        [
            {"date": date(2019, 7, 1), "count": 40, "comments": FORMULA},
            {"date": date(2020, 7, 1), "count": 0},
            {"date": date(2020, 7, 2), "count": None, "comments": "Weir out, <b>high</b> water"},
            {"date": date(2020, 7, 3), "count": 1200, "excluded": "Hole in the weir"},
            {"year": 2018, "site": "drift", "count": 9},
        ],
    )


def shown(client, **query):
    lines = client.get(COUNTS, query).context["lines"]
    return [cell.text for line in lines for cell in line.cells if cell.column.name == "count"]


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ({}, ["1,200", "", "0", "40", "9"]),
        ({"year": 2019}, ["40"]),
        ({"site": "drift"}, ["9"]),
        ({"date_from": "2020-07-01", "date_to": "2020-07-02"}, ["", "0"]),
        ({"text": "WATER main"}, [""]),
        ({"text": "%"}, []),
        ({"status": "excluded"}, ["1,200"]),
        ({"status": "used", "year": 2020}, ["", "0"]),
        ({"status": "flagged"}, []),
        ({"sort": "count"}, ["0", "9", "40", "1,200", ""]),
        ({"sort": "-count"}, ["1,200", "40", "9", "0", ""]),
    ],
)
def test_filtering_and_sorting(client, counts, query, expected):
    assert shown(client, **query) == expected


def test_tags_sort_as_numbers(client, stock, send):
    send(stock, "tag_releases", [{"year": 2020, "tag": tag} for tag in ("10", "9", "100")])
    lines = client.get(f"{RECORDS}tag_releases/", {"sort": "tag"}).context["lines"]
    assert [line.cells[1].text for line in lines] == ["9", "10", "100"]


def test_an_uploads_records_are_those_it_added_or_changed(client, stock, send, counts):
    days = {1: 0, 2: 7, 4: 8}
    later = send(stock, "weir_counts", [{"date": date(2020, 7, d), "count": days[d]} for d in days])
    assert shown(client, upload=later.pk) == ["8", "7"]


@pytest.mark.parametrize(
    "query",
    [{"year": "x"}, {"site": "sea"}, {"sort": "sheet"}, {"upload": "9" * 30}, {"text": "\0"}],
)
def test_a_filter_that_cannot_be_read_gives_no_rows_and_no_file(client, counts, query):
    answer = client.get(COUNTS, query | {"format": "csv"})
    assert (answer.status_code, answer.context["lines"]) == (400, [])


def test_not_observed_differs_from_zero_and_text_stays_text(client, counts):
    page = client.get(COUNTS).text
    assert page.count('<span class="unseen">not observed</span>') == 1
    assert '<td class="num">0</td>' in page
    assert "&lt;b&gt;high" in page


def test_kinds_are_counted(client, counts):
    (held,) = client.get(RECORDS).context["held"]
    assert (held["records"], held["left_out"], held["years"]) == (5, 1, [2018, 2019, 2020])


def test_a_download_holds_the_filtered_rows_and_no_formula(client, counts):
    lines = client.get(COUNTS, {"year": 2019, "format": "csv"}).text.splitlines()
    assert lines[1:] == ['2019,2019-07-01,weir,40,,no,,"\'=HYPERLINK(""x"") Kérr",']
    book = zipfile.ZipFile(io.BytesIO(client.get(COUNTS, {"format": "xlsx"}).content))
    sheet = book.read("xl/worksheets/sheet1.xml").decode()
    assert "HYPERLINK" in sheet
    assert "<f>" not in sheet


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_download_sent_back_changes_nothing(client, stock, counts, extension):
    content = client.get(COUNTS, {"format": extension}).content
    sending = service.Sending(stock, content, f"a.{extension}", answers={"kind": "weir_counts"})
    assert service.preview(sending).plan.counts["unchanged"] == 5


def test_queries_do_not_grow_and_pages_hold_each_record_once(client, stock, send, counts):
    def queries():
        client.get(COUNTS)
        with CaptureQueriesContext(connection) as made:
            client.get(COUNTS)
        return len(made)

    few = queries()
    days = [date(2021, 1, 1) + timedelta(day) for day in range(150)]
    send(stock, "weir_counts", [{"date": day, "count": 5} for day in days])
    assert queries() == few
    pages = [client.get(COUNTS, {"sort": "count", "page": n}).context["lines"] for n in (1, 2)]
    assert len({line.id for lines in pages for line in lines}) == 155


def test_every_kind_has_a_list_and_a_form(client):
    for kind in KINDS:
        assert "None yet" in client.get(f"{RECORDS}{kind}/").text
        assert 'name="comments"' in client.get(f"{RECORDS}{kind}/add/").text
    assert client.get(f"{RECORDS}otters/").status_code == 404


def test_a_viewer_sees_no_records_even_of_a_public_stock(client, stock, counts, viewer):
    stock.public = True
    stock.save()
    client.force_login(viewer)
    record = KINDS["weir_counts"].records(stock).first()
    for address in (RECORDS, COUNTS, f"{COUNTS}?format=csv", f"{COUNTS}{record.pk}/"):
        assert client.get(address).status_code == 403
