import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from estimates.queue import drain
from fisheries.kinds.cwt_recoveries import CwtRecovery
from fisheries.kinds.cwt_releases import CwtRelease
from fisheries.models import Role
from fisheries.rmis.models import WaitingFile
from tests.rmis_files import contents, release

URL = "/stocks/river/rmis/"


def add(client, files):
    sent = [SimpleUploadedFile(name, content) for name, content in files]
    return client.post(URL, {"add": "yes", "files": sent}, follow=True)


def preview(client, codes="040001"):
    return client.post(URL, {"preview": "yes", "codes": codes})


@pytest.fixture
def added(client, manager):
    client.force_login(manager)
    return add(client, contents())


@pytest.mark.django_db(transaction=True)
def test_a_manager_imports_files_in_a_browser(page, sign_in, manager):
    sign_in(manager)
    page.goto(URL)
    files = [{"name": n, "mimeType": "text/csv", "buffer": content} for n, content in contents()]
    page.get_by_label("RMIS files").set_input_files(files)
    page.get_by_role("button", name="Add files").click()
    page.get_by_label("ALDER CREEK").check()
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import", exact=True).click()
    page.get_by_text("Imported from RMIS").wait_for()
    drain()  # the page then reloads itself
    page.get_by_role("heading", name="Fisheries took at least 76% of the run in 2020").wait_for()
    assert not WaitingFile.objects.exists()


def test_a_preview_compares_the_expansions_and_stores_nothing(added, client, stock):
    text = preview(client).text
    assert all(words in text for words in ("Ocean troll", "week 8", "12.5", "Agree"))
    assert (stock.sites.count(), CwtRecovery.objects.count()) == (3, 0)


def test_searching_keeps_what_was_ticked(added, client):
    page = client.post(URL, {"find": "yes", "search": "spruce", "codes": "040001"})
    shown = [(group.name[:5], ticked) for group, ticked in page.context["groups"]]
    assert shown == [("ALDER", True), ("SPRUC", False)]


def test_files_changed_after_the_preview_are_shown_again(added, client):
    previewed = preview(client).context["previewed"]
    client.post(URL, {"remove": WaitingFile.objects.last().pk})
    page = client.post(URL, {"import": previewed, "codes": "040001"})
    assert "The files changed after the preview" in page.text
    assert not CwtRelease.objects.exists()


def test_a_wrong_file_is_named_and_the_others_are_kept_once(added, client):
    page = add(client, [("counts.csv", b"date,count\n2020-07-01,5\n"), *contents()])
    assert "counts.csv is not an RMIS" in page.text
    assert WaitingFile.objects.count() == 3


@pytest.mark.parametrize(
    ("codes", "message"), [("", "at least one of the stock"), ("999999", "hold no release")]
)
def test_a_choice_that_brings_nothing_says_so(added, client, codes, message):
    assert message in preview(client, codes).text


def test_a_files_words_stay_text(client, manager):
    client.force_login(manager)
    page = add(client, contents([release(stock_location_name="<b>ALDER</b>")], [], []))
    assert "&lt;b&gt;ALDER" in page.text


def test_waiting_files_are_their_senders_own_and_crews_may_not_import(added, client, crew, stock):
    client.force_login(crew)
    assert client.get(URL).status_code == 403
    stock.memberships.filter(user=crew).update(role=Role.MANAGER)
    assert client.get(URL).context["waiting"] == []
