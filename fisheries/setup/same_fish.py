"""Asking whether two weirs count the same fish, and acting on the answer."""

from collections.abc import Sequence
from dataclasses import dataclass

from fisheries.models import Site, SiteRole, Stock
from fisheries.setup import hooks

LONGEST_UNIT = 60


@dataclass(frozen=True)
class Question:
    stock: Stock
    downstream: Site
    upstream: Site
    why: str
    exceeds_run: bool

    @property
    def has_goal(self) -> bool:
        """Whether the lower weir has one, which a passage site cannot."""
        return self.stock.goals.filter(site=self.downstream).exists()

    @property
    def can_be_parted(self) -> bool:
        """Stock groups say that weirs are distinct, but would also divide a tagging study."""
        sites = self.downstream, self.upstream
        return not any(SiteRole.RECAPTURE in site.roles for site in sites) and not all(
            site.unit for site in sites
        )

    def make_passage(self) -> None:
        roles = [SiteRole.PASSAGE if r == SiteRole.WEIR else r for r in self.downstream.roles]
        self.stock.use(self.downstream.used_as(roles=roles))

    def part(self) -> None:
        taken = {self.downstream.unit, self.upstream.unit}
        for site in (self.downstream, self.upstream):
            if not site.unit:
                name = site.name[:LONGEST_UNIT]
                self.stock.use(site.used_as(unit=site.slug if name in taken else name))
                taken.add(site.unit)


def open_questions(stock: Stock, sites: Sequence[Site]) -> list[Question]:
    """Without those that the sites, as they now are, have answered."""
    weirs = {site.slug: site for site in sites if SiteRole.WEIR in site.roles}
    pairs = [pair for hook in hooks.weir_pairs for pair in hook(stock)] if len(weirs) > 1 else []
    asked = (
        Question(stock, weirs[pair.downstream], weirs[pair.upstream], pair.why, pair.exceeds_run)
        for pair in pairs
        if {pair.downstream, pair.upstream} <= weirs.keys()
    )
    return [q for q in asked if len({q.downstream.unit, q.upstream.unit} - {""}) < 2]
