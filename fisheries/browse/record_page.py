"""One record: how it stands, what is doubted about it, and its history."""

from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from fisheries.access import stock_view
from fisheries.browse.cells import Display
from fisheries.browse.history import History
from fisheries.browse.requests import kind_named
from fisheries.browse.timeline import timeline
from fisheries.models import Role, Stock
from fisheries.review.flags import open_flags

MOST_FLAGS = 20


@require_safe
@stock_view(Role.CREW)
def record(request: HttpRequest, stock: Stock, kind: str, pk: int) -> HttpResponse:
    history, display = History.of(stock, kind_named(kind), pk), Display(stock)
    either = Q(kind=kind, record_id=pk) | Q(other_kind=kind, other_id=pk)
    cells = display.cells(history.kind, history.values)
    context = {
        "kind": history.kind,
        "record": history,
        "title": display.title(history.values),
        "cells": [cell for cell in cells if cell.text or cell.is_number],
        "flags": open_flags(stock).filter(either)[:MOST_FLAGS],
        "events": timeline(stock, history, display),
    }
    return render(request, "browse/record.html", context)
