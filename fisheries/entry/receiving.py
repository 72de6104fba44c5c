"""Storing a phone's entry exactly once, and never over something that its crew has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User

from fisheries import store
from fisheries.entry import clashes
from fisheries.entry.entries import Entry, newest_upload
from fisheries.entry.forms import FORMS
from fisheries.kinds.definition import Repeats
from fisheries.models import Change, Stock, Upload
from fisheries.site_names import SiteNames
from fisheries.store import Action, Batch, Row, Step, tables
from fisheries.store.checking import Checker
from fisheries.store.planning import impossibilities
from fisheries.store.rows import Stored, step_for

SOURCE = "Daily form"


@dataclass
class Refusal(Exception):  # noqa: N818
    reasons: list[str]
    held: list[dict[str, str]] = field(default_factory=list)
    """The stored records that stand in its way."""
    choices: list[str] = field(default_factory=list)
    seen: int = 0
    """To be sent back with a choice, which then covers these records and no later ones."""


def receive(stock: Stock, user: User, entry: Entry) -> None:
    """Raises `Refusal`, with nothing stored."""
    with store.locked(stock):
        arrivals = entry.arrivals(stock)
        if entry.revision <= max(arrivals, default=0):
            return
        steps = Reception(stock, entry, list(arrivals.values())).steps()
        source = SOURCE if entry.author == user.username else f"{SOURCE}, entered by {entry.author}"
        # An entry withdrawn on its way has no steps. Its receipt still turns away a late copy.
        source += "" if steps else ", withdrawn before it arrived"
        store.commit_plan(stock, store.Plan(steps), user=user, source=source, receipt=entry.receipt)


class Reception:
    def __init__(self, stock: Stock, entry: Entry, own_uploads: list[int]) -> None:
        self.stock, self.entry, self.own_uploads = stock, entry, own_uploads
        self.form = FORMS[entry.kind]
        self.kind = self.form.kind
        found = tables.read(self.kind, stock, id=entry.record) if entry.record else []
        if own_uploads and not found:
            found = tables.read(self.kind, stock, origin_id__in=own_uploads)
        self.target = found[0] if found else None

    def steps(self) -> list[Step]:
        changed = [self.target] if self.target and self._is_unseen(self.target) else []
        if self.entry.remove:
            if changed:
                raise self._refusal(changed, ["replace"])
            return [self._removal(self.target)] if self.target else []
        step = self._checked_step()
        values, choice = step.values, self.entry.choice
        day = tables.read(self.kind, self.stock, date=values["date"], site__slug=values["site"])
        rivals = [record for record in day if self._is_rival(record, step)]
        # "Not fished" gives way to a day that was fished after all.
        blanks = [record for record in rivals if not clashes.is_observed(record.values)]
        rivals = [record for record in rivals if record not in blanks]
        both = not changed and clashes.may_stand_beside(self.kind, values, rivals)
        choices = ["both", "replace"] if both else ["replace"]
        if changed or (rivals and (choice not in choices or any(map(self._is_unseen, rivals)))):
            raise self._refusal(changed + rivals, choices)
        if not self.target and (self.entry.record or self.own_uploads) and not choice:
            reason = "The record that this corrects has been removed from the server."
            raise Refusal([reason], [], ["replace"], newest_upload(self.stock))
        if choice != "both":
            return [*map(self._removal, blanks + rivals), step]
        if rivals and self.kind.repeats is Repeats.SUMMED:
            renumbered = Row(0, step.sent | clashes.free_number(values, day))
            step = step_for(self.kind, renumbered, self.target)
        return [*map(self._removal, blanks), step]

    def _checked_step(self) -> Step:
        form = self.form(self.stock, self.entry.values)
        if not form.is_valid():
            raise Refusal([f'"{form[name].label}": {form.errors[name][0]}' for name in form.errors])
        batch = Batch(self.kind, [], headers={each.name: str(each.label) for each in form})
        checker = Checker(self.stock, SiteNames(self.stock.site_list()), batch)
        row = checker.clean(Row(0, form.cleaned_data))
        if row is None:
            raise Refusal([*map(str, checker.problems)])
        step = step_for(self.kind, row, self.target)
        if problems := impossibilities(batch, step):
            raise Refusal([*map(str, problems)])
        return step

    def _is_rival(self, record: Stored, step: Step) -> bool:
        if self.target and clashes.clash(self.kind, record.values, self.target.values):
            return False  # the record being corrected, or one that already stood beside it
        if self.target and record.id == self.target.id:
            return False
        return clashes.clash(self.kind, record.values, step.values)

    def _last_upload(self, record: Stored) -> int:
        changes = Change.objects.filter(kind=self.kind.name, record_id=record.id)
        return max([record.origin_id, *changes.values_list("upload", flat=True)])

    def _is_unseen(self, record: Stored) -> bool:
        last = self._last_upload(record)
        return last > self.entry.seen and last not in self.own_uploads

    def _removal(self, record: Stored) -> Step:
        return Step(self.kind, Action.REMOVED, Row(0, {}), record)

    def _refusal(self, records: Sequence[Stored], choices: list[str]) -> Refusal:
        upload = Upload.objects.get(pk=max(map(self._last_upload, records)))
        when = upload.created_at.astimezone(ZoneInfo(self.stock.timezone))
        sent = f"by {upload.user or 'an import'} on {when.day} {when:%B at %H:%M}"
        if records[0] is self.target:
            reason = f"This record was changed {sent}, after this phone last saw it."
        else:
            reason = f"The server already holds what may be the same fish, sent {sent}."
        held = [self.form.texts(record.values) for record in records]
        return Refusal([reason], held, choices, newest_upload(self.stock))
