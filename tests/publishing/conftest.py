import io
import re
from html import unescape

import pytest
from django.utils.html import strip_tags
from pypdf import PdfReader

from estimates import queue
from fisheries.models import Role


@pytest.fixture
def manager(member, request):
    """Of the simulated river where a test has it, and otherwise of the small stock."""
    stock = request.getfixturevalue("river" if "river" in request.fixturenames else "stock")
    return member(stock, Role.MANAGER)


@pytest.fixture
def forecast(stock, send):
    """The small stock with a forecast for 2024 and nothing else: the cheapest thing to publish."""
    send(stock, "runs", [{"year": 2024, "forecast": 30_000}])
    stock.refresh_from_db()
    return stock


@pytest.fixture
def words():
    """The text of a page or a PDF, on one line."""

    def read(content):
        if isinstance(content, str):
            text = unescape(strip_tags(content.replace("<", " <")))
        else:
            text = " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
        return " ".join(text.split())

    return read


class Desk:
    """The review page, used as a browser uses it, with the worker's part done between requests."""

    def __init__(self, client, url):
        self.client, self.url = client, url
        self.look()

    def look(self):
        while "Refresh" in (response := self.client.get(self.url)):
            self._told = getattr(self, "_told", "") + response.text
            assert queue.drain(), "it waits for nothing"
        self.text = vars(self).pop("_told", "") + response.text
        hidden = re.findall(r'<input type="hidden" name="([\w-]+)" value="([^"]*)"', response.text)
        form = response.context.get("form") or ()
        self.fields = dict(hidden) | {each.name: str(each.value() or "") for each in form}
        self.fields["catches"] = self.fields.get("catches") or "0"

    def press(self, button, **typed):
        """Returns the publication's address, or None if it is back at the draft."""
        response = self.client.post(self.url, self.fields | typed | {button: ""})
        if response.url != self.url:
            return response.url
        self.look()
        return None


@pytest.fixture
def desk(client, manager):
    client.force_login(manager)
    return lambda query="": Desk(client, f"/stocks/river/bulletins/draft/{query}")
