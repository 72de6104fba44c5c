import io
import os
import shutil
import subprocess
import sysconfig

import tomli_w
from django.core.management import call_command
from playwright.sync_api import expect

from estimates import queue
from estimates.analysis import all_analyses
from fisheries.kinds import KINDS
from fisheries.models import Role
from fisheries.people.models import Token

# Adding "coverage" tries the bounds of every parameter, and takes minutes.
PHASES = os.environ.get("SCHEMATHESIS_PHASES", "examples,fuzzing")


def test_the_schema_is_valid_openapi_made_without_a_warning():
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=io.StringIO())


def test_it_spells_out_every_kind_and_analysis_with_its_settings(client):
    paths = client.get("/api/v1/schema/").json()["paths"]
    stock = "/api/v1/stocks/{slug}"
    assert {f"{stock}/records/{name}/" for name in KINDS} <= set(paths)
    assert {f"{stock}/estimates/{name}/" for name in all_analyses()} <= set(paths)
    parameters = paths[f"{stock}/estimates/projection/"]["get"]["parameters"]
    by_name = {each["name"]: each["schema"] for each in parameters}
    assert by_name["replicates"].items() >= {"maximum": 100_000, "default": 10_000}.items()
    assert sorted(by_name["interval"]["enum"]) == ["bootstrap", "t"]
    assert client.get("/api/v1/schema/?format=yaml").text.startswith("openapi: 3.1.0\n")


def test_the_docs_page_tries_a_route_and_calls_no_other_host(page, live_server, crew):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/#/stocks/listStocks")
    page.get_by_role("button", name="Authorize", exact=True).click()
    page.get_by_role("textbox", name="auth-bearer-value").fill(Token.issue(crew, "Docs"))
    page.get_by_role("button", name="Apply credentials").click()
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Test River Chinook")
    assert [url for url in asked if not url.startswith((live_server.url, "data:"))] == []


def test_schemathesis_finds_no_fault(live_server, river, member, issue, tmp_path):
    manager = member(river, Role.MANAGER)
    publication = issue(river, manager)
    queue.drain()
    config = {
        "seed": 1,
        "headers": {"Authorization": f"Bearer {Token.issue(manager, 'Schemathesis')}"},
        "parameters": {"path.slug": "river", "path.number": publication.pk},
        "generation": {"max-examples": 8, "database": "none"},
        # No schema can say which sites a stock has, or when its data allow an estimate.
        "checks": {"positive_data_acceptance": {"expected-statuses": ["2xx", "304", "4xx"]}},
    }
    (tmp_path / "schemathesis.toml").write_text(tomli_w.dumps(config))
    program = shutil.which("schemathesis", path=sysconfig.get_path("scripts"))
    command = [program, "run", f"{live_server.url}/api/v1/schema/", f"--phases={PHASES}"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"Tested: {2 * len(KINDS) + len(all_analyses()) + 7}" in done.stdout
