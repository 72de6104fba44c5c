"""The Celery worker, as `runcast worker` runs it."""

import logging
import sys
import warnings
from contextlib import suppress
from threading import Event, Thread
from typing import Any

import psycopg
from celery import bootsteps, signals
from celery.beat import Service as Clock
from celery.exceptions import SecurityWarning
from django.conf import settings
from django.db import connection, connections

from runcast.celery import app
from runcast.health import WORKER_CONNECTION

logger = logging.getLogger(__name__)


class Presence(bootsteps.StartStopStep):
    """Show in PostgreSQL that this worker is taking jobs. It stops while the broker is lost."""

    requires = ("celery.worker.consumer.tasks:Tasks",)
    _leaving = Event()

    def start(self, parent: Any) -> None:
        self._leaving = Event()
        Thread(target=self._stay_connected, args=[self._leaving], daemon=True).start()

    def stop(self, parent: Any) -> None:
        self._leaving.set()

    @staticmethod
    def _stay_connected(leaving: Event) -> None:
        parameters = {**connection.get_connection_params(), "application_name": WORKER_CONNECTION}
        while not leaving.is_set():
            with suppress(psycopg.Error), psycopg.connect(**parameters, autocommit=True) as link:
                while not leaving.wait(1):
                    link.execute("SELECT 1")
            leaving.wait(0.5)


def run_worker(*, concurrency: int, beat: bool) -> int:
    """Take jobs until told to stop, and return the exit status."""
    # Celery leaves Django's logging alone once anything listens to this signal.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    # The warning is about pickled messages, and only JSON is accepted.
    warnings.simplefilter("ignore", SecurityWarning)
    connections.close_all()  # a connection must not be shared with forked children
    app.steps["consumer"].add(Presence)
    if beat:
        # A thread, unlike Celery's own embedded beat, works on Windows and dies with the worker.
        clock = Thread(target=keep_time, daemon=True)
        signals.worker_ready.connect(lambda **_: clock.start(), weak=False)
    threads = settings.RUNCAST_QUEUE_IN_DATABASE or sys.platform == "win32"
    worker = app.Worker(
        pool_cls="threads" if threads else "prefork",
        concurrency=concurrency,
        # The threads pool acknowledges slowly, and would idle if it took one message at a time.
        prefetch_multiplier=100 if threads else 1,
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
        redirect_stdouts=False,
    )
    worker.start()
    return int(worker.exitcode or 0)


def keep_time() -> None:
    """Send the periodic jobs, for ever."""
    while True:
        try:
            Clock(app, scheduler_cls=settings.CELERY_BEAT_SCHEDULER).start()
        except Exception as error:
            logger.warning("The schedule is starting again after: %s", error)
            Event().wait(1)
        else:
            return
