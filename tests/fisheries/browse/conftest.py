import pytest


@pytest.fixture(autouse=True)
def signed_in_as_crew(client, crew):
    client.force_login(crew)
