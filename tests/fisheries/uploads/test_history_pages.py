import datetime

from django.contrib.auth.models import User

from fisheries.models import Membership, Role

DAYS = "Date,Count\n6/13/24,3\n6/14/24,4\n"


def undo(visit, path):
    response = visit.client.post(f"{path}undo/")
    return visit.go(response.url) if response.status_code == 302 else response


def test_an_empty_history_says_what_to_do(visit):
    assert "Upload records" in visit.go("/stocks/river/history/").text


def test_the_history_lists_who_sent_what_and_filters_by_kind(visit):
    visit.upload(DAYS, "weir.csv").press("store")
    visit.upload("Year,Run\n2020,900", "runs.csv", "runs").press("store")
    text = visit.go("/stocks/river/history/").text
    assert text.index("runs.csv 1 new") < text.index("weir.csv 2 new")
    assert "· crew" in text
    assert "weir.csv" not in visit.go("/stocks/river/history/?kind=runs").text


def test_the_original_comes_back_byte_for_byte_and_never_as_a_page(visit):
    content = "Été\r\nDate;Count\r\n6/13/24;3".encode("cp1252")
    visit.upload(content, "été.html").press("store")
    response = visit.client.get(f"{visit.path}original/")
    assert b"".join(response.streaming_content) == content
    assert response["Content-Type"] == "application/octet-stream"
    assert response["Content-Disposition"].startswith("attachment")


def test_another_stocks_upload_is_not_found(visit, load_report):
    other = load_report("stikine-chinook").uploads.first()
    for end in ("", "original/"):
        assert visit.client.get(f"/stocks/river/history/{other.pk}/{end}").status_code == 404
    assert visit.client.post(f"/stocks/river/history/{other.pk}/undo/").status_code == 404


def test_undoing_goes_back_one_upload_at_a_time(visit):
    first = visit.upload(DAYS, "first.csv").press("store").path
    second = visit.upload("Date,Count\n6/14/24,40\n6/15/24,5", "second.csv").press("store").path
    assert "2024-06-14 Main weir was 4 → now 40" in visit.text
    assert '"second.csv" changed some of the same records' in undo(visit, first).text
    assert "Undone on" in undo(visit, second).text
    assert "Undo this upload" not in visit.text
    assert visit.stored() == [3, 4]
    assert "already been undone" in undo(visit, second).text
    undo(visit, first)
    assert visit.stored() == []
    assert "2024-06-14 Main weir was 4 → now 40" in visit.go(second).text


def test_removed_and_restored_records_are_shown(visit, stock):
    sets = "Date,Start,Stop,Catch\n6/13/24,8:00,8:20,3"
    visit.upload(sets, kind="catch_effort").press("store")
    visit.upload("Date,Minutes,Catch\n6/13/24,45,7", kind="catch_effort").press("store")
    the_set = "2024-06-13 Drift net 08:00 08:20 20 3"
    assert the_set in visit.text.partition("1 removed")[2]
    undo(visit, visit.path).go(f"/stocks/river/history/{stock.uploads.first().pk}/")
    assert the_set in visit.text.partition("1 brought back")[2]


def test_only_the_sender_or_a_manager_may_undo(visit, stock, manager):
    path = visit.upload(DAYS).press("store").path
    mate = User.objects.create(username="mate")
    Membership.objects.create(user=mate, stock=stock, role=Role.CREW)
    visit.client.force_login(mate)
    assert undo(visit, path).status_code == 403
    visit.client.force_login(manager)
    assert undo(visit, path).stored() == []


def test_a_long_upload_is_paged_without_losing_a_record(visit, stock, send):
    days = [datetime.date(2024, 5, 1) + datetime.timedelta(days=n) for n in range(130)]
    send(stock, "weir_counts", [{"date": day, "count": 1} for day in days[:60]])
    upload = send(stock, "weir_counts", [{"date": day, "count": 2} for day in days])
    pages = [visit.go(f"/stocks/river/history/{upload.pk}/?page={n}").text for n in (1, 2)]
    assert all("".join(pages).count(str(day)) == 1 for day in days)
