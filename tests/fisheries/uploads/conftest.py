import html
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fisheries.kinds import KINDS
from fisheries.routes import url_of


class Visit:
    """A crew member at the upload pages, who presses the buttons of the page last shown."""

    def __init__(self, client, stock):
        self.client, self.stock = client, stock

    def _land(self, response):
        self.response = response
        self.path = response.request["PATH_INFO"]
        self.html = response.content.decode()
        self.text = " ".join(html.unescape(re.sub("<[^>]+>", " ", self.html)).split())
        return self

    def go(self, path):
        return self._land(self.client.get(path, follow=True))

    def submit(self, **fields):
        return self._land(self.client.post(url_of(self.stock, "upload"), fields, follow=True))

    def upload(self, content, name="sheet.csv", kind="weir_counts"):
        content = content if isinstance(content, bytes) else content.encode()
        return self.submit(file=SimpleUploadedFile(name, content), kind=kind)

    def press(self, action, choices=None):
        """`choices` are by the start of each field's label."""
        assert f'value="{action}"' in self.html
        context = self.response.context
        data = {"action": action, "shown": context.get("shown", "")}
        form = context.get({"answer": "questions", "change": "reading"}.get(action, ""))
        for field in form or ():
            chosen = [v for label, v in (choices or {}).items() if field.label.startswith(label)]
            data[field.html_name] = (chosen[0] if chosen else field.value()) or ""
        return self._land(self.client.post(self.path, data, follow=True))

    def stored(self, kind="weir_counts", column="count"):
        return list(KINDS[kind].records(self.stock).values_list(column, flat=True))


@pytest.fixture
def visit(client, stock, crew):
    client.force_login(crew)
    return Visit(client, stock)
