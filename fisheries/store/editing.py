"""Changing one named record."""

from django.contrib.auth.models import User

from fisheries.access import may
from fisheries.kinds.definition import SET, Kind, Repeats, Values
from fisheries.models import Role, Scope, Stock, Upload
from fisheries.site_names import SiteNames
from fisheries.store import tables
from fisheries.store.checking import Checker
from fisheries.store.claims import Claims
from fisheries.store.committing import commit_plan, locked
from fisheries.store.following import follow_corrections
from fisheries.store.planning import impossibilities
from fisheries.store.rows import Action, Batch, Plan, RefusedError, Row, Step, Stored, step_for


def correct(
    scope: Scope, kind: Kind, record_id: int, values: Values, *, user: User | None, source: str
) -> Upload:
    """Change the given columns. `{"excluded": reason}` leaves the record out of estimates."""
    with locked(scope):
        stored = _find(scope, kind, record_id)
        batch = Batch(kind, [])
        checker = Checker(scope, SiteNames(scope.sites.all()), batch)
        claims = Claims.of(scope, user)
        naming = {n for n, column in kind.columns.items() if column.required} | {"date", "year"}
        kept = {n: stored.values[n] for n in naming if n != "year" or not values.get("date")}
        row = checker.clean(Row(0, kept | values))
        if row is None:
            raise RefusedError(checker.problems)
        if claims.is_out_of_season(kind, row.values):  # it would vanish from the page
            raise RefusedError([batch.problem(row, "date", f"{claims.season_words(row.values)}.")])
        has_owner = stored.owner and row.values.get("species") == stored.values.get("species")
        if not has_owner and (problem := claims.problem(batch, row)):
            raise RefusedError([problem])
        step = step_for(kind, row, stored)
        if problems := impossibilities(batch, step):
            raise RefusedError(problems)
        if "excluded" in step.changes and user and not may(user, Role.MANAGER, scope):
            raise RefusedError.because("Only a manager may exclude a record or bring it back.")
        if kind.repeats is Repeats.NEVER and key_is_taken(scope, kind, step.values, stored):
            raise RefusedError.because(f"Another record has the same {', '.join(kind.key)}.")
        if "species" in step.changes and _set_has(scope, kind, stored, step.values["species"]):
            cause = f"the set has a catch of {step.values['species']} already: correct that one."
            raise RefusedError([batch.problem(row, "species", cause)])
        steps = [step]
        if isinstance(scope, Stock):
            follow_corrections(scope, steps)
        return commit_plan(scope, Plan(steps), user=user, source=source)


def remove(scope: Scope, kind: Kind, record_id: int, *, user: User | None, source: str) -> Upload:
    with locked(scope):
        step = Step(kind, Action.REMOVED, Row(0, {}), _find(scope, kind, record_id))
        return commit_plan(scope, Plan([step]), user=user, source=source)


def key_is_taken(scope: Scope, kind: Kind, values: Values, record: Stored) -> bool:
    """Two stocks may each have their own figure for a site's season."""
    owner = record.owner if values.get("species") == record.values.get("species") else None
    return any(
        other.id != record.id and kind.key_of(other.values) == kind.key_of(values)
        for other in tables.read_writable(kind, scope, year=values["year"])
        if owner is None or other.owner in (None, owner)
    )


def _set_has(scope: Scope, kind: Kind, record: Stored, species: str) -> bool:
    in_set = {SET: record.set_id, "species": species}
    return bool(record.set_id and tables.read(kind, scope, **in_set))


def _find(scope: Scope, kind: Kind, record_id: int) -> Stored:
    if found := tables.read(kind, scope, id=record_id):
        return found[0]
    raise RefusedError.because("That record has been removed.")
