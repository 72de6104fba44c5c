"""/healthz, and how it knows that a worker is there."""

from collections.abc import Callable
from logging import LogRecord, getLogger

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse

PATH = "/healthz"
# A worker keeps a database connection of this name open for as long as it is taking jobs.
# The connection dies with it, so there is no heartbeat to go out of date.
WORKER_CONNECTION = "runcast worker"

Handler = Callable[[HttpRequest], HttpResponse]


def count_workers() -> int:
    """How many workers are connected to the broker and taking jobs."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT count(*) FROM pg_stat_activity"
            " WHERE datname = current_database() AND application_name = %s",
            [WORKER_CONNECTION],
        )
        return int(cursor.fetchone()[0])


def health_middleware(get_response: Handler) -> Handler:
    """Answer before the host and HTTPS checks, which a load balancer's probe would fail."""
    getLogger("django.request").addFilter(_is_not_a_probe)

    def middleware(request: HttpRequest) -> HttpResponse:
        return _health() if request.path.rstrip("/") == PATH else get_response(request)

    return middleware


def _health() -> JsonResponse:
    try:
        state = {"database": True, "worker": count_workers() > 0}
    except Error:
        state = {"database": False, "worker": False}
    status = 200 if all(state.values()) else 503
    return JsonResponse(state, status=status, headers={"Cache-Control": "no-store"})


def _is_not_a_probe(record: LogRecord) -> bool:
    """Keeps each "not yet" of a server that is starting out of the error log."""
    return getattr(getattr(record, "request", None), "path", "") != PATH
