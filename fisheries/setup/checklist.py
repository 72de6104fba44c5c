"""What a stock still lacks for a projection, and for advice on the catch."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from django.db.models import Q
from django.urls import reverse

from fisheries.kinds import KINDS
from fisheries.models import Role, SiteRole, Stock
from fisheries.setup.sites import parties_in_rule

FEWEST_SEASONS = 3  # that the regression and the timing method can learn from
ENOUGH_SEASONS = 10


@dataclass(frozen=True)
class Step:
    title: str
    done: bool
    text: str
    action: str
    url: str


class Checklist:
    def __init__(self, stock: Stock) -> None:
        self.stock, self.season = stock, stock.this_season()
        self.sites = stock.site_list()
        self.roles = {role for site in self.sites for role in site.roles}
        self.what = stock.get_projects_display().lower()
        self.runs = self._past(self._years("runs", Q(**{f"{stock.projects}__isnull": False})))
        dated = Q(date__isnull=False)
        fished = self._years("catch_effort", dated & ~Q(catch=None, cpue=None))
        self.counted = self._years("weir_counts", dated & Q(count__isnull=False, estimated=False))
        self.daily = fished | self.counted
        # With no past runs on record, a weir's own season total is what is projected.
        self.weir_alone = not self.runs and bool(self._past(self.counted))
        self.needed = [self._site(), self._past_runs(), self._past_days(), self._this_season()]
        self.helpful = [self._goal(), self._rule(), self._forecast(), self._crew()]

    @property
    def next(self) -> Step | None:
        return next((step for step in self.needed if not step.done), None)

    @property
    def missing(self) -> int:
        return sum(not step.done for step in self.needed)

    @property
    def awaits_season(self) -> bool:
        return self.next is self.needed[-1]

    def cautions(self) -> Iterator[str]:
        """Settings that are allowed, but would quietly leave fish out."""
        sharing = {name.casefold() for name in parties_in_rule(self.stock)}
        fisheries = [site for site in self.sites if SiteRole.FISHERY in site.roles]
        for site in fisheries if self.stock.harvest_rule.get("shares") else ():
            if site.party.casefold() not in sharing:
                yield f"{site} has no party of the harvest rule, so its catch is charged to none."
        fishing = {site.party.casefold() for site in self.sites}
        for party, share in self.stock.harvest_rule.get("shares", {}).items():
            if share and party.casefold() not in fishing:
                yield f"{party} has a share but no site, so it will seem to have caught nothing."
        if SiteRole.MARKING in self.roles and SiteRole.RECAPTURE not in self.roles:
            yield "Fish are tagged, but mark-recapture also needs a recapture site."

    def _site(self) -> Step:
        watching = [s.name for s in self.sites if {SiteRole.INDEX, SiteRole.WEIR} & set(s.roles)]
        text = ", ".join(watching) or "A test fishery, weir, tower or sonar, observed daily."
        title = "A site that sees the run"
        return Step(title, bool(watching), text, "Add a site", self._url("new-site"))

    def _past_runs(self) -> Step:
        text = f"A table with each past year and its final {self.what}."
        if self.runs:
            text = f"The {self.what} of {_seasons(self.runs)}.{_more_needed(self.runs)}"
        elif self.weir_alone:
            text = f"No past {self.what} is on record, so the weir's season total is projected."
        elif other := self._other_figure():
            text = f"Your past years give the {other}, but the stock projects the {self.what}. "
            text += "Upload that, or change what is projected in the stock's details."
        elif SiteRole.WEIR in self.roles:
            text += " Without it, the weir's own season total is projected."
        done = len(self.runs) >= FEWEST_SEASONS or self.weir_alone
        return Step("Past runs", done, text, "Upload past runs", self._upload("runs"))

    def _past_days(self) -> Step:
        past = self._past(self.daily)
        usable = self._past(self.counted) if self.weir_alone else past & self.runs
        text = (
            "Daily catch and effort, or counts, from the same years. They show when the fish "
            f"come and what a catch means. {FEWEST_SEASONS} seasons at least."
        )
        if usable:
            text = f"{_seasons(usable)}.{_more_needed(usable)}"
        if not self.weir_alone and (unmatched := past - usable):
            text += f" There are daily data but no final {self.what} for {_seasons(unmatched)}."
        only_weir = SiteRole.WEIR in self.roles and SiteRole.INDEX not in self.roles
        url = self._upload("weir_counts" if only_weir else "catch_effort")
        done = len(usable) >= FEWEST_SEASONS
        return Step("Past seasons, day by day", done, text, "Upload daily data", url)

    def _this_season(self) -> Step:
        done = self.season in self.daily
        text = "The projection follows each day sent, by the daily form or in a sheet."
        title = f"The first days of {self.season}"
        return Step(title, done, text, "Open the daily form", self._url("daily-form"))

    def _goal(self) -> Step:
        goal = self.stock.goal(self.season)
        text = f"In {self.season}, {goal} spawners." if goal else "For the chance of meeting it."
        begun = (each for each in self.stock.goals.all() if each.from_year <= self.season)
        rivers = sorted({each.site.name for each in begun if each.site})
        if rivers and not goal:
            text = f"In {self.season}, by river: {'; '.join(rivers)}."
        return Step(
            "Escapement goal", bool(goal or rivers), text, "Set the goal", self._url("setup-goals")
        )

    def _rule(self) -> Step:
        text = "For the allowable catch and each party's weekly guideline."
        done, url = bool(self.stock.harvest_rule), self._url("setup-harvest-rule")
        return Step("Harvest rule", done, text, "Set the rule", url)

    def _forecast(self) -> Step:
        runs = KINDS["runs"].records(self.stock).filter(year=self.season, excluded="")
        fish = runs.values_list("forecast", flat=True).first()
        text = f"{fish:,} fish." if fish else "Without your agency's, one is made from past runs."
        title, url = f"Preseason forecast for {self.season}", self._url("setup-forecast")
        return Step(title, bool(fish), text, "Enter the forecast", url)

    def _crew(self) -> Step:
        crew = self.stock.memberships.filter(role=Role.CREW).count()
        text = f"{crew} invited." if crew else "They send each day's figures from a phone."
        return Step("A crew", bool(crew), text, "Invite the crew", self._url("people"))

    def _other_figure(self) -> str:
        given = (f for f in Stock.Projects if self._past(self._years("runs", ~Q(**{f: None}))))
        return next((figure.label.lower() for figure in given), "")

    def _years(self, kind: str, having: Q) -> set[int]:
        records = KINDS[kind].records(self.stock).filter(having, excluded="")
        return set(records.order_by("year").values_list("year", flat=True).distinct())

    def _past(self, years: set[int]) -> set[int]:
        return {year for year in years if year < self.season}

    def _url(self, route: str) -> str:
        return reverse(route, args=[self.stock.slug])

    def _upload(self, kind: str) -> str:
        return f"{self._url('upload')}?kind={kind}"


def _seasons(years: Collection[int]) -> str:
    if len(years) == 1:
        return str(min(years))
    return f"{len(years)} seasons, from {min(years)} to {max(years)}"


def _more_needed(years: Collection[int]) -> str:
    if len(years) < FEWEST_SEASONS:
        return f" At least {FEWEST_SEASONS} seasons are needed."
    return " More seasons would make the range surer." if len(years) < ENOUGH_SEASONS else ""
