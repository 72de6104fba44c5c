"""What each stock sees of a file's rows."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from fisheries.kinds import KINDS
from fisheries.models import Scope, Site, Stock
from fisheries.reading.findings import Remark
from fisheries.review.previewing import doubts_about
from fisheries.scopes import View, views_in
from fisheries.store import Action, Batch, Plan, Problem, Step
from fisheries.store.claims import Claims
from fisheries.uploads.batches import remark_on


@dataclass
class Seen:
    """A plan's steps in one stock's view, as though they had been sent to that stock."""

    stock: Stock
    plan: Plan

    @property
    def rows(self) -> int:
        return sum(step.action is not Action.REMOVED for step in self.plan.steps)


@dataclass
class Unseen:
    """Rows that the area keeps, and that none of its stocks sees for one reason."""

    reason: str
    rows: int
    first: Remark


def divide(scope: Scope, plan: Plan) -> tuple[list[Seen], list[Step]]:
    """For each stock that the rows were sent to, what it sees; and the steps that none sees."""
    if isinstance(scope, Stock):
        claims = Claims(scope, [])
        outside = [s for s in plan.steps if claims.is_out_of_season(s.kind, s.sent or s.values)]
        hidden = set(outside)
        return [Seen(scope, Plan([step for step in plan.steps if step not in hidden]))], outside
    views = views_in(scope.area_id)
    by_view: dict[int, list[Step]] = defaultdict(list)
    unseen = []
    for step in plan.steps:
        seeing = _seeing(views, step)
        for view in seeing:
            by_view[view.stock.pk].append(replace(step, kind=KINDS[step.kind.name]))
        if not seeing:
            unseen.append(step)
    return [Seen(view.stock, Plan(by_view[view.stock.pk])) for view in views], unseen


def _seeing(views: Sequence[View], step: Step) -> list[View]:
    values, owner = step.values, step.stored.owner if step.stored else None
    return [view for view in views if view.sees(step.kind, values, owner)]


def why_unseen(seen: Sequence[Seen], unseen: Sequence[Step]) -> list[Unseen]:
    stocks = [(each.stock, {site.slug for site in each.stock.site_list()}) for each in seen]
    names = (
        dict(Site.objects.filter(area__stocks=seen[0].stock).values_list("slug", "name"))
        if seen and unseen
        else {}
    )

    @cache
    def reason(species: str, site: str) -> str:
        used = [sites for stock, sites in stocks if species in ("", stock.species_key)]
        of = f" of {species}" if species else ""
        if not used:
            return f"There is no stock{of} yet"
        if not any(site in sites for sites in used):
            return f"No stock{of} uses {names[site]}"
        return f"Outside the season of every stock{of}"

    found: dict[str, Unseen] = {}
    for step in (step for step in unseen if step.action is not Action.REMOVED):
        why = reason(step.sent.get("species", ""), step.sent["site"])
        if why not in found:
            found[why] = Unseen(why, 0, remark_on(step.row))
        found[why].rows += 1
    return list(found.values())


def doubts_in(seen: Sequence[Seen], batches: Sequence[Batch]) -> list[Problem]:
    """What any of the stocks would flag. Every stock of a set doubts its minutes; one says so."""
    own = [replace(batch, kind=KINDS[batch.kind.name]) for batch in batches]
    found = (
        d for each in seen if each.plan.steps for d in doubts_about(each.stock, each.plan, own)
    )
    return list({(d.row.where, d.header, d.cause): d for d in found}.values())
