"""A manager's decisions. A flag's id lasts only while its records stay as the manager saw them."""

from datetime import date

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.views.decorators.http import require_POST

from fisheries import store
from fisheries.access import signed_in, stock_view
from fisheries.browse.editing_pages import EXCLUDED_BY, set_exclusion
from fisheries.browse.forms import ReasonForm
from fisheries.browse.requests import way_back
from fisheries.kinds import KINDS, kinds_of
from fisheries.kinds.definition import SET, Kind
from fisheries.models import Area, Role, Scope
from fisheries.review import settling
from fisheries.review.flags import accepted_flags, once_each, open_flags, with_twins
from fisheries.review.forms import Settlement
from fisheries.review.models import Flag
from fisheries.review.subjects import is_about_set
from fisheries.routes import url_of
from fisheries.store import tables
from fisheries.store.rows import step_for

GONE = "That flag was settled, or its record changed, after you opened the page. Nothing was done."


@require_POST
@stock_view(Role.MANAGER)
def accept(request: HttpRequest, scope: Scope) -> HttpResponse:
    form = Settlement(scope, request.POST)
    with store.locked(scope):
        waiting = open_flags(scope)
        chosen = form.among(waiting)
        count, note = once_each(scope, chosen).count(), form.cleaned_data.get("note", "")
        settling.accept(with_twins(scope, chosen, waiting), signed_in(request), note)
    return _report(request, scope, form, count, "accepted as right")


@require_POST
@stock_view(Role.MANAGER)
def reopen(request: HttpRequest, scope: Scope) -> HttpResponse:
    form = Settlement(scope, request.POST)
    with store.locked(scope):
        settled = accepted_flags(scope)
        chosen = form.among(settled)
        count = once_each(scope, chosen).count()
        settling.reopen(with_twins(scope, chosen, settled), signed_in(request))
    return _report(request, scope, form, count, "back in the queue")


@require_POST
@stock_view(Role.MANAGER)
def exclude(request: HttpRequest, scope: Scope, pk: int) -> HttpResponse:
    form = ReasonForm(request.POST)
    with store.locked(scope):
        if not form.is_valid():
            messages.error(request, str(form.errors["reason"][0]))
        elif flag := open_flags(scope).filter(pk=pk).first():
            kind, record_id = flag.kind, flag.record_id
            if request.POST.get("which") == "other" and flag.other_id:
                kind, record_id = flag.other_kind, flag.other_id
            holder, excluded = _where_kept(scope, flag, kind)
            whole_set = isinstance(holder, Area) and is_about_set(excluded, flag)
            leave_out = _exclude_set if whole_set else set_exclusion
            leave_out(request, holder, excluded, record_id, form.cleaned_data["reason"])
        else:
            messages.error(request, GONE)
    return _back(request, scope)


@require_POST
@stock_view(Role.MANAGER)
def take_suggestion(request: HttpRequest, scope: Scope, pk: int) -> HttpResponse:
    with store.locked(scope):
        if flag := open_flags(scope).filter(pk=pk).exclude(suggestion="").first():
            (holder, kind), text = _where_kept(scope, flag, flag.kind), flag.suggestion
            dated = kind.columns[flag.column].type == "date"
            values = {flag.column: date.fromisoformat(text) if dated else text}
            user, source = signed_in(request), "Corrected in review"
            try:
                store.correct(holder, kind, flag.record_id, values, user=user, source=source)
            except store.RefusedError as refusal:
                messages.error(request, str(refusal))
            else:
                messages.success(request, f"Corrected to {text}.")
        else:
            messages.error(request, GONE)
    return _back(request, scope)


def _exclude_set(request: HttpRequest, scope: Scope, kind: Kind, pk: int, reason: str) -> None:
    """With its catch of every species, or the doubt would stay for the other stocks."""
    in_set = {f"{SET}__in": kind.records(scope).filter(pk=pk).values(SET)}
    catches = tables.read(kind, scope, excluded="", **in_set)
    plan = store.Plan([step_for(kind, store.Row(0, {"excluded": reason}), c) for c in catches])
    plan.sets_joined = True  # nothing that they share changes
    store.commit_plan(scope, plan, user=signed_in(request), source=EXCLUDED_BY)
    messages.success(request, "The set is excluded, for every species.")


def _where_kept(scope: Scope, flag: Flag, kind: str) -> tuple[Scope, Kind]:
    """An area's queue also has flags on its stocks' own kinds of record."""
    own = kinds_of(scope)
    return (scope, own[kind]) if kind in own else (flag.stock, KINDS[kind])


def _report(
    request: HttpRequest, scope: Scope, form: Settlement, count: int, done: str
) -> HttpResponse:
    if count:
        flags = "The flag is" if count == 1 else f"{count:,} flags are"
        messages.success(request, f"{flags} {done}.")
    else:
        faults = [str(fault) for faults in form.errors.values() for fault in faults]
        messages.error(request, " ".join(faults) or GONE)
    return _back(request, scope)


def _back(request: HttpRequest, scope: Scope) -> HttpResponse:
    return HttpResponseRedirect(way_back(request, url_of(scope, "review")))
