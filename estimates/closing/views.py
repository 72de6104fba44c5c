"""The page on which a manager closes a season: choose, check, confirm."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from fisheries import store
from fisheries.access import signed_in, stock_view
from fisheries.kinds import KINDS
from fisheries.models import Role, Stock
from fisheries.store.closings import RECEIPT_PREFIX

FIELD_WORK = [name for name in KINDS if name not in ("runs", "returns_by_age", "cwt_releases")]


@require_http_methods(["GET", "HEAD", "POST"])
@stock_view(Role.MANAGER)
def close_season(request: HttpRequest, stock: Stock) -> HttpResponse:
    # These import the analyses, which are slow to load and which the URL map should not wait for.
    from estimates.closing.candidates import candidates_for
    from estimates.closing.forms import ClosingForm
    from estimates.closing.record import SeasonRecord, changes, closed_seasons, is_under_way
    from estimates.closing.sources import season_results

    seasons = [year for year in stock.years(*FIELD_WORK) if year <= stock.this_season()][::-1]
    if not seasons:
        return render(request, "closing/nothing.html")
    year = _year(request, seasons)
    receipt = f"{RECEIPT_PREFIX}{request.POST.get('receipt')}".replace("\0", "")
    if "confirm" in request.POST and stock.uploads.filter(receipt=receipt).exists():
        return redirect(f"{request.path}?year={year}")  # sent twice

    results, closed = season_results(stock, year), closed_seasons(stock, seasons)
    context: dict[str, Any] = {"year": year, "seasons": closed.items(), "waiting": results.waiting}
    if results.waiting and request.method != "POST" and "anyway" not in request.GET:
        response = render(request, "closing/waiting.html", context)
        response["Refresh"] = "2"
        return response

    record = SeasonRecord.read(stock, year)
    candidates = candidates_for(stock, year, results, record.run["escapement"])
    form = ClosingForm(request.POST if request.method == "POST" else None, candidates, record)
    context |= {
        "form": form,
        "record": record,
        "closed": closed[year],
        "unusable": candidates.unusable,
        "under_way": is_under_way(stock, year),
    }
    if form.is_valid() and "back" not in request.POST:
        try:
            if "confirm" in request.POST:
                form.figures.commit(signed_in(request), receipt)
                messages.success(request, f"The {year} season is closed.")
                return redirect(f"{request.path}?year={year}")
            context["changes"] = changes(form.figures.plan(signed_in(request)))
            return render(request, "closing/check.html", context)
        except store.RefusedError as refusal:
            form.add_error(None, str(refusal))
    return render(request, "closing/choose.html", context | {"on_record": record.table()})


def _year(request: HttpRequest, seasons: list[int]) -> int:
    asked = request.GET.get("year") or str(seasons[0])
    if asked not in map(str, seasons):
        raise Http404
    return int(asked)
