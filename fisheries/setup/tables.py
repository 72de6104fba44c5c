"""The parts of a description that are edited as rows: size classes, goals and the harvest rule."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ValidationError

from fisheries.kinds import KINDS
from fisheries.models import Goal, SiteRole, Stock
from fisheries.setup.fields import FishField, YearField
from fisheries.setup.sites import parties_in_rule

Rows = Sequence[dict[str, Any]]
SHARES_MAY_MISS = 0.5  # per cent, so that thirds can be written as 33.3


class Table(forms.BaseFormSet[Any]):
    """The stored rows and a few empty ones. What is left of them on saving is the whole table."""

    row: ClassVar[type[forms.Form]]
    identity: ClassVar[str]
    """The field in which no two rows may agree."""
    page: ClassVar[str]
    saved: ClassVar[str]

    def __init__(self, stock: Stock, data: Any) -> None:
        self.stock = stock
        # Sent rows are judged alone: one that repeats a stored row is not an empty one.
        initial = self.stored() if data is None else None
        super().__init__(data, initial=initial, prefix="row")

    @classmethod
    def of(cls, stock: Stock, data: Any) -> "Table":
        made: Any = forms.formset_factory(cls.row, cls, extra=3, can_delete=True, max_num=200)
        table: Table = made(stock, data)
        return table

    def add_fields(self, form: forms.Form, index: int | None) -> None:
        super().add_fields(form, index)
        form.fields["DELETE"].label = "Remove"
        form.empty_permitted = True

    def initial_form_count(self) -> int:
        return 0 if self.is_bound else super().initial_form_count()

    @property
    def rows(self) -> Rows:
        sent = [form.cleaned_data for form in self.forms]
        return [row for row in sent if row and not row.get("DELETE")]

    def clean(self) -> None:
        if any(self.errors):
            return
        names = [self.name_of(row).casefold() for row in self.rows]
        for row, name in zip(self.rows, names, strict=True):
            if names.count(name) > 1:
                raise ValidationError(f"{self.name_of(row)} is given twice.")
        self.check(self.rows)

    def name_of(self, row: dict[str, Any]) -> str:
        return str(row[self.identity])

    def stored(self) -> Rows:
        raise NotImplementedError

    def save(self) -> None:
        raise NotImplementedError

    def check(self, rows: Rows) -> None:
        """Raises `ValidationError` for rows that are sound alone but not together."""


class SizeClassRow(forms.Form):
    name = forms.CharField(max_length=30)
    smallest = forms.FloatField(label="From length (mm)", min_value=0, max_value=2000)
    managed = forms.BooleanField(label="Managed size", required=False)


class SizeClasses(Table):
    row, identity = SizeClassRow, "name"
    page, saved = "setup/size_classes.html", "The size classes are saved."

    def stored(self) -> Rows:
        stock = self.stock
        return [
            {
                "name": name,
                "smallest": stock.size_classes[name],
                "managed": name == stock.managed_size_class,
            }
            for name in stock.size_class_names()
        ]

    def check(self, rows: Rows) -> None:
        if len({row["smallest"] for row in rows}) < len(rows):
            raise ValidationError("Two size classes start at the same length.")
        if sum(row["managed"] for row in rows) > 1:
            raise ValidationError("Only one class can be the managed size.")
        sized = [kind for kind in KINDS.values() if "size_class" in kind.columns]
        for name in sorted(set(self.stock.size_classes) - {row["name"] for row in rows}):
            if used := sum(k.records(self.stock).filter(size_class=name).count() for k in sized):
                raise ValidationError(
                    f'"{name}" cannot be removed or renamed while records name it ({used:,} do).'
                )

    def save(self) -> None:
        classes = {row["name"]: _plain(row["smallest"]) for row in self.rows}
        managed = next((row["name"] for row in self.rows if row["managed"]), "")
        _update(self.stock, size_classes=classes, managed_size_class=managed)


class GoalRow(forms.Form):
    from_year = YearField(label="From the year")
    lower = FishField(label="Lower goal")
    upper = FishField(label="Upper goal", required=False)
    point = FishField(label="Point goal", required=False)

    def clean(self) -> None:
        lower, upper, point = map(self.cleaned_data.get, ("lower", "upper", "point"))
        if lower is None:
            return
        if upper is not None and upper < lower:
            self.add_error("upper", "The upper goal is below the lower one.")
        elif point is not None and not lower <= point <= (math.inf if upper is None else upper):
            self.add_error("point", "The point goal is outside the range.")


class Goals(Table):
    row, identity = GoalRow, "from_year"
    page, saved = "setup/goals.html", "The goals are saved."

    def __init__(self, stock: Stock, data: Any) -> None:
        with_goals = set(stock.goals.values_list("site", flat=True))
        self.rivers = {
            site.slug: site
            for site in stock.site_list()
            if SiteRole.WEIR in site.roles or site.pk in with_goals
        }
        super().__init__(stock, data)

    def add_fields(self, form: forms.Form, index: int | None) -> None:
        if self.rivers:
            choices = {"": "The whole stock"} | {s: site.name for s, site in self.rivers.items()}
            form.fields["site"] = forms.ChoiceField(label="For", choices=choices, required=False)
            form.order_fields(["site"])
        super().add_fields(form, index)

    def name_of(self, row: dict[str, Any]) -> str:
        river = self.rivers.get(row.get("site", ""))
        return f"{row['from_year']} for {river}" if river else str(row["from_year"])

    def stored(self) -> Rows:
        return [asdict(goal.as_data()) for goal in goals_by_river(self.stock)]

    def save(self) -> None:
        goals = {(goal.site, goal.from_year): goal for goal in self.stock.goals.all()}
        for row in self.rows:
            river = self.rivers.get(row.get("site", ""))
            goal = goals.pop((river, row["from_year"]), None) or Goal(stock=self.stock, site=river)
            _update(goal, **{name: row[name] for name in GoalRow.base_fields})
        for goal in goals.values():
            goal.delete()


def goals_by_river(stock: Stock) -> list[Goal]:
    """The whole stock's come first."""
    return sorted(stock.goals.all(), key=lambda goal: goal.site_id or 0)


