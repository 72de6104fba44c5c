"""One set of a net catches several species. Its times and effort are stored once, for them all."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from fisheries.kinds import AREA_KINDS
from fisheries.kinds.definition import Kind, Values
from fisheries.models import Scope, Stock
from fisheries.store.rows import Action, Batch, Plan, Problem, Row, Step, Stored, step_for

KIND = AREA_KINDS["catch_effort"]
WHERE = ("year", "date", "site", "crew")
COMMON = ("year", "date", "site", *KIND.set_columns)
BLANK = (None, "")
StoredIn = Callable[[Kind, set[int]], Sequence[Stored]]


@dataclass
class Set:
    id: int
    """Below zero for one that is not stored yet."""
    values: Values
    stored: dict[str, Stored] = field(default_factory=dict)
    """By species, the records that stay."""
    steps: dict[str, Step] = field(default_factory=dict)
    """By species, the rows that are sent."""
    moving: Step | None = None
    """A correction that makes it another day's or another number's set."""

    @property
    def species(self) -> set[str]:
        return self.stored.keys() | self.steps.keys()


def join_sets(scope: Scope, planned: Plan, stored_in: StoredIn, blanks_clear: bool) -> None:
    """Give each catch its set, and have the set's other species follow what changes.

    `stored_in` gives the area's records, or none if all are of a stock's own species.
    A sheet often gives the minutes on only one of a set's rows, so a blank clears a column
    only if it is on the rows of all the set's species.
    """
    planned.sets_joined = True
    steps = [step for step in planned.steps if step.kind.name == KIND.name]
    years = {values["year"] for step in steps for values in _versions(step)}
    stored = stored_in(KIND, years) if steps else ()
    if isinstance(scope, Stock) and not stored:
        return
    own = scope.species_key if isinstance(scope, Stock) else ""
    removals = _part_from_others(steps, stored, own) if stored and not blanks_clear else []
    planned.steps += removals
    by_day, refused = _sets([*steps, *removals], stored, own), set[Step]()
    for each in (each for day in by_day.values() for each in day if each.steps):
        problems = list(_misfit(each, by_day))
        if not problems and len(each.species) > 1:
            problems = list(_share(each, planned, blanks_clear))
        planned.problems += problems
        refused.update(each.steps.values() if problems else ())
    if refused:
        # What a refused row would have replaced must stay.
        places = {_place(step, own) for step in refused}
        replaced = (step for step in (*steps, *removals) if step.action is Action.REMOVED)
        refused.update(step for step in replaced if _place(step, own) in places)
        planned.steps = [step for step in planned.steps if step not in refused]
        planned.notes.append("Where a set is wrong, the rows of all its species are left out.")
    if planned.followers:
        planned.notes.append(
            "A set's times and effort are the same for every species, so its other catches "
            f"follow this change ({len(planned.followers):,})."
        )


def _versions(step: Step) -> list[Values]:
    sent = [step.sent] if "year" in step.sent else []
    return [*sent, step.stored.values] if step.stored else sent


def _sets(steps: list[Step], stored: Sequence[Stored], own: str) -> dict[Hashable, list[Set]]:
    """By day."""
    # A catch whose species is corrected is among the steps, under its new one.
    leaving = (step for step in steps if step.action is Action.REMOVED or "species" in step.changes)
    gone = {step.stored.id for step in leaving if step.stored}
    sets: dict[int, Set] = {}

    def set_of(record: Stored) -> Set:
        number = record.set_id or 0
        return sets.get(number) or sets.setdefault(number, Set(number, _common(record.values)))

    for record in stored:
        if record.id not in gone:
            set_of(record).stored[record.values["species"]] = record
    for step in steps:
        if step.stored and step.action is not Action.REMOVED:
            each, values = set_of(step.stored), step.values
            each.steps[values.get("species", own)] = step
            if _day(values) != _day(each.values) or not _is_same(each.values, values):
                each.moving = step
    by_day: dict[Hashable, list[Set]] = defaultdict(list)
    for each in sets.values():
        by_day[_day(each.values)].append(each)
    for sent_day in {_day(step.values) for step in steps} & by_day.keys():
        by_day[sent_day] = _merge_twins(by_day[sent_day])
    numbers = count(-1, -1)
    for step in (step for step in steps if step.action is Action.NEW):
        values = step.values
        species, day = values.get("species", own), by_day[_day(values)]
        free = (each for each in day if species not in each.stored and species not in each.steps)
        alike = (each for each in free if _is_same(each.values, values))
        joined = sets.get(step.set_id) if step.set_id else None  # its sender may name the set
        joined = joined or next(alike, None)
        if joined is None:
            joined = Set(next(numbers), _common(values))
            day.append(joined)
        joined.steps[species], step.set_id = step, joined.id
    return by_day


def _common(values: Values) -> Values:
    return {name: values[name] for name in COMMON}


def _day(values: Values) -> Hashable:
    return tuple([values[name] for name in WHERE])


def _is_same(one: Values, other: Values) -> bool:
    """Sets with no number or start are the same only if nothing tells them apart."""
    for name in KIND.part_names:
        if one[name] and other[name]:
            return bool(one[name] == other[name])
    return not (_is_named(one) or _is_named(other) or _differences(one, other))


def _is_named(values: Values) -> bool:
    return any(values[name] for name in KIND.part_names)


def _differences(one: Values, other: Values) -> list[str]:
    """A blank differs from nothing."""
    given = (n for n in KIND.set_columns if one[n] not in BLANK and other[n] not in BLANK)
    return [name for name in given if one[name] != other[name]]


def _are_twins(one: Set, values: Values, other: Set) -> bool:
    """Whether `one`, with those values, is the same drift as `other`, stored for other species."""
    return (
        one.species.isdisjoint(other.species)
        and _is_named(values)
        and _is_same(values, other.values)
    )


def _merge_twins(day: list[Set]) -> list[Set]:
    """A catch whose date or number was put right may have come to another species' set."""
    merged: list[Set] = []
    for each in day:
        twins = (other for other in merged if _are_twins(each, each.values, other))
        twin = next((other for other in twins if not _differences(each.values, other.values)), None)
        if twin is None or each.moving or twin.moving:
            merged.append(each)
        else:
            twin.values |= {n: value for n, value in each.values.items() if value not in BLANK}
            twin.stored |= each.stored
            twin.steps |= each.steps
    return merged


