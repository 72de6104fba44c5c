"""A link to the live server that can really be cut, for the page and its service worker alike."""

import select
import socket
import threading
from contextlib import suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer

import pytest

from tests.fisheries.entry.phone import Phone


class Link(ThreadingTCPServer):
    """`state` is "up", "cut", "hanging", or "losing replies" once the server has given them."""

    daemon_threads = True

    def __init__(self, server_address):
        super().__init__(("127.0.0.1", 0), Relay)
        self.far_end, self.state = server_address, "up"
        self.url = f"http://localhost:{self.server_address[1]}"


class Relay(BaseRequestHandler):
    def handle(self):
        link, phone = self.server, self.request
        with suppress(OSError), socket.create_connection(link.far_end) as server:
            while True:
                source = select.select([phone, server], [], [])[0][0]
                data = source.recv(65536)
                is_lost = link.state == "losing replies" and source is server
                if not data or link.state == "cut" or is_lost:
                    return
                if link.state != "hanging":
                    (server if source is phone else phone).sendall(data)


@pytest.fixture
def link(live_server):
    with Link((live_server.thread.host, live_server.thread.port)) as link:
        threading.Thread(target=link.serve_forever, args=[0.01], daemon=True).start()
        yield link
        link.state = "cut"
        link.shutdown()


@pytest.fixture
def phone_of(page, link, sign_in, console_errors):
    def signed_in(user):
        sign_in(user)
        return Phone(page, link)

    yield signed_in
    page.context.close()  # first, or the failing link could be reported after the line below
    console_errors[:] = [e for e in console_errors if "Failed to load resource" not in e]
