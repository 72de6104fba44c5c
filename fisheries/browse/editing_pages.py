"""Adding, correcting, removing and excluding one record.

Each form carries the version of the record that its user saw, and stores nothing over a newer one.
"""

from uuid import uuid4, uuid5

from django.contrib import messages
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST

from fisheries import store
from fisheries.access import signed_in, stock_view
from fisheries.browse.cells import Display
from fisheries.browse.forms import AdditionForm, CorrectionForm, ReasonForm
from fisheries.browse.history import History
from fisheries.browse.requests import kind_named, way_back
from fisheries.browse.timeline import event_of
from fisheries.kinds import KINDS
from fisheries.kinds.definition import Kind, Repeats
from fisheries.models import Role, Stock, Upload
from fisheries.site_names import SiteNames
from fisheries.store.rows import Stored

CHANGED_MEANWHILE = "Someone changed this record after you opened it, so nothing was done."
EXCLUDED = "The record is excluded. Estimates will be made again without it."

form_page = require_http_methods(["GET", "HEAD", "POST"])


@form_page
@stock_view(Role.CREW)
def add(request: HttpRequest, stock: Stock, kind: str) -> HttpResponse:
    added = kind_named(kind)
    usual = SiteNames(stock.site_list()).usual_for(added)
    start = added.empty | ({"site": usual[0].slug} if len(usual) == 1 else {})
    form = AdditionForm(stock, added, start, request.POST or None, receipt=uuid4())
    alike: list[Stored] = []
    if form.is_valid():
        with store.locked(stock):
            upload, alike = _add(request, stock, form)
        if upload:
            messages.success(request, "The record is added.")
            if record := added.records(stock).filter(origin=upload).first():
                return redirect("record", stock.slug, kind, record.pk)
            return redirect("upload-detail", stock.slug, upload.pk)  # sent again after an undo
    display = Display(stock)
    context = {
        "kind": added,
        "form": form,
        "alike": [display.summary(added, record.id, record.values) for record in alike[:5]],
        "may_repeat": added.repeats is not Repeats.NEVER,
    }
    return render(request, "browse/add.html", context)


def _add(
    request: HttpRequest, stock: Stock, form: AdditionForm
) -> tuple[Upload | None, list[Stored]]:
    """The upload that stored it, or else the records that it would double."""
    user, kind = signed_in(request), form.kind
    # With its values, so that a form reached again with Back and filled in anew is a new record.
    receipt = f"record:{uuid5(form.cleaned_data['receipt'], repr(form.entered()))}"
    if earlier := stock.uploads.filter(receipt=receipt).first():
        return earlier, []
    further = "further" in request.POST
    batch = store.Batch(kind, [store.Row(0, form.entered())], adds=further)
    plan = store.plan(stock, [batch], user)
    form.show(plan.problems)
    alike = [step.stored for step in plan.steps if step.stored and step.kind is kind]
    if alike or plan.problems:
        return None, alike
    return store.commit_plan(stock, plan, user=user, source="Added by hand", receipt=receipt), []


@form_page
@stock_view(Role.CREW)
def correct(request: HttpRequest, stock: Stock, kind: str, pk: int) -> HttpResponse:
    history = History.of(stock, kind_named(kind), pk)
    back = way_back(request, _address(stock, history))
    if history.removed:
        messages.error(request, "This record has been removed, so it cannot be corrected.")
        return HttpResponseRedirect(_address(stock, history))
    seen = _version_seen(request) if request.POST else history.version
    values = history.values_at(seen)
    form = CorrectionForm(stock, history.kind, values, request.POST or None, version=seen)
    missed = []
    if form.is_valid():
        with store.locked(stock):
            history = History.of(stock, history.kind, pk)
            if missed := history.since(seen):
                merged = history.values | form.edits()
                form = CorrectionForm(stock, history.kind, merged, version=history.version)
            elif _correct(request, stock, history, form):
                return HttpResponseRedirect(back)
    display = Display(stock)
    context = {
        "kind": history.kind,
        "form": form,
        "title": display.title(history.values),
        "back": back,
        "events": [event_of(change, history, display) for change in reversed(missed)],
    }
    return render(request, "browse/correct.html", context, status=409 if missed else 200)


def _correct(request: HttpRequest, stock: Stock, history: History, form: CorrectionForm) -> bool:
    if not form.edits():
        messages.info(request, "Nothing was changed.")
        return True
    try:
        upload = store.correct(
            stock,
            history.kind,
            history.id,
            form.correction(),
            user=signed_in(request),
            source="Corrected by hand",
        )
    except store.RefusedError as refusal:
        form.show(refusal.problems)
        return False
    messages.success(request, "The record is corrected.")
    for change in upload.changes.filter(kind=history.kind.name):
        for name in change.after.keys() - form.edits().keys():
            done = "worked out again" if change.after[name] else "cleared"
            label = history.kind.columns[name].label
            messages.warning(request, f'"{label}" rested on what you changed, so it was {done}.')
    for other in (KINDS[name].label for name in upload.kinds if name != history.kind.name):
        messages.warning(request, f"{other} rested on what you changed, and were changed with it.")
    return True


@require_POST
@stock_view(Role.CREW)
def remove(request: HttpRequest, stock: Stock, kind: str, pk: int) -> HttpResponse:
    with store.locked(stock):
        history = History.of(stock, kind_named(kind), pk)
        if _as_seen(request, history):
            user = signed_in(request)
            store.remove(stock, history.kind, pk, user=user, source="Removed by hand")
            messages.success(request, "The record is removed. Its history is kept.")
    return HttpResponseRedirect(_address(stock, history))


@require_POST
@stock_view(Role.MANAGER)
def exclude(request: HttpRequest, stock: Stock, kind: str, pk: int) -> HttpResponse:
    form = ReasonForm(request.POST)
    with store.locked(stock):
        history = History.of(stock, kind_named(kind), pk)
        if not form.is_valid():
            messages.error(request, str(form.errors["reason"][0]))
        elif _as_seen(request, history):
            set_exclusion(request, stock, history.kind, pk, form.cleaned_data["reason"])
    return HttpResponseRedirect(way_back(request, _address(stock, history)))


@require_POST
@stock_view(Role.MANAGER)
def include(request: HttpRequest, stock: Stock, kind: str, pk: int) -> HttpResponse:
    with store.locked(stock):
        history = History.of(stock, kind_named(kind), pk)
        if _as_seen(request, history) and history.values["excluded"]:
            set_exclusion(request, stock, history.kind, pk, "")
    return HttpResponseRedirect(way_back(request, _address(stock, history)))


def set_exclusion(request: HttpRequest, stock: Stock, kind: Kind, pk: int, reason: str) -> None:
    """An empty reason brings the record back."""
    source = "Excluded by a manager" if reason else "Brought back by a manager"
    try:
        store.correct(stock, kind, pk, {"excluded": reason}, user=signed_in(request), source=source)
    except store.RefusedError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, EXCLUDED if reason else "The record is back in the estimates.")


def _version_seen(request: HttpRequest) -> int:
    try:
        return int(request.POST["version"])
    except (KeyError, ValueError):
        raise BadRequest("The form does not say which version of the record it is for.") from None


def _as_seen(request: HttpRequest, history: History) -> bool:
    if outdated := history.removed or history.version != _version_seen(request):
        messages.error(request, CHANGED_MEANWHILE)
    return not outdated


def _address(stock: Stock, history: History) -> str:
    return reverse("record", args=[stock.slug, history.kind.name, history.id])
