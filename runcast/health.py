"""/healthz: 200 while the database answers and a worker is taking jobs."""

from collections.abc import Callable
from logging import LogRecord, getLogger

from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse

from runcast.presence import hosts_of

PATH = "/healthz"

Handler = Callable[[HttpRequest], HttpResponse]


def count_workers() -> int:
    """How many workers are connected to the broker and taking jobs."""
    return len(hosts_of("worker"))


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
