"""The rows that one set, trip or day has for its several species."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from fisheries.kinds.definition import Kind, Values
from fisheries.reading.area_species import EVERY_SPECIES
from fisheries.reading.findings import Findings
from fisheries.reading.records import Records
from fisheries.reading.species_columns import is_of_fish

_DAY = ("year", "date", "site", "crew")
_OF_A_TRIP = ("trip", "start", "stop", "minutes", "net_length")
_FISHED = ("minutes", "effort", "stop")


def occasions(records: Records) -> list[Hashable]:
    """For each row, what it shares with the other species' rows of its set, trip or day."""
    if records.species_across:
        return [
            (line, _of(row, _DAY)) for line, row in zip(records.lines, records.values, strict=True)
        ]
    if records.kind.set_columns:
        return _sets(records.values)
    key = tuple(name for name in records.kind.key if name != "species")
    return [_of(row, key) for row in records.values]


def _of(row: Values, names: tuple[str, ...]) -> Hashable:
    return tuple(map(row.get, names))


def _sets(rows: list[Values]) -> list[Hashable]:
    """A row that says nothing of its set is of the one above, if that lacks its species."""
    sets: list[Hashable] = []
    starts: dict[Hashable, object] = {}
    for row in rows:
        if row.get("set") and row.get("start"):
            starts.setdefault((_of(row, _DAY), row["set"]), row["start"])
    seen: Counter[Hashable] = Counter()
    for index, row in enumerate(rows):
        day, number, start = _of(row, _DAY), row.get("set"), row.get("start")
        said = any(row.get(name) is not None for name in _FISHED)
        follows = index and _of(rows[index - 1], _DAY) == day
        if number or start:
            found: Hashable = (day, number, start or starts.get((day, number)))
        elif follows and not said and not seen[sets[-1], row["species"]]:
            found = sets[-1]
        else:
            alike = (day, _of(row, _FISHED))
            found = (alike, seen[alike, row["species"]])
            seen[alike, row["species"]] += 1
        seen[found, row["species"]] += 1
        sets.append(found)
    return sets


def complete_species(records: Records, findings: Findings) -> None:
    """Give each of a table's species its row in every set that was fished.

    A row with no species and no fish, as when the weir was out, holds for all of them.
    """
    kind, rows = records.kind, records.values
    species = list(dict.fromkeys(row["species"] for row in rows))
    fished = records.lists_catches and any(name in rows[0] for name in _FISHED)
    if not fished and EVERY_SPECIES not in species:
        return
    groups: dict[Hashable, list[int]] = defaultdict(list)
    for index, occasion in enumerate(occasions(records)):
        groups[occasion].append(index)
    completed, zeros = [], 0
    for indexes in groups.values():
        own = [rows[index] for index in indexes]
        _share_times(kind, own)
        named = {row["species"] for row in own}
        completed += [(i, rows[i]) for i in indexes if rows[i]["species"] != EVERY_SPECIES]
        missing = [name for name in species if name not in named and name != EVERY_SPECIES]
        if EVERY_SPECIES in named:
            index = next(i for i in indexes if rows[i]["species"] == EVERY_SPECIES)
            completed += [(index, rows[index] | {"species": name}) for name in missing]
        elif fished and _caught(own):
            completed += [(indexes[0], _zero(kind, own[0]) | {"species": n}) for n in missing]
            zeros += len(missing)
    records.keep(sorted(completed, key=lambda pair: pair[0]))
    if zeros:
        each = "set" if kind.set_columns else "trip"
        findings.note(f"A {each} with no row for a species caught 0 of it ({zeros:,} such rows).")


def _share_times(kind: Kind, rows: list[Values]) -> None:
    """The store would share them too, but only between rows that name their set."""
    if len({row["species"] for row in rows}) < len(rows):
        return  # a species' second row may be a part of its catch, with no effort of its own
    for name in kind.set_columns or (_OF_A_TRIP if "trip" in kind.columns else ()):
        given = next((row[name] for row in rows if row.get(name) not in (None, "")), None)
        for row in rows if given is not None else ():
            row[name] = given if row[name] in (None, "") else row[name]


def _caught(rows: list[Values]) -> bool:
    fished = any(row.get(name) for row in rows for name in _FISHED)
    return fished and any(row.get("catch") is not None for row in rows)


def _zero(kind: Kind, row: Values) -> Values:
    own = {name: kind.empty[name] for name in row if is_of_fish(kind, name) or name == "comments"}
    return row | own | {"catch": 0}
