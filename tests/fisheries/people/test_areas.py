"""People who are given a whole area."""

import pytest
from django.contrib.auth.models import User

from fisheries.access import may, role_in
from fisheries.models import Role
from fisheries.people.accounts import may_give_link
from fisheries.people.members import holders
from publishing.mail.managers import _addresses

PEOPLE = "/areas/delta/people/"


@pytest.fixture
def chum(area):
    return area.stocks.get(slug="chum")


def person(name, *roles):
    user = User.objects.create_user(name, f"{name}@example.org")
    for scope, role in roles:
        scope.memberships.create(user=user, role=role)
    return user


def test_someone_invited_to_the_area_is_listed_in_each_stock_and_on_their_account(
    client, area, chum, member
):
    client.force_login(member(area, Role.MANAGER))
    assert client.post(PEOPLE, {"who": "camp", "role": Role.CREW}).context["link"]
    camp = User.objects.get(username="camp")
    assert role_in(chum, camp) == Role.CREW
    assert "Through Test Delta" in client.get("/stocks/chum/people/").text
    again = client.post("/stocks/chum/people/", {"who": "camp", "role": Role.VIEWER})
    assert "already crew in all of Test Delta" in again.text
    client.force_login(camp)
    assert "Every stock of" in client.get("/account/").text


def test_a_role_that_remains_after_a_removal_is_pointed_out(client, area, chum, member):
    camp = person("camp", (area, Role.CREW), (chum, Role.CREW))
    client.force_login(member(area, Role.MANAGER))
    told = client.post(f"{PEOPLE}{camp.pk}/", {"remove": ""}, follow=True).text
    assert "is still crew of Delta chum" in told
    assert role_in(area, camp) is None


def test_the_last_manager_stays_whichever_way_they_manage(client, area, chum):
    boss = person("boss", (area, Role.MANAGER), (chum, Role.MANAGER))
    client.force_login(boss)
    assert "the area needs one" in client.post(f"{PEOPLE}{boss.pk}/", {"role": 2}, follow=True).text
    client.post(f"/stocks/chum/people/{boss.pk}/", {"remove": ""})
    assert not chum.memberships.exists()
    assert role_in(area, boss) == Role.MANAGER


def test_a_password_link_leads_to_nothing_that_its_giver_lacks(area, chum):
    of_chum, of_area = person("a", (chum, Role.MANAGER)), person("b", (area, Role.MANAGER))
    camp = person("camp", (chum, Role.CREW), (area, Role.VIEWER))
    assert not may_give_link(of_chum, camp)
    assert not may_give_link(of_chum, of_area)
    assert may_give_link(of_area, camp)
    deputy = person("deputy", (area, Role.MANAGER))
    assert may_give_link(of_area, deputy)
    User.objects.filter(pk=deputy.pk).update(last_login="2024-06-01T00:00Z")
    assert not may_give_link(of_area, deputy)


def test_a_stocks_manager_cannot_change_the_areas_people(client, area, chum, member):
    camp = person("camp", (area, Role.CREW))
    client.force_login(member(chum, Role.MANAGER))
    assert client.post(PEOPLE, {"who": "manager", "role": Role.MANAGER}).status_code == 404
    assert client.post(f"/stocks/chum/people/{camp.pk}/link/").status_code == 404


def test_the_holders_of_a_role_are_those_who_are_let_in_and_managers_get_mail(area, chum):
    everywhere = [(s, Role.MANAGER if s == chum else Role.CREW) for s in area.stocks.all()]
    users = [person("a", *everywhere), person("b", (area, Role.MANAGER)), person("c", (chum, 2))]
    for scope in (area, chum):
        for role in (Role.CREW, Role.MANAGER):
            assert set(holders(scope, role)) == {user for user in users if may(user, role, scope)}
    assert sorted(_addresses(chum)) == ["a@example.org", "b@example.org"]
