"""One set of a net catches several species. Its times and effort are stored once, for them all."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count

from fisheries.kinds import AREA_KINDS
from fisheries.kinds.definition import Kind, Values
from fisheries.models import Scope, Stock
from fisheries.store.rows import Action, Batch, Plan, Problem, Row, Step, Stored, step_for

KIND = AREA_KINDS["catch_effort"]
WHERE = ("year", "date", "site", "crew")
COMMON = ("year", "date", "site", *KIND.set_columns)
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


def join_sets(scope: Scope, planned: Plan, stored_in: StoredIn, blanks_clear: bool) -> None:
    """Give each catch its set, and have the set's other species follow what changes.

    `stored_in` gives the area's records, or none if all are of a stock's own species.
    A sheet often gives the minutes on only one of a set's rows, so its blanks clear nothing.
    """
    planned.sets_joined = True
    steps = [step for step in planned.steps if step.kind.name == KIND.name]
    years = {values["year"] for step in steps for values in _versions(step)}
    stored = stored_in(KIND, years) if steps else ()
    if isinstance(scope, Stock) and not stored:
        return
    own = scope.species_key if isinstance(scope, Stock) else ""
    refused: set[int] = set()
    for each in _sets(steps, stored, own):
        if each.steps and len(each.steps.keys() | each.stored.keys()) > 1:
            problems = list(_share(each, planned, blanks_clear))
            planned.problems += problems
            refused.update(map(id, each.steps.values()) if problems else ())
    planned.steps = [step for step in planned.steps if id(step) not in refused]
    if planned.followers:
        planned.notes.append(
            "A set's times and effort are the same for every species, so its other catches "
            f"follow this change ({len(planned.followers):,})."
        )


def _versions(step: Step) -> list[Values]:
    sent = [step.sent] if "year" in step.sent else []
    return [*sent, step.stored.values] if step.stored else sent


def _sets(steps: list[Step], stored: Sequence[Stored], own: str) -> list[Set]:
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
            set_of(step.stored).steps[step.values.get("species", own)] = step
    by_day: dict[Hashable, list[Set]] = defaultdict(list)
    for each in sets.values():
        by_day[_day(each.values)].append(each)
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
    return [each for day in by_day.values() for each in day]


def _common(values: Values) -> Values:
    return {name: values[name] for name in COMMON}


def _day(values: Values) -> Hashable:
    return tuple([values[name] for name in WHERE])


def _is_same(one: Values, other: Values) -> bool:
    """Sets with no number or start are the same only if nothing tells them apart."""
    for name in KIND.part_names:
        if one[name] and other[name]:
            return bool(one[name] == other[name])
    if any(row[name] for row in (one, other) for name in KIND.part_names):
        return False
    return all(one[n] == other[n] or None in (one[n], other[n]) for n in KIND.set_columns)


def _share(each: Set, planned: Plan, blanks_clear: bool) -> Iterator[Problem]:
    values, given = dict(each.values), dict[str, Step]()
    for step in each.steps.values():
        for name in (name for name in COMMON if name in step.sent):
            value = step.sent[name]
            if value in (None, "") and name in KIND.set_columns:
                if blanks_clear and step.stored and name not in given:
                    values[name] = value
            elif (first := given.setdefault(name, step)).sent[name] == value:
                values[name] = value
            else:
                place = (first.row.where or "another row").replace("Line", "line", 1)
                yield _problem(
                    step, name, f"the same set has {_shown(first.sent[name])} on {place}."
                )
                return
    for step in each.steps.values():
        settled = step_for(step.kind, replace(step.row, values=step.sent | values), step.stored)
        step.action, step.row = settled.action, settled.row
    others = [record for species, record in each.stored.items() if species not in each.steps]
    following = [step_for(KIND, Row(0, values), record) for record in others]
    first = next(iter(each.steps.values()))
    for step in (*each.steps.values(), *following):
        for column, cause in KIND.check(step.values) if KIND.check else ():
            sent = step not in following
            other = "the set caught fish of another species."
            yield _problem(step if sent else first, column, cause if sent else other)
            return
    planned.followers += [step for step in following if step.action is Action.CORRECTED]


def _shown(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _problem(step: Step, column: str, cause: str) -> Problem:
    return Batch(step.kind, []).problem(step.row, column, cause)
