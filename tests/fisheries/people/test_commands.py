import io

import pytest
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command

from fisheries.people import links
from tests.fixtures.api import Script


def run(line):
    output = io.StringIO()
    call_command(*line.split(), stdout=output)
    return output.getvalue()


@pytest.mark.parametrize("role", ["viewer", "crew", "manager"])
def test_a_new_users_token_is_all_that_is_printed_and_has_the_role(stock, role):
    assert run(f"user add camp --role {role} --stock river").startswith(f"camp: {role} of river\n")
    (token,) = run("token camp").splitlines()
    assert Script(token).get("stocks/river/").json()["role"] == role


def test_a_role_in_an_area_is_given_listed_and_taken_away(area):
    run("user add camp --role crew --area delta")
    run("user add camp --role manager --stock chum")
    assert run("user list") == "camp: crew of the area delta, manager of chum\n"
    assert len(Script(run("token camp").strip()).results("stocks/")) == 3
    run("user disable camp")
    assert not area.memberships.exists()


def test_an_admin_has_every_stock_and_anyone_else_only_those_named(stock):
    run("user add office --role admin")
    assert "name each with --stock" in run("user add camp --role manager")
    found = [Script(run(f"token {name}").strip()).results("stocks/") for name in ("office", "camp")]
    assert [len(stocks) for stocks in found] == [1, 0]


def test_adding_again_changes_the_role_and_the_address(stock):
    run("user add camp --role crew --stock river")
    run("user add Camp --role manager --stock river --email camp@example.org")
    assert run("user list") == "camp: manager of river\n"
    assert User.objects.get().email == "camp@example.org"


@pytest.mark.parametrize("line", ["user add crew --role crew", "user link crew"])
def test_the_printed_link_leads_to_a_password(crew, choose_password, signed_in_as, line):
    crew.set_unusable_password()
    crew.save()
    choose_password(run(line).split()[-1])
    assert signed_in_as() == "crew"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("user add camp --role crew --stock river --stock nile", "nile"),
        ("user add camp --role admin --stock river", "leave out --stock"),
        ("user add camp/1 --role crew", "cannot be added"),
        ("user add camp --role crew --email camp", "cannot be added"),
        ("token camp", 'There is no user "camp"'),
    ],
)
def test_a_refusal_says_why_and_adds_no_one(stock, line, cause):
    with pytest.raises(CommandError, match=cause):
        run(line)
    assert not User.objects.exists()


def test_disabling_closes_every_way_in_and_adding_again_reopens_none(
    client, api, crew, signed_in_as
):
    client.force_login(crew)
    script, link = api(crew), links.password_link(User.objects.get())
    assert run("user disable crew") == "crew: disabled\n"
    with pytest.raises(CommandError, match="is disabled"):
        run("token crew")
    run("user add crew --role crew --stock river")
    assert (signed_in_as(), script.get("stocks/").status_code) == ("", 401)
    assert client.get(link, follow=True).status_code == 403


def test_the_first_admin_never_takes_over_someone_named_admin(db):
    User.objects.create_user("Admin")
    assert [links.first_admin().username for _ in range(2)] == ["admin2", "admin2"]
