import pytest
from django.contrib.auth.models import User
from django.test import Client
from playwright.sync_api import expect

from fisheries.people.models import Token
from tests.fixtures.api import Script

NEW_PASSWORD = {"new_password1": "a long river day", "new_password2": "a long river day"}


@pytest.fixture(autouse=True)
def _as_crew(client, crew):
    crew.set_password("eight kings by noon")
    crew.save()
    client.force_login(crew)


def test_a_token_is_made_used_and_revoked_in_the_browser(page, sign_in, crew):
    sign_in(crew)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto("/account/tokens/")
    page.get_by_label("What it is for").fill("<b>Nightly</b>")
    page.get_by_role("button", name="Make a token").click()
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    script = Script(page.evaluate("navigator.clipboard.readText()"))
    assert script.get("stocks/river/").json()["role"] == "crew"
    page.get_by_role("button", name="Revoke <b>Nightly</b>").click()
    expect(page.get_by_role("status")).to_contain_text("“<b>Nightly</b>” no longer works")
    assert script.get("stocks/river/").status_code == 401


def test_a_token_is_shown_once_and_kept_nowhere(client):
    made = client.post("/account/tokens/", {"name": "Nightly", "read_only": "on"})
    secret = made.context["secret"]
    assert "no-store" in made["Cache-Control"]
    assert Token.use(secret).read_only
    kept = [client.get("/account/tokens/").text, Token.objects.values()[0], dict(client.session)]
    assert secret[3:-4] not in str(kept)


def test_another_persons_token_cannot_be_revoked(client, manager):
    secret = Token.issue(manager, "Theirs")
    assert client.post(f"/account/tokens/{Token.use(secret).pk}/revoke/").status_code == 404
    assert Token.use(secret)


def test_the_profile_changes_the_name_and_nothing_else(client, crew):
    client.post("/account/", {"first_name": "Weir", "last_name": "Camp", "is_superuser": "on"})
    crew.refresh_from_db()
    assert (crew.get_full_name(), crew.is_superuser) == ("Weir Camp", False)


def test_a_new_password_needs_the_old_one_and_signs_out_other_browsers(client, crew, signed_in_as):
    other = Client()
    other.force_login(crew)
    assert client.post("/account/password/", NEW_PASSWORD).status_code == 200
    assert other.get("/account/").status_code == 200
    client.post("/account/password/", NEW_PASSWORD | {"old_password": "eight kings by noon"})
    assert (signed_in_as(), other.get("/account/").status_code) == ("crew", 302)


def test_the_old_password_cannot_be_guessed_at_length(client):
    guess = NEW_PASSWORD | {"old_password": "guess"}
    assert [client.post("/account/password/", guess).status_code for _ in range(9)][-2:] == [
        200,
        429,
    ]


def test_someone_who_came_by_link_chooses_a_first_password(client):
    client.force_login(User.objects.create_user("new"))
    assert "You have no password yet" in client.get("/account/").text
    client.post("/account/password/", NEW_PASSWORD)
    assert User.objects.get(username="new").check_password("a long river day")


def test_an_address_counts_once_its_own_user_opens_the_link(client, crew, manager, mailed_link):
    client.post("/account/email/", {"email": "camp@example.org"})
    client.force_login(manager)
    client.get(mailed_link())
    assert not User.objects.exclude(email="").exists()
    client.force_login(crew)
    client.get(mailed_link())
    assert User.objects.get(email="camp@example.org") == crew


def test_another_accounts_address_cannot_be_taken(client, mailed_link):
    User.objects.create_user("office", "office@example.org")
    client.post("/account/email/", {"email": "Office@example.org"})
    assert "belongs to another account" in client.get(mailed_link(), follow=True).text
    assert User.objects.get(username="crew").email == ""


def test_without_e_mail_no_address_can_be_confirmed(client):
    assert "No e-mail could be sent" in client.post("/account/email/", {"email": "a@b.org"}).text
