"""Adding, describing and removing sites, and choosing those that a stock uses."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fisheries import store
from fisheries.models import Area, Scope, Site, SiteUse, Stock
from fisheries.models.stocks import SHARED_MEANING
from fisheries.routes import url_of
from fisheries.setup.editing import editing, manages_area, saved, sent
from fisheries.setup.removal import records_at, why_site_is_needed, why_site_stays
from fisheries.setup.same_fish import open_questions
from fisheries.setup.sites import NewAreaSiteForm, PlaceForm, SiteForm


@editing
def site(request: HttpRequest, stock: Stock, site_slug: str | None = None) -> HttpResponse:
    """A new site, one that the stock uses, or one of the area's for it to take up."""
    of_area, stored = manages_area(request, stock), stock.sites.filter(slug=site_slug).first()
    # Another site's records may be another stock's, so only the area's manager takes one up.
    unused = stock.area.sites.exclude(pk__in=stock.sites.values("pk"))
    unused = unused if of_area else unused.none()
    taken_up = site_slug is not None and stored is None
    if taken_up:
        stored = _as_others_use_it(get_object_or_404(unused, slug=site_slug))
    name, form = stored and stored.name, SiteForm(stock, sent(request), stored, of_area)
    if form.is_valid():
        result = form.save() if taken_up or form.has_changed() else form.instance
        return _saved_site(request, stock, result)
    shared = stock.area.stocks.count() > 1 or store.sent_to(stock.area).exists()
    context: dict[str, object] = {
        "form": form,
        "name": name,
        "site": stored,
        "taken_up": taken_up,
        "shared": shared,
    }
    if stored is None:
        context["unused"] = unused.filter(part_of=None)
    elif not taken_up:
        context["held"] = records_at(stored, stock).items()
        context["stays"] = why_site_stays(stored, stock)
        context["needed"] = why_site_is_needed(stored, stock) if shared else ""
    return render(request, "setup/site.html", context | {"manages_area": of_area})


@editing
def area_site(request: HttpRequest, area: Area, site_slug: str | None = None) -> HttpResponse:
    stored = get_object_or_404(area.sites, slug=site_slug) if site_slug else None
    name, data = stored and stored.name, sent(request)
    form = PlaceForm(area, data, stored) if stored else NewAreaSiteForm(area, data)
    if form.is_valid():
        return _saved_site(request, area, form.save() if form.has_changed() else form.instance)
    context = {"form": form, "name": name, "site": stored}
    if stored:
        context["stays"] = why_site_stays(stored, area)
    return render(request, "setup/area_site.html", context)


@require_POST
@editing
def remove_site(request: HttpRequest, scope: Scope, site_slug: str) -> HttpResponse:
    stored = get_object_or_404(scope.sites, slug=site_slug)
    if why := why_site_stays(stored, scope):
        messages.error(request, f"{stored} cannot be removed, as {why}.")
        return redirect(url_of(scope, "setup-site", site_slug))
    stored.delete()
    return saved(request, scope, f"{stored} is removed.")


@require_POST
@editing
def stop_using(request: HttpRequest, stock: Stock, site_slug: str) -> HttpResponse:
    stored = get_object_or_404(stock.sites, slug=site_slug)
    if why := why_site_is_needed(stored, stock):
        messages.error(request, f"{stock} still needs {stored}, as {why}.")
        return redirect("setup-site", stock.slug, site_slug)
    for each in (*stored.strata.filter(uses__stock=stock), stored):
        stock.stop_using(each)
    return saved(request, stock, f"{stock} no longer uses {stored}. The area keeps its records.")


@require_POST
@editing
def same_fish(request: HttpRequest, stock: Stock) -> HttpResponse:
    """The answer to whether two weirs count the same fish."""
    pair, answer = (
        [request.POST.get(n) for n in ("downstream", "upstream")],
        request.POST.get("same"),
    )
    for asked in open_questions(stock, stock.site_list()):
        if [asked.downstream.slug, asked.upstream.slug] != pair:
            continue
        if answer == "yes" and not asked.has_goal:
            asked.make_passage()
            told = f"{asked.downstream} is now a passage site, and is added to no escapement."
            if asked.exceeds_run and not asked.downstream.mixed:
                told += " It counts more than the run: if other stocks pass it, mark it as mixed."
            return saved(request, stock, told)
        if answer == "no" and asked.can_be_parted:
            asked.part()
            told = f"{asked.downstream} and {asked.upstream} each have their own stock group."
            return saved(request, stock, f"{told} They are still added together.")
    messages.info(request, "The sites have changed since that was asked, so nothing was done.")
    return redirect("setup", stock.slug)


def _as_others_use_it(site: Site) -> Site:
    first = SiteUse.objects.filter(site=site).order_by("pk").values(*SHARED_MEANING).first()
    return site.used_as(**(first or {}))


def _saved_site(request: HttpRequest, scope: Scope, site: Site) -> HttpResponse:
    response = saved(request, scope, f"{site} is saved.")
    return redirect(url_of(scope, "new-site")) if "another" in request.POST else response
