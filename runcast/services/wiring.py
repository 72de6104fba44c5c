"""Point this process, and any it starts, at the servers it is to use."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import connection, connections

from runcast.celery import app
from runcast.environment import broker_url, database_config
from runcast.services.postgres import Postgres
from runcast.services.valkey import Valkey


def use_database(url: str) -> None:
    os.environ["DATABASE_URL"] = url
    connection.settings_dict.update(database_config())
    app.conf.update(CELERY_BROKER_URL=broker_url())


def use_broker(url: str) -> None:
    os.environ["REDIS_URL"] = url
    app.conf.update(CELERY_BROKER_URL=broker_url())


@contextmanager
def database() -> Iterator[Postgres | None]:
    """Have a database for the length of the block. Yields the embedded one, if it is in use."""
    if os.environ.get("DATABASE_URL"):
        yield None
        return
    postgres = Postgres(settings.RUNCAST_HOME)
    with postgres.shared():
        use_database(postgres.url)
        try:
            yield postgres
        finally:
            connections.close_all()


@contextmanager
def broker() -> Iterator[Valkey | None]:
    """Have a broker for the length of the block. Yields the embedded one, if it is in use."""
    if not _wants_embedded_broker():
        yield None
        return
    valkey = Valkey(settings.RUNCAST_HOME)
    with valkey.shared():
        use_broker(valkey.url)
        yield valkey


def join_running_broker() -> None:
    """Let a short command tell a running worker of its changes, without starting a broker."""
    if _wants_embedded_broker():
        valkey = Valkey(settings.RUNCAST_HOME)
        if valkey.process():
            use_broker(valkey.url)


def _wants_embedded_broker() -> bool:
    return not (settings.RUNCAST_QUEUE_IN_DATABASE or os.environ.get("REDIS_URL"))
