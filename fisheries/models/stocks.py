"""A stock: one species and season of an area, what each site means for it, and its goals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models, transaction
from django.db.models import F, FilteredRelation, Q, Value
from django.db.models.functions import Coalesce
from django.urls import reverse

from estimates.data import stock as data
from estimates.data.calendar import Calendar
from fisheries.models import validators
from fisheries.models.areas import CLOCK, Area, ScopeModel, Site, lock_area
from fisheries.signals import view_changed
from fisheries.species import LONGEST_NAME, species_key

MEANING = ("roles", "unit", "upstream", "mixed", "catchability_changes")
"""The columns of a `SiteUse`."""
SHARED_MEANING = ("roles", "upstream", "catchability_changes")
"""Those that are likely to hold for another stock too."""


class Stock(ScopeModel):
    class Projects(models.TextChoices):
        TOTAL_RUN = "total_run", "Total run"
        INRIVER_RUN = "inriver_run", "In-river run"
        ESCAPEMENT = "escapement", "Escapement"

    area = models.ForeignKey(Area, models.CASCADE, related_name="stocks", editable=False)
    species = models.CharField(max_length=LONGEST_NAME)
    season = ArrayField(
        models.CharField(max_length=20),
        default=list,
        blank=True,
        validators=[validators.validate_season],
        help_text="Its first and last day, as MM-DD. Empty for the calendar year.",
    )
    season_named_for = models.CharField(
        max_length=5,
        choices={"end": "The year in which it ends", "start": "The year in which it starts"},
        default="end",
    )
    manages = models.CharField(
        max_length=10, blank=True, choices={"unclipped": "Only fish with an adipose fin"}
    )
    size_classes = models.JSONField(
        default=dict,
        blank=True,
        validators=[validators.validate_size_classes],
        help_text="The smallest length in each class, in millimetres.",
    )
    managed_size_class = models.CharField(max_length=30, blank=True)
    projects = models.CharField(
        "what is projected", max_length=20, choices=Projects, default=Projects.TOTAL_RUN
    )
    first_inseason_week = models.PositiveSmallIntegerField(
        "first in-season week",
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(54)],
        help_text="Before this week the preseason forecast stands alone.",
    )
    harvest_rule = models.JSONField(
        default=dict, blank=True, validators=[validators.validate_harvest_rule]
    )
    public = models.BooleanField(
        default=False, help_text="Anyone may read its publications without signing in."
    )
    simulated = models.BooleanField(default=False)
    credit = models.CharField(max_length=400, blank=True, help_text="Who collected the data.")

    _site_list: list[Site] | None = None

    def save(self, **options: Any) -> None:
        """A new stock that is given no area becomes an area of one."""
        with transaction.atomic():
            if self.area_id is not None:
                lock_area(self.area_id)
            was = Stock.objects.filter(pk=self.pk).first() if self.pk else None
            settings = {name: getattr(self, name) for name in CLOCK}
            if self.area_id is None:
                self.area = Area.objects.create(slug=_free(self.slug), name=self.name, **settings)
            elif was is None:
                vars(self).update({name: getattr(self.area, name) for name in CLOCK})
            super().save(**options)
            if was:
                self._follow(was, settings)

    def _follow(self, was: "Stock", settings: dict[str, str]) -> None:
        area = Area.objects.get(pk=self.area_id)
        alone = not area.stocks.exclude(pk=self.pk).exists()
        changes = settings | ({"name": self.name} if alone and area.name == was.name else {})
        if any(getattr(area, name) != value for name, value in changes.items()):
            vars(area).update(changes)
            area.save()
        if (was.species_key, was.calendar) != (self.species_key, self.calendar):
            view_changed.send(Stock, stock=self, former_species=was.species_key)

    def get_absolute_url(self) -> str:
        return reverse("season", args=[self.slug])

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        """With its area, if nothing else is there."""
        others = self.area.stocks.exclude(pk=self.pk), self.area.uploads.exclude(stock=self)
        if any(found.exists() for found in others):
            return super().delete(*args, **options)
        return self.area.delete()

    def clean(self) -> None:
        classes = self.size_classes if isinstance(self.size_classes, dict) else {}
        if self.managed_size_class and self.managed_size_class not in classes:
            message = f'"{self.managed_size_class}" is not one of the size classes.'
            raise ValidationError({"managed_size_class": message})

    @property
    def species_key(self) -> str:
        """Its species as its records carry it."""
        return species_key(self.species)

    @property
    def calendar(self) -> Calendar:
        return data.calendar_of(self.season, self.season_named_for)

    @property
    def sites(self) -> "models.QuerySet[Site]":
        """Those that it uses and their strata, each with what it means for this stock."""
        used = SiteUse.objects.filter(stock=self).values("site")
        meaning = {}
        for name in MEANING:
            field: Any = SiteUse._meta.get_field(name)
            meaning[name] = Coalesce(f"use__{name}", Value(field.get_default(), field))
        return (
            Site.objects.filter(Q(pk__in=used) | Q(part_of__in=used))
            .alias(use=FilteredRelation("uses", condition=Q(uses__stock=self.pk)))
            .annotate(**meaning)
        )

    def site_list(self) -> list[Site]:
        return _site_lists([self])[0] if self._site_list is None else self._site_list

    @transaction.atomic
    def use(self, site: Site) -> Site:
        """Store the site, in this stock's area, and what it means for this stock."""
        lock_area(self.area_id)
        site.area_id = self.area_id
        if site.pk is None or site.differs_from_stored():
            site.save()
        self.use_all([site])
        return site

    def use_all(self, sites: Iterable[Site]) -> None:
        """Store what each of these stored sites means for this stock. The area must be locked."""
        uses, begun = {use.site_id: use for use in self.site_uses.all()}, False
        for site in sites:
            meaning = {name: getattr(site, name) for name in MEANING}
            meaning |= {name: list(meaning[name]) for name in ("roles", "catchability_changes")}
            use = uses.get(site.pk) or SiteUse(stock=self, site=site)
            if use.pk is None or any(getattr(use, n) != value for n, value in meaning.items()):
                begun |= use.pk is None
                vars(use).update(meaning)
                use.save()
        if begun:
            view_changed.send(Stock, stock=self)

    @transaction.atomic
    def use_sites_of(self, other: "Stock") -> None:
        """For a new stock of the same area."""
        uses = other.site_uses.order_by("pk").values("site_id", *SHARED_MEANING)
        for use in uses:
            self.site_uses.create(**use)
        view_changed.send(Stock, stock=self)

    @transaction.atomic
    def stop_using(self, site: Site) -> None:
        """The site and its records stay with the area."""
        lock_area(self.area_id)
        self.goals.filter(site=site).delete()
        self.site_uses.filter(site=site).delete()
        view_changed.send(Stock, stock=self)

    def size_class_names(self) -> list[str]:
        """From the smallest fish to the largest."""
        return data.smallest_first(self.size_classes)

    def goal(self, year: int, site: str = "") -> data.Goal | None:
        """The escapement goal in force in that season: of that site's river, or of the stock."""
        return data.goal_in_force((goal.as_data() for goal in self.goals.all()), year, site)


