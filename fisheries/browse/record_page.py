"""One record: how it stands, what is doubted about it, and its history."""

from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fisheries.access import stock_view
from fisheries.browse.cells import Display
from fisheries.browse.history import History
from fisheries.browse.requests import kind_named
from fisheries.browse.sharing import other_catches, seen_by
from fisheries.browse.timeline import timeline
from fisheries.kinds import kinds_of
from fisheries.models import Area, Role, Scope
from fisheries.review.flags import once_each, open_flags
from fisheries.review.models import Flag
from fisheries.routes import url_of
from fisheries.scopes import views_in

MOST_FLAGS = 20


@require_safe
@stock_view(Role.CREW)
def record(request: HttpRequest, scope: Scope, kind: str, pk: int) -> HttpResponse:
    history, display = History.of(scope, kind_named(scope, kind), pk), Display(scope)
    either = Q(kind=kind, record_id=pk) | Q(other_kind=kind, other_id=pk)
    flags = once_each(scope, open_flags(scope).filter(either))[:MOST_FLAGS]
    cells = display.cells(history.kind, history.values)
    rarer, others = history.kind.later_columns, other_catches(scope, history)
    context: dict[str, Any] = {
        "kind": history.kind,
        "record": history,
        "title": display.title(history.values),
        "cells": [c for c in cells if c.text or (c.is_number and c.column.name not in rarer)],
        "flags": [(flag, _other_address(scope, history, flag)) for flag in flags],
        "events": timeline(scope, history, display),
        "shares_set": bool(others),
    }
    if isinstance(scope, Area):
        context["stocks"] = seen_by(views_in(scope.pk), history.kind, history.values, history.owner)
        context["other_catches"] = [display.summary(history.kind, o.id, o.values) for o in others]
    return render(request, "browse/record.html", context)


def _other_address(scope: Scope, history: History, flag: Flag) -> str:
    """Of the other record that the flag names, which may be of a stock's own kind."""
    for kind, pk in [(flag.kind, flag.record_id), (flag.other_kind, flag.other_id)]:
        if pk and (kind, pk) != (history.kind.name, history.id):
            return url_of(scope if kind in kinds_of(scope) else flag.stock, "record", kind, pk)
    return ""
