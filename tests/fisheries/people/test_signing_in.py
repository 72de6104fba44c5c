from datetime import datetime, timedelta

import pytest
from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.utils import timezone

from fisheries.people import links, signing_in
from fisheries.people.models import Tally

PASSWORD = "eight kings by noon"


@pytest.fixture
def camp(db):
    return User.objects.create_user("camp", "camp@example.org", PASSWORD)


def attempt(client, name="camp", password=PASSWORD, address="192.0.2.1", **fields):
    fields |= {"username": name, "password": password}
    return client.post("/sign-in/", fields, REMOTE_ADDR=address)


@pytest.mark.parametrize("name", ["camp", " Camp ", "CAMP@example.org"])
def test_a_name_or_address_in_any_case_signs_in(client, camp, signed_in_as, name):
    attempt(client, name)
    assert signed_in_as() == "camp"


@pytest.mark.parametrize("name", ["camp", "nobody"])
def test_a_wrong_password_and_an_unknown_name_are_told_the_same(client, camp, name):
    assert "That name and password do not match." in attempt(client, name, "wrong").text


@pytest.mark.parametrize(("wanted", "given"), [("/jobs/", "/jobs/"), ("//example.org/", "/")])
def test_signing_in_leads_on_within_the_site_only(client, camp, wanted, given):
    assert attempt(client, next=wanted)["Location"] == given


def test_guesses_are_stopped_for_a_while_but_not_the_owner_elsewhere(client, camp):
    for name in ["camp", "Camp@example.org"] * 4:
        assert attempt(client, name, "guess").status_code == 200
    stopped = attempt(client)
    assert (stopped.status_code, "Wait 15 minutes" in stopped.text) == (429, True)
    assert attempt(client, address="192.0.2.2").status_code == 302
    Tally.objects.update(ends_at=timezone.now())
    assert attempt(client).status_code == 302


def test_one_address_cannot_try_name_after_name(client, camp):
    names = [f"name{n}" for n in range(signing_in.GUESSES_FROM_ADDRESS.most + 1)]
    assert [attempt(client, name).status_code for name in names][-2:] == [200, 429]


def test_many_addresses_cannot_share_the_guessing(client, camp):
    for _ in range(signing_in.GUESSES_AT_ACCOUNT.most):
        signing_in.GUESSES_AT_ACCOUNT.count("camp")
    assert attempt(client, address="192.0.2.200").status_code == 429


def test_signing_in_often_is_no_guessing(client, camp):
    assert {attempt(client).status_code for _ in range(signing_in.GUESSES.most + 1)} == {302}


def test_a_sign_in_link_works_once(client, camp, signed_in_as):
    link = links.one_time_link(camp)
    client.get(link)
    assert signed_in_as() == "camp"
    client.post("/sign-out/")
    assert (client.get(link).status_code, signed_in_as()) == (403, "")


def test_a_forgotten_password_is_replaced_by_a_link_that_works_once(
    client, camp, mailed_link, choose_password, signed_in_as
):
    client.post("/password/", {"email": "Camp@example.org"})
    assert "too short" in choose_password(mailed_link(), "short").text
    choose_password(mailed_link())
    assert signed_in_as() == "camp"
    client.post("/sign-out/")
    assert client.get(mailed_link(), follow=True).status_code == 403
    assert attempt(client).status_code == 200
    assert attempt(client, password="a long river day").status_code == 302


def test_a_password_link_lasts_a_week(client, camp, monkeypatch):
    link, now = links.password_link(camp), datetime.now()  # noqa: DTZ005  (as Django's own)
    for days, status in [(6, 200), (8, 403)]:
        later = now + timedelta(days)
        monkeypatch.setattr(PasswordResetTokenGenerator, "_now", lambda _, later=later: later)
        assert client.get(link, follow=True).status_code == status


def test_a_reset_link_leads_to_the_configured_site(client, camp, settings, mailed_link):
    client.post("/password/", {"email": camp.email}, headers={"Host": "localhost:1"})
    assert mailed_link().startswith(f"{settings.RUNCAST_URL}/password/")


def test_resets_neither_tell_who_has_an_account_nor_flood_one(
    client, camp, mailed_link, mailoutbox
):
    addresses = [camp.email] * 5 + ["nobody@example.org"] * 6
    *answers, last = [client.post("/password/", {"email": address}) for address in addresses]
    assert all("Check your e-mail" in answer.text for answer in answers)
    assert (len(mailoutbox), last.status_code) == (3, 429)


def test_without_e_mail_the_reset_page_says_whom_to_ask(client, camp, mailoutbox):
    assert "Ask a manager" in client.post("/password/", {"email": camp.email}).text
    assert not mailoutbox
