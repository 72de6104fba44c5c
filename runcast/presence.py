"""Which workers and schedules are running, on any machine.

Each keeps open a database connection named for its part and its host. The connection dies with
the process, so there is no heartbeat to go out of date.
"""

import socket
from contextlib import suppress
from threading import Event, Thread
from typing import Literal

import psycopg
from django.db import connection

Part = Literal["worker", "beat"]


def this_host() -> str:
    return socket.gethostname().encode("ascii", "replace").decode()[:40]  # names hold 63 bytes


def announce(part: Part) -> Event:
    """Be counted until the returned event is set."""
    name = f"runcast {part} {this_host()}"
    parameters = {**connection.get_connection_params(), "application_name": name}
    leaving = Event()

    def stay_connected() -> None:
        while not leaving.is_set():
            with suppress(psycopg.Error), psycopg.connect(**parameters, autocommit=True) as link:
                while not leaving.wait(1):
                    link.execute("SELECT 1")
            leaving.wait(0.5)

    Thread(target=stay_connected, daemon=True).start()
    return leaving


def hosts_of(part: Part) -> list[str]:
    """One entry for each process."""
    prefix = f"runcast {part} "
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT application_name FROM pg_stat_activity"
            " WHERE datname = current_database() AND starts_with(application_name, %s) ORDER BY 1",
            [prefix],
        )
        return [name.removeprefix(prefix) for (name,) in cursor.fetchall()]