Scope = Area | Stock


def _free(slug: str) -> str:
    slugs = (slug if n == 1 else f"{slug[:55]}-{n}" for n in count(1))
    return next(each for each in slugs if not Area.objects.filter(slug=each).exists())


def prefetch_sites(stocks: Sequence[Stock]) -> None:
    """Read every stock's `site_list` in one query."""
    for stock, sites in zip(stocks, _site_lists(stocks), strict=True):
        stock._site_list = sites


def _site_lists(stocks: Sequence[Stock]) -> list[list[Site]]:
    columns = [field.attname for field in Site._meta.fields]
    found = Site.objects.filter(area__in={stock.area_id for stock in stocks})
    sites: dict[int, dict[int, dict[str, Any]]] = defaultdict(dict)
    uses: dict[int, dict[int, dict[str, Any]]] = defaultdict(dict)
    for row in found.values(*columns, "uses__stock", *(f"uses__{name}" for name in MEANING)):
        sites[row["area_id"]][row["id"]] = row
        uses[row["uses__stock"]][row["id"]] = {name: row[f"uses__{name}"] for name in MEANING}

    def seen_by(stock: Stock) -> Iterator[Site]:
        used = uses[stock.pk]
        for pk, row in sites[stock.area_id].items():
            if pk in used or row["part_of_id"] in used:
                site = Site.from_db(found.db, columns, [row[name] for name in columns])
                yield site.used_as(**used.get(pk, {"roles": [], "catchability_changes": []}))

    return [list(seen_by(stock)) for stock in stocks]


