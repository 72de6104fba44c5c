"""The whole way, on a real web server, browser, broker, worker and mail server."""

import csv
import io

import requests
from django.core.management import call_command
from playwright.sync_api import expect

from fisheries.models import Role
from fisheries.people.models import Token
from publishing import tasks
from runcast.services.service import wait_until

PATIENCE = 90
COMMISSION = "commission@example.org"


def test_a_published_number_outlives_a_late_correction(
    smtp, worker, river, manager, member, live_server, page, sign_in
):
    api = f"{live_server.url}/api/v1/stocks/river"
    crew, agency = (
        {"Authorization": f"Bearer {Token.issue(member(river, role), 'script')}"}
        for role in (Role.CREW, Role.VIEWER)
    )

    def upload(catch):
        sheet = f"site,date,set,minutes,catch\ntest-fishery,2024-06-23,1,120,{catch}\n"
        files = {"file": ("day.csv", sheet)}
        requests.post(f"{api}/uploads/", headers=crew, files=files, timeout=60).raise_for_status()

    def pull(who, query=""):
        return requests.get(f"{api}/estimates/projection/{query}", headers=who, timeout=60)

    def working():
        wait_until(lambda: pull(crew).json().get("stale") is False, seconds=PATIENCE)
        return pull(crew).json()["rows"][0]["estimate"]

    upload(catch=400)
    first = working()
    assert pull(agency).status_code == 404

    sign_in(manager)
    page.set_default_timeout(1000 * PATIENCE)
    page.goto("/stocks/river/bulletins/subscribers/")
    page.get_by_label("E-mail addresses").fill(COMMISSION)
    page.get_by_role("button", name="Add").click()
    page.goto("/stocks/river/")
    page.get_by_role("link", name="Publish", exact=True).click()
    page.get_by_label("Comment").fill("The fishery opens on Tuesday.")
    page.get_by_role("button", name="Publish").dblclick()
    expect(page.get_by_role("link", name="PDF")).to_be_visible(timeout=1000 * PATIENCE)
    pdf = river.publications.get().bulletin.pdf

    as_json, as_csv = pull(agency).json(), pull(agency, "?format=csv").text
    line = next(csv.DictReader(io.StringIO(as_csv)))
    assert (as_json["rows"][0]["quantity"], as_json["rows"][0]["estimate"]) == ("issued", first)
    assert (line["quantity"], float(line["estimate"])) == ("issued", first)

    upload(catch=40)
    assert working() < 0.99 * first
    assert (pull(agency).json(), pull(agency, "?format=csv").text) == (as_json, as_csv)
    call_command("verify", stdout=io.StringIO())

    tasks.tick.delay()
    wait_until(lambda: not river.letters.exclude(due_at=None).exists(), seconds=PATIENCE)
    (message,) = smtp.to(COMMISSION)
    assert next(message.iter_attachments()).get_content() == bytes(pdf)