def _misfit(each: Set, by_day: Mapping[Hashable, list[Set]]) -> Iterator[Problem]:
    """A set cannot move to where other species have it with other times."""
    if step := each.moving:
        values = step.values
        for other in by_day.get(_day(values), ()):
            if not other.moving and _are_twins(each, values, other):
                for name in _differences(values, other.values)[:1]:
                    cause = "another species has that set already, and this differs from it."
                    yield _problem(step, name, cause)


def _part_from_others(steps: list[Step], stored: Sequence[Stored], own: str) -> list[Step]:
    """Where a species' unnumbered rows now divide its day otherwise, they are other fishing.

    Such a row must not correct a set that other species have, so it replaces its record instead.
    Returns the removals.
    """
    changing = [s for s in steps if s.action is not Action.UNCHANGED and not _is_named(s.values)]
    redivided = {_place(step, own) for step in changing if step.action is not Action.CORRECTED}
    sent = {step.stored.id for step in steps if step.stored}
    shared = {record.set_id for record in stored if record.id not in sent}
    removals = []
    for step in (step for step in changing if step.action is Action.CORRECTED):
        record, values = step.stored, step.values
        overwrites = record and record.set_id in shared and _differences(record.values, values)
        if overwrites and _place(step, own) in redivided:
            removals.append(Step(step.kind, Action.REMOVED, Row(0, {}), record))
            step.action, step.stored, step.outdated = Action.NEW, None, ()
            step.row = replace(step.row, values=values)
    return removals


def _place(step: Step, own: str) -> Hashable:
    values = step.values
    return _day(values), values.get("species", own)


def _share(each: Set, planned: Plan, blanks_clear: bool) -> Iterator[Problem]:
    values, given = dict(each.values), dict[str, Step]()
    others = [record for species, record in each.stored.items() if species not in each.steps]
    for step in each.steps.values():
        for name in (name for name in COMMON if name in step.sent):
            value = step.sent[name]
            if value in BLANK and name in KIND.set_columns:
                on_every_row = not others and all(name in s.sent for s in each.steps.values())
                if (blanks_clear or on_every_row) and step.stored and name not in given:
                    values[name] = value
            elif (first := given.setdefault(name, step)).sent[name] == value:
                values[name] = value
            else:
                place = (first.row.where or "another row").replace("Line", "line", 1)
                yield _problem(
                    step, name, f"the same set has {_shown(first.sent[name])} on {place}."
                )
                return
    if not blanks_clear and "minutes" not in given and _outdates(each.values, values, "minutes"):
        values["minutes"] = None
    for step in each.steps.values():
        settled = _with_set(step, values)
        step.action, step.row = settled.action, settled.row
    following = [_with_set(step_for(KIND, Row(0, {}), record), values) for record in others]
    first = next(iter(each.steps.values()))
    for step in (*each.steps.values(), *following):
        for column, cause in KIND.check(step.values) if KIND.check else ():
            sent = step not in following
            other = "the set caught fish of another species."
            yield _problem(step if sent else first, column, cause if sent else other)
            return
    planned.followers += [step for step in following if step.action is Action.CORRECTED]


def _outdates(was: Values, now: Values, column: str) -> bool:
    """Filling a blank outdates nothing."""
    causes = (name for name in KIND.outdated_by[column] if name in COMMON)
    return any(was[name] not in (None, now[name]) for name in causes)


def _with_set(step: Step, values: Values) -> Step:
    """The step as it is with its set's columns, which may not be those that it sent."""
    sent = {name: value for name, value in step.sent.items() if name not in step.outdated} | values
    if step.stored and "cpue" not in step.outdated and not _outdates(step.values, values, "cpue"):
        sent.setdefault("cpue", step.stored.values["cpue"])
    return step_for(step.kind, replace(step.row, values=sent), step.stored)


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _problem(step: Step, column: str, cause: str) -> Problem:
    return Batch(step.kind, []).problem(step.row, column, cause)
