"""The RMIS page: add files, pick the stock's codes, preview, import."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods

from fisheries.access import signed_in, stock_view
from fisheries.models import Role, Stock
from fisheries.reading import limits
from fisheries.reading.errors import UnreadableError
from fisheries.rmis import importing
from fisheries.rmis.catalogue import catalogue, matching, parse_codes
from fisheries.rmis.files import Files, read_files
from fisheries.rmis.models import WaitingFile
from fisheries.rmis.translation import stored_codes
from fisheries.store import RefusedError

MOST_FILES = 12
MOST_GROUPS = 25
MOST_TICK_BOXES = 500
KEPT = timedelta(days=30)


@stock_view(Role.MANAGER)
@require_http_methods(["GET", "HEAD", "POST"])
def rmis(request: HttpRequest, stock: Stock) -> HttpResponse:
    waiting = WaitingFile.objects.filter(stock=stock, user=signed_in(request))
    if "add" in request.POST:
        _add(request, stock, waiting)
        return redirect("rmis", stock.slug)
    if "remove" in request.POST:
        if (pk := request.POST["remove"]).isdecimal():
            waiting.filter(pk=pk[:18]).delete()
        return redirect("rmis", stock.slug)

    held = list(waiting)
    files = read_files((file.name, bytes(file.content)) for file in held)
    ticked = request.POST.getlist("codes")
    chosen = parse_codes(" ".join(ticked)) if request.POST else stored_codes(stock)
    context: dict[str, Any] = {"waiting": held, "previewed": ",".join(str(f.pk) for f in held)}
    try:
        if "import" in request.POST and request.POST["import"] == context["previewed"] and held:
            return _import(request, stock, files, chosen, held)
        if held and ("preview" in request.POST or "import" in request.POST):
            if "import" in request.POST:
                messages.warning(request, "The files changed after the preview. Please look again.")
            return render(
                request, "rmis/preview.html", context | _preview(request, stock, files, chosen)
            )
    except (UnreadableError, RefusedError) as error:
        messages.error(request, f"{error} Nothing was stored.")
    search = request.POST.get("search", "")
    return render(request, "rmis/choose.html", context | _choices(files, chosen, search))


def _add(request: HttpRequest, stock: Stock, waiting: QuerySet[WaitingFile]) -> None:
    WaitingFile.objects.filter(created_at__lt=timezone.now() - KEPT).delete()
    if not (sent := request.FILES.getlist("files")):
        messages.error(request, "Choose one or more RMIS files first.")
    for upload in sent:
        name, content = (upload.name or "file")[:255], upload.read(limits.MAX_BYTES + 1)
        try:
            holds = _holds(read_files([(name, content)]))
        except UnreadableError as error:
            messages.error(request, str(error))
            continue
        if waiting.count() >= MOST_FILES:
            messages.error(request, f"{name} was not added: import {MOST_FILES} files at a time.")
        elif not waiting.filter(content=content).exists():
            waiting.create(
                stock=stock, user=signed_in(request), name=name, content=content, holds=holds
            )


def _holds(files: Files) -> str:
    counts = {
        "Releases": len(files.releases),
        "Recoveries": len(files.recoveries),
        "Catch/sample records": len(files.samples),
    }
    return "; ".join(f"{what}: {n:,}" for what, n in counts.items() if n) or "No records"


def _choices(files: Files, chosen: set[str], search: str) -> dict[str, Any]:
    """Groups that are wholly chosen are ticked and come first; other chosen codes stand as text."""
    groups = catalogue(files)
    ticked = [group for group in groups if all(code.code in chosen for code in group.codes)]
    others = [group for group in matching(groups, search) if group not in ticked]
    ticked = ticked[:MOST_TICK_BOXES]
    return {
        "groups": [(g, True) for g in ticked] + [(g, False) for g in others[:MOST_GROUPS]],
        "more": max(0, len(others) - MOST_GROUPS),
        "search": search,
        "typed": " ".join(sorted(chosen - {code.code for g in ticked for code in g.codes})),
        "has_groups": bool(groups),
    }


def _preview(request: HttpRequest, stock: Stock, files: Files, chosen: set[str]) -> dict[str, Any]:
    if not chosen:
        raise RefusedError.because("Tick or type at least one of the stock's tag codes.")
    known = {code.code: code for group in catalogue(files) for code in group.codes}
    return {
        "outcome": importing.preview(stock, files, chosen, signed_in(request)),
        "chosen": " ".join(sorted(chosen)),
        "codes": [(c, known.get(c)) for c in sorted(chosen)]
        if len(chosen) <= MOST_TICK_BOXES
        else [],
    }


def _import(
    request: HttpRequest, stock: Stock, files: Files, chosen: set[str], held: list[WaitingFile]
) -> HttpResponse:
    source = ", ".join(file.name for file in held)
    counts = importing.commit(stock, files, chosen, signed_in(request), source).plan.counts
    WaitingFile.objects.filter(pk__in=[file.pk for file in held]).delete()
    done = ", ".join(f"{n:,} {action}" for action, n in counts.items() if n)
    messages.success(request, f"Imported from RMIS. Records: {done}.")
    if stock.years("cwt_samples", "cwt_recoveries"):
        return redirect("analysis", stock.slug, "cwt")
    return redirect("rmis", stock.slug)
