"""What a manager has typed into a draft, kept in the session by the draft's address.

It outlasts a wait for the worker or a change of the records, but not a day: last week's figure
must not turn up in this week's draft.
"""

from typing import Any

from django.http import HttpRequest
from django.utils import timezone

KEY = "publishing.typed"
SECONDS_KEPT = 24 * 3600
DRAFTS_KEPT = 5


def keep(request: HttpRequest, values: dict[str, str]) -> None:
    entry = {"at": timezone.now().timestamp(), "values": values}
    request.session[KEY] = _others(request) | {request.get_full_path(): entry}


def recall(request: HttpRequest) -> dict[str, str] | None:
    entry = request.session.get(KEY, {}).get(request.get_full_path())
    fresh = entry and timezone.now().timestamp() - entry["at"] < SECONDS_KEPT
    return entry["values"] if fresh else None


def forget(request: HttpRequest) -> None:
    request.session[KEY] = _others(request)


def _others(request: HttpRequest) -> dict[str, Any]:
    kept = request.session.get(KEY, {}).items()
    return dict([each for each in kept if each[0] != request.get_full_path()][-DRAFTS_KEPT:])