class SiteRole(models.TextChoices):
    INDEX = "index", "Index of abundance (test fishery)"
    MARKING = "marking", "Fish are tagged here"
    RECAPTURE = "recapture", "Fish are inspected for tags here"
    DOWNSTREAM = "downstream", "Tags found here leave the experiment"
    WEIR = "weir", "Weir, tower or sonar"
    PASSAGE = "passage", "Fish are counted on their way"
    SURVEY = "survey", "Spawning survey"
    STRAY = "stray", "Strays spawn here"
    FISHERY = "fishery", "Fishery"


class SiteUse(models.Model):
    """What a site means for a stock. A stock sees only the records of sites that it uses."""

    stock = models.ForeignKey(Stock, models.CASCADE, related_name="site_uses")
    site = models.ForeignKey(Site, models.CASCADE, related_name="uses")
    roles = ArrayField(models.CharField(max_length=20, choices=SiteRole), default=list, blank=True)
    unit = models.CharField(
        max_length=60, blank=True, help_text="The stock group its fish belong to."
    )
    upstream = models.BooleanField(
        default=False, help_text="Fish taken here had already been counted or marked."
    )
    mixed = models.BooleanField(
        default=False, help_text="Other stocks of the species are counted or caught here too."
    )
    catchability_changes = ArrayField(
        models.PositiveSmallIntegerField(),
        default=list,
        blank=True,
        help_text="Years in which the gear or the way of fishing changed.",
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["stock", "site"], name="one_use_per_site")]

    def __str__(self) -> str:
        return f"{self.site}, for {self.stock}"


class GoalManager(models.Manager["Goal"]):
    def get_queryset(self) -> "models.QuerySet[Goal]":
        return super().get_queryset().select_related("site")


class Goal(models.Model):
    """An escapement goal, in force from `from_year` until a later one replaces it."""

    stock = models.ForeignKey(Stock, models.CASCADE, related_name="goals")
    site = models.ForeignKey(
        Site,
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        help_text="The weir whose river it is for. Empty for the whole stock.",
    )
    from_year = models.PositiveSmallIntegerField()
    lower = models.PositiveIntegerField()
    upper = models.PositiveIntegerField(null=True, blank=True)
    point = models.PositiveIntegerField(null=True, blank=True)

    objects = GoalManager()

    class Meta:
        ordering = ["from_year", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["stock", "site", "from_year"],
                nulls_distinct=False,
                name="one_goal_per_year",
            ),
            models.CheckConstraint(
                condition=Q(upper__isnull=True) | Q(upper__gte=F("lower")),
                name="goal_in_order",
                violation_error_message="The upper goal is below the lower one.",
            ),
        ]

    def __str__(self) -> str:
        return str(self.as_data())

    def as_data(self) -> data.Goal:
        return data.Goal(
            from_year=self.from_year,
            lower=self.lower,
            upper=self.upper,
            point=self.point,
            site=self.site.slug if self.site else "",
        )
