import re

import pytest


@pytest.fixture
def mailed_link(settings, mailoutbox):
    """Switches e-mail on. `mailed_link()` is the first address in the last message."""
    settings.RUNCAST_SENDS_EMAIL = True
    return lambda: re.search(r"http\S+", mailoutbox[-1].body)[0]


@pytest.fixture
def choose_password(client):
    def choose(link, password="a long river day"):
        form = client.get(link, follow=True)
        fields = {"new_password1": password, "new_password2": password}
        return client.post(form.request["PATH_INFO"], fields)

    return choose


@pytest.fixture
def signed_in_as(client):
    """The name of whoever the client is signed in as, or an empty one."""
    return lambda: client.get("/sign-in/").wsgi_request.user.username