class TargetForm(forms.Form):
    target_escapement = FishField(
        required=False,
        help_text="The spawners to leave, often the middle of the goal. Empty for no rule.",
    )


class PartyRow(forms.Form):
    party = forms.CharField(max_length=60)
    base = FishField(label="Base catch", required=False)
    share = forms.FloatField(label="Share (%)", required=False, min_value=0, max_value=100)


class HarvestRule(Table):
    row, identity = PartyRow, "party"
    page, saved = "setup/harvest_rule.html", "The harvest rule is saved."

    def __init__(self, stock: Stock, data: Any) -> None:
        super().__init__(stock, data)
        self.head = TargetForm(data, initial=stock.harvest_rule)

    def stored(self) -> Rows:
        rule = self.stock.harvest_rule
        base, shares = rule.get("base_catch", {}), rule.get("shares", {})
        names = parties_in_rule(self.stock)
        for site in self.stock.sites.exclude(party=""):
            if site.party.casefold() not in map(str.casefold, names):
                names.append(site.party)
        percents = {name: _plain(round(100 * share, 10)) for name, share in shares.items()}
        return [{"party": n, "base": base.get(n), "share": percents.get(n)} for n in names]

    def is_valid(self) -> bool:
        return super().is_valid() and self.head.is_valid()

    def check(self, rows: Rows) -> None:
        shares = self._given("share")
        if shares and abs(sum(shares.values()) - 100) >= SHARES_MAY_MISS:
            raise ValidationError(f"The shares add up to {sum(shares.values()):g}%, not 100%.")
        no_target = self.head.is_valid() and self.head.cleaned_data["target_escapement"] is None
        if no_target and (shares or self._given("base")):
            raise ValidationError("Give the target escapement, or remove the parties as well.")

    def save(self) -> None:
        target = self.head.cleaned_data["target_escapement"]
        shares = {name: round(share / 100, 12) for name, share in self._given("share").items()}
        parts = {"target_escapement": target, "base_catch": self._given("base"), "shares": shares}
        _update(self.stock, harvest_rule={k: v for k, v in parts.items() if v not in (None, {})})

    def _given(self, column: str) -> dict[str, float]:
        return {row["party"]: row[column] for row in self.rows if row[column] is not None}


def _plain(number: float) -> float:
    return int(number) if number == int(number) else number


def _update(part: Stock | Goal, **values: Any) -> None:
    """Saving marks the estimates stale, so what has not changed is not saved."""
    if any(getattr(part, name) != value for name, value in values.items()):
        vars(part).update(values)
        part.save()
