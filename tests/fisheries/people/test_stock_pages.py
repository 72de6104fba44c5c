import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from fisheries.access import role_in
from fisheries.description import Description
from fisheries.models import Role
from fisheries.people.models import Token
from runcast.services.service import free_port
from tests.fixtures.stocks import RIVER

PEOPLE = "/stocks/river/people/"


@pytest.fixture(autouse=True)
def _as_manager(client, manager):
    client.force_login(manager)


def invite(client, who, role=Role.CREW):
    return client.post(PEOPLE, {"who": who, "role": role.value}, follow=True)


def test_an_invitation_by_e_mail_leads_to_a_password_and_the_stock(
    client, mailed_link, mailoutbox, choose_password
):
    assert "link" not in invite(client, "camp@example.org").context
    assert mailoutbox[0].to == ["camp@example.org"]
    assert "manager has added you to Test River Chinook" in mailoutbox[0].body
    client.logout()
    choose_password(mailed_link())
    assert client.get("/api/v1/stocks/river/").json()["role"] == "crew"


def test_without_e_mail_the_manager_is_given_the_link(client, choose_password, signed_in_as):
    invited = invite(client, "weir-camp")
    assert invited.context["link"] in invited.text
    assert "no-store" in invited["Cache-Control"]
    choose_password(invited.context["link"])
    assert signed_in_as() == "weir-camp"


def test_so_too_when_the_mail_server_is_down(client, settings):
    settings.RUNCAST_SENDS_EMAIL = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", free_port()
    assert "It has not been e-mailed" in invite(client, "camp@example.org").text


def test_someone_with_an_account_keeps_it(client, stock):
    user = User.objects.create_user("office", "office@example.org", "eight kings by noon")
    assert "They sign in as before" in invite(client, "Office@Example.org", Role.VIEWER).text
    assert role_in(stock, user) == Role.VIEWER


@pytest.mark.parametrize(
    ("who", "role", "cause"),
    [
        ("Weir Camp", Role.CREW, "no spaces"),
        ("camp@", Role.CREW, "valid email"),
        ("manager", Role.VIEWER, "already works on this stock"),
        ("gone", Role.CREW, "has been disabled"),
        ("camp", Role.ADMIN, "Select a valid choice"),
    ],
)
def test_a_wrong_invitation_says_why_and_changes_nothing(client, stock, who, role, cause):
    User.objects.create_user("gone", is_active=False)
    assert cause in invite(client, who, role).text
    assert [each.role for each in stock.memberships.all()] == [Role.MANAGER]
    assert User.objects.count() == 2


def test_a_changed_role_holds_at_once_for_tokens_too(client, api, crew):
    script, records = api(crew), "stocks/river/records/runs/"
    client.post(f"{PEOPLE}{crew.pk}/", {"role": Role.VIEWER.value})
    assert script.get(records).status_code == 403
    client.post(f"{PEOPLE}{crew.pk}/", {"remove": ""})
    assert script.get(records).status_code == 404


@pytest.mark.parametrize("change", [{"remove": ""}, {"role": Role.CREW.value}])
def test_the_last_manager_stays_until_there_is_another(client, stock, manager, crew, change):
    assert "the stock needs one" in client.post(f"{PEOPLE}{manager.pk}/", change, follow=True).text
    client.post(f"{PEOPLE}{crew.pk}/", {"role": Role.MANAGER.value})
    assert client.post(f"{PEOPLE}{manager.pk}/", change)["Location"] == "/"
    assert role_in(stock, manager) != Role.MANAGER


def works_elsewhere(user):
    user.memberships.create(stock=Description.parse(RIVER | {"slug": "creek"}).save(), role=1)


def administers(user):
    User.objects.filter(pk=user.pk).update(is_superuser=True)


def manages_with_a_token(user):
    user.memberships.update(role=Role.MANAGER)
    Token.issue(user, "Theirs")


def manages_and_has_signed_in(user):
    user.memberships.update(role=Role.MANAGER)
    User.objects.filter(pk=user.pk).update(last_login=timezone.now())


@pytest.mark.parametrize(
    "raise_above", [works_elsewhere, administers, manages_with_a_token, manages_and_has_signed_in]
)
def test_a_password_link_opens_nothing_beyond_its_givers_own(client, crew, raise_above):
    path = f"{PEOPLE}{crew.pk}/link/"
    assert path in client.get(PEOPLE).text
    assert client.post(path).context["invited"] == crew
    raise_above(crew)
    assert path not in client.get(PEOPLE).text
    assert client.post(path).status_code == 403


def test_inviting_an_administrator_who_has_no_password_gives_no_link(client):
    User.objects.create_user("admin", is_superuser=True)
    assert "/password/" not in invite(client, "admin").text


def test_queries_do_not_grow_with_the_people(client):
    def queries():
        with CaptureQueriesContext(connection) as made:
            client.get(PEOPLE)
        return len(made)

    alone = queries()
    for name in ("weir-camp", "drift-camp", "office"):
        invite(client, name)
    assert queries() == alone
