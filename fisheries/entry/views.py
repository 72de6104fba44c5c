"""The daily form, the worker that keeps it on the phone, and the exchange of entries."""

import hashlib
import json
from dataclasses import asdict
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.http import require_http_methods, require_safe

from fisheries.access import signed_in, stock_view
from fisheries.entry.entries import Entry
from fisheries.entry.forms import FORMS, EntryForm
from fisheries.entry.holdings import holdings, measure_of
from fisheries.entry.receiving import Refusal, receive
from fisheries.kinds import KINDS
from fisheries.models import Role, Stock
from fisheries.site_names import SiteNames

ENTRIES_AT_ONCE = 20


class ExchangeForm(forms.Form):
    user = forms.CharField()
    day = forms.DateField(required=False)
    digest = forms.CharField(required=False)
    entries = forms.JSONField(required=False)

    def clean_entries(self) -> list[dict[str, Any]]:
        entries = self.cleaned_data["entries"] or []
        if not isinstance(entries, list) or not all(isinstance(e, dict) for e in entries):
            raise forms.ValidationError("Send a list of entries.")
        if len(entries) > ENTRIES_AT_ONCE:
            raise forms.ValidationError(f"Send at most {ENTRIES_AT_ONCE} entries at once.")
        return entries


@require_safe
@stock_view(Role.CREW)
def daily_form(request: HttpRequest, stock: Stock) -> HttpResponse:
    names = SiteNames(stock.site_list())
    sites = {name: names.usual_for(form.kind) for name, form in FORMS.items()}
    camp = {
        "stock": stock.slug,
        "user": signed_in(request).username,
        "timeZone": stock.timezone,
        "exchange": reverse("daily-form-entries", args=[stock.slug]),
        "worker": reverse("daily-form-worker", args=[stock.slug]),
        "entriesAtOnce": ENTRIES_AT_ONCE,
        "siteNames": {site.slug: site.name for site in names.sites},
        "sites": {name: [site.slug for site in suited] for name, suited in sites.items()},
        "measures": {site.slug: measure_of(stock, site) for site in sites["catch_effort"]},
    }
    context = {
        "camp": camp,
        "forms": [(form(stock), bool(sites[name])) for name, form in FORMS.items()],
        "has_sites": any(sites.values()),
        "kinds": sorted(KINDS.values(), key=lambda kind: kind.label),
    }
    return render(request, "entry/daily_form.html", context)


@require_safe
@stock_view(Role.CREW)
def service_worker(request: HttpRequest, stock: Stock) -> HttpResponse:
    """Not a static file: a worker may only serve pages at or below its own address."""
    return render(request, "entry/worker.js", content_type="text/javascript")


@never_cache
@require_http_methods(["GET", "POST"])
@ensure_csrf_cookie
@stock_view(Role.CREW)
def exchange(request: HttpRequest, stock: Stock) -> HttpResponse:
    """Takes entries and answers for each, with the latest days. A GET renews the CSRF cookie."""
    if request.method == "GET":
        return HttpResponse(status=204)
    form = ExchangeForm(request.POST)
    if not form.is_valid():
        return JsonResponse({"errors": form.errors}, status=400)
    if form.cleaned_data["user"] != signed_in(request).username:
        return JsonResponse({"user": signed_in(request).username}, status=409)
    refusals = [_refusal_of(request, stock, sent) for sent in form.cleaned_data["entries"]]
    held = holdings(stock, form.cleaned_data["day"])
    digest = hashlib.sha256(json.dumps(held, default=str).encode()).hexdigest()[:20]
    return JsonResponse(
        {
            "refusals": [refusal and asdict(refusal) for refusal in refusals],
            # A satellite link is paid for by the byte.
            "holdings": None if digest == form.cleaned_data["digest"] else held,
            "digest": digest,
            "now": timezone.now(),
        }
    )


def _refusal_of(request: HttpRequest, stock: Stock, sent: dict[str, Any]) -> Refusal | None:
    form = EntryForm(sent)
    if not form.is_valid():
        return Refusal([f"The phone's copy is damaged ({', '.join(form.errors)}); enter it again."])
    try:
        receive(stock, signed_in(request), Entry(**form.cleaned_data))
    except Refusal as refusal:
        return refusal
    return None
