"""What a stock still lacks for a projection, and for advice on the catch."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

from django.db.models import Q
from django.urls import reverse

from estimates.data.stock import goal_in_force
from fisheries.kinds import KINDS
from fisheries.models import Role, SiteRole, Stock
from fisheries.people.members import holders
from fisheries.setup.sites import parties_in_rule
from fisheries.setup.windows import overlaps
from fisheries.store.summaries import seasons_with

FEWEST_SEASONS = 3  # that the regression and the timing method can learn from
ENOUGH_SEASONS = 10
COUNTING = {SiteRole.WEIR, SiteRole.PASSAGE}


@dataclass(frozen=True)
class Step:
    title: str
    done: bool
    text: str
    action: str
    url: str


def forecast_season(stock: Stock) -> int:
    """The season under way, or else the next."""
    return stock.calendar.seasons_around(stock.today())[-1]


class Checklist:
    def __init__(self, stock: Stock, manages_area: bool = True) -> None:
        self.stock, self.season = stock, stock.this_season()
        self.manages_area = manages_area
        self.sites = stock.site_list()
        self.roles = {role for site in self.sites for role in site.roles}
        only_passage = self.roles & COUNTING == {SiteRole.PASSAGE}
        self.counter = "passage site" if only_passage else "weir"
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
        self.helpful += self._shares()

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
        for overlap in overlaps(self.stock, [site for site in self.sites if not site.mixed]):
            remedy = "Part the seasons, or mark the sites as mixed."
            yield f"{overlap.words(named=self.manages_area)} {remedy}"

    def _site(self) -> Step:
        watching = [s.name for s in self.sites if {SiteRole.INDEX, *COUNTING} & set(s.roles)]
        text = ", ".join(watching) or "A test fishery, weir, tower or sonar, observed daily."
        title = "A site that sees the run"
        return Step(title, bool(watching), text, "Add a site", self._url("new-site"))

    def _past_runs(self) -> Step:
        text = f"A table with each past year and its final {self.what}."
        if self.runs:
            text = f"The {self.what} of {_seasons(self.runs)}.{_more_needed(self.runs)}"
        elif self.weir_alone:
            text = f"No past {self.what} is on record, "
            text += f"so the {self.counter}'s season total is projected."
        elif other := self._other_figure():
            text = f"Your past years give the {other}, but the stock projects the {self.what}. "
            text += "Upload that, or change what is projected in the stock's details."
        elif self.roles & COUNTING:
            text += f" Without it, the {self.counter}'s own season total is projected."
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
        only_weir = self.roles & COUNTING and SiteRole.INDEX not in self.roles
        url = self._upload("weir_counts" if only_weir else "catch_effort")
        done = len(usable) >= FEWEST_SEASONS
        return Step("Past seasons, day by day", done, text, "Upload daily data", url)

    def _this_season(self) -> Step:
        done = self.season in self.daily
        text = "The projection follows each day sent, by the daily form or in a sheet."
        title = f"The first days of {self.season}"
        return Step(title, done, text, "Open the daily form", self._url("daily-form"))

    def _goal(self) -> Step:
        goals, season = [goal.as_data() for goal in self.stock.goals.all()], self.season
        whole = goal_in_force(goals, season)
        parts = [f"{whole} spawners"] if whole else []
        for site in self.sites:
            if goal := goal_in_force(goals, season, site.slug):
                parts.append(f"{goal} at {site}")
        text = f"In {season}, {'; '.join(parts)}." if parts else "For the chance of meeting it."
        return Step("Escapement goal", bool(parts), text, "Set the goal", self._url("setup-goals"))

    def _shares(self) -> list[Step]:
        """Only for a stock with mixed sites."""
        if not (mixed := [site for site in self.sites if site.mixed]):
            return []
        shares = KINDS["stock_shares"].records(self.stock).filter(excluded="", share__isnull=False)
        pairs = shares.order_by().values_list("site", "site__part_of").distinct()
        sampled = {pk for pair in pairs for pk in pair}
        lacking = [site.name for site in mixed if site.pk not in sampled]
        text = f"On record for {', '.join(site.name for site in mixed)}."
        if lacking:
            text = f"None for {', '.join(lacking)}, so this stock's part of the fish is not known."
        url = self._upload("stock_shares")
        return [Step("Stock shares at mixed sites", not lacking, text, "Upload shares", url)]

    def _rule(self) -> Step:
        text = "For the allowable catch and each party's weekly guideline."
        done, url = bool(self.stock.harvest_rule), self._url("setup-harvest-rule")
        return Step("Harvest rule", done, text, "Set the rule", url)

    def _forecast(self) -> Step:
        season = forecast_season(self.stock)
        runs = KINDS["runs"].records(self.stock).filter(year=season, excluded="")
        fish = runs.values_list("forecast", flat=True).first()
        text = f"{fish:,} fish." if fish else "Without your agency's, one is made from past runs."
        title, url = f"Preseason forecast for {season}", self._url("setup-forecast")
        return Step(title, bool(fish), text, "Enter the forecast", url)

    def _crew(self) -> Step:
        managers = holders(self.stock, Role.MANAGER)
        crew = holders(self.stock, Role.CREW).exclude(pk__in=managers).count()
        text = f"{crew} invited." if crew else "They send each day's figures from a phone."
        return Step("A crew", bool(crew), text, "Invite the crew", self._url("people"))

    def _other_figure(self) -> str:
        given = (f for f in Stock.Projects if self._past(self._years("runs", ~Q(**{f: None}))))
        return next((figure.label.lower() for figure in given), "")

    def _years(self, kind: str, having: Q) -> set[int]:
        return set(seasons_with(self.stock, KINDS[kind], having, Q(excluded="")))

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
