"""Every change to a stock's records: who made it and when, its original file, and its undoing."""

import io
from typing import Any, cast

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from fisheries import store
from fisheries.access import may, signed_in, stock_view
from fisheries.kinds import KINDS
from fisheries.models import OriginalFile, Role, Stock, Upload
from fisheries.uploads.effects import Effects
from fisheries.uploads.models import Draft

PAGE_SIZE = 50


@stock_view(Role.CREW)
@require_safe
def history(request: HttpRequest, stock: Stock) -> HttpResponse:
    uploads, kind = _uploads(stock), request.GET.get("kind", "")
    if kind in KINDS:
        uploads = uploads.filter(kinds__contains=[kind])
    page = Paginator(uploads, PAGE_SIZE).get_page(request.GET.get("page"))
    context = {
        "page": page,
        "rows": [(upload, _kind_labels(upload)) for upload in page],
        "kinds": [each for name, each in KINDS.items() if name in stock.seasons],
        "chosen": KINDS.get(kind),
    }
    return render(request, "uploads/history.html", context)


@stock_view(Role.CREW)
@require_safe
def detail(request: HttpRequest, stock: Stock, pk: int) -> HttpResponse:
    upload = get_object_or_404(_uploads(stock), pk=pk)
    effects = Effects(upload)
    # A Paginator only slices and measures its list, but its stubs ask for more.
    page = Paginator(cast(list[Any], effects), PAGE_SIZE * 2).get_page(request.GET.get("page"))
    report = Draft.objects.filter(upload=upload).values_list("report", flat=True).first()
    context: dict[str, Any] = {
        "upload": upload,
        "kind_labels": _kind_labels(upload),
        "page": page,
        "report": report,
        "undoable": _undoable(upload),
        "may_undo": _may_undo(request, upload),
    }
    return render(request, "uploads/detail.html", context)


@stock_view(Role.CREW)
@require_safe
def original(request: HttpRequest, stock: Stock, pk: int) -> FileResponse:
    kept = get_object_or_404(OriginalFile, upload__stock=stock, upload=pk)
    name = "".join(c if c.isprintable() and c not in "/\\" else "_" for c in kept.upload.source)
    return FileResponse(
        io.BytesIO(kept.content),
        as_attachment=True,
        filename=name or "upload",
        content_type="application/octet-stream",  # whatever its name says, never a page or script
    )


@stock_view(Role.CREW)
@require_POST
def undo(request: HttpRequest, stock: Stock, pk: int) -> HttpResponse:
    upload = get_object_or_404(stock.uploads, pk=pk)
    if not _may_undo(request, upload):
        raise PermissionDenied
    try:
        store.undo(upload, user=signed_in(request))
    except store.RefusedError as error:
        messages.error(request, str(error))
    return redirect("upload-detail", stock.slug, pk)


def _uploads(stock: Stock) -> QuerySet[Upload]:
    kept = Exists(OriginalFile.objects.filter(upload=OuterRef("pk")))
    return stock.uploads.select_related("user", "undone_by__user").annotate(has_original=kept)


def _kind_labels(upload: Upload) -> str:
    return "; ".join(KINDS[name].label for name in upload.kinds)


def _undoable(upload: Upload) -> bool:
    changed = upload.new or upload.corrected or upload.removed
    return bool(changed) and not upload.undoes_id and not hasattr(upload, "undone_by")


def _may_undo(request: HttpRequest, upload: Upload) -> bool:
    """A crew member may take back their own; a manager, anyone's."""
    return upload.user == request.user or may(request.user, Role.MANAGER, upload.scope)
