import select
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from runcast import listener
from runcast.listener import SharedListener


@pytest.fixture
def pair():
    """Two takers with one turn between them, as two forked processes have."""
    with socket.create_server(("127.0.0.1", 0)) as server, ExitStack() as stack:
        first, second = (stack.enter_context(SharedListener(server, 2)) for _ in range(2))
        second.place, second._turn = 1, first._turn
        first.setblocking(False)
        second.setblocking(False)
        yield first, second


def take(taker):
    try:
        taker.accept()[0].close()
    except BlockingIOError:
        return False
    return True


def test_connections_go_to_each_process_in_turn(pair, monkeypatch):
    monkeypatch.setattr(listener, "PATIENCE", 30)
    takers = []
    for _ in range(6):
        with socket.create_connection(pair[0].getsockname()), ThreadPoolExecutor(2) as pool:
            select.select(pair, [], [], 30)
            took = list(pool.map(take, pair[::-1]))[::-1]
        takers.append(took.index(True))
    assert takers == [0, 1, 0, 1, 0, 1]


def test_a_process_that_does_not_answer_loses_its_turn(pair):
    _, second = pair
    with socket.create_connection(second.getsockname()):
        select.select([second], [], [], 30)
        assert take(second)
