import re
import signal
import socket

import psutil
import pytest
import requests

from runcast.services.service import is_alive
from tests.fixtures.installation import Installation, eventually, is_healthy
from tests.fixtures.river import Remote, admin_token, load_river


def everything_started_by(serve, installation):
    servers = [service.process() for service in installation.running_services()]
    return {*serve.children(recursive=True), *servers}


def test_the_demo_from_a_first_start_through_a_kill_to_ctrl_c(installation):
    serve = installation.serve("--demo")
    link = re.findall(r"http://\S+", installation.output())[-1]
    assert link.startswith(f"{installation.address}/")
    assert ["Demo River" in requests.get(link).text for _ in range(2)] == [True, False]
    assert "Demo River" not in requests.get(installation.address).text
    assert installation.query("SELECT username, left(password, 1) FROM auth_user") == [
        ("admin", "!")
    ]
    listening = {
        connection.laddr.ip
        for process in everything_started_by(serve, installation)
        if process.uids() == serve.uids()
        for connection in process.net_connections()
        if connection.status == psutil.CONN_LISTEN
    }
    assert listening == {"127.0.0.1"}
    stocks = installation.query("SELECT id, slug FROM fisheries_stock ORDER BY id")
    assert "demo-river" in dict(stocks).values()

    children = [p for p in serve.children(recursive=True) if "runcast" in p.cmdline()]
    serve.kill()
    eventually(lambda: not any(map(is_alive, children)), "its web server and worker follow it")
    serve = installation.serve("--demo")
    assert installation.query("SELECT id, slug FROM fisheries_stock ORDER BY id") == stocks

    started = everything_started_by(serve, installation)
    serve.send_signal(signal.SIGINT)
    assert serve.wait(60) == 0
    assert not any(map(is_alive, started))
    assert "Traceback" not in installation.output()


def test_the_queue_in_the_database_needs_no_broker_and_sigterm_stops_it(tmp_path):
    with Installation(tmp_path, RUNCAST_QUEUE_IN_DATABASE="1") as installation:
        serve = installation.serve()
        assert [service.name for service in installation.running_services()] == ["database"]
        load_river(installation, "alder")
        river = Remote(installation, "alder", admin_token(installation))
        before = river.fresh_projection()

        with installation.connect() as link:  # as a restart of the database would
            link.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity"
                " WHERE pid <> pg_backend_pid() AND backend_type = 'client backend'"
            )
        assert river.upload(river.next_day()).ok
        eventually(river.has_caught_up_unasked, "the projection has caught up")
        assert river.projection()["rows"] != before["rows"]
        eventually(lambda: not installation.query("SELECT FROM kombu_message"), "none is kept")
        eventually(lambda: is_healthy(installation.address), "the site is healthy")

        started = everything_started_by(serve, installation)
        serve.terminate()
        assert serve.wait(60) == 0
        assert not any(map(is_alive, started))


@pytest.mark.parametrize("command", ["serve", "web"])
def test_a_busy_port_is_refused_before_anything_starts(installation, command):
    with socket.create_server(("127.0.0.1", installation.port)):
        sentence = installation.refusal(command, "--port", installation.port)
    assert sentence.startswith(f"Cannot listen on 127.0.0.1 port {installation.port} (address")
    assert not (installation.home / "database").exists()
