"""One thing that a crew entered, and the receipts by which it is stored only once."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Max

from fisheries import store
from fisheries.models import Scope

PREFIX = "form:"


@dataclass(frozen=True)
class Entry:
    """It keeps its `id` when it is changed on the phone, and takes a higher `revision`.

    A phone whose reply was lost cannot know whether an entry arrived. It can still correct or
    remove it, since the receipts of earlier revisions lead to whatever they stored.
    """

    id: str
    revision: int
    kind: str
    values: dict[str, str]
    """On an area's form, a species' own figures are named as in "catch:chum"."""
    record: int | None
    """The stored record that it corrects or removes."""
    seen: int
    """The newest upload that the phone knew of."""
    remove: bool
    choice: str
    """The crew's answer to a clash: "replace", "both" or "join"."""
    author: str
    records: Sequence[int] = ()
    """On an area's form, those of every species that it corrects or removes."""

    @property
    def known_records(self) -> set[int]:
        return {*self.records, *filter(None, [self.record])}

    @property
    def receipt(self) -> str:
        return f"{PREFIX}{self.id}:{self.revision}"

    def arrivals(self, scope: Scope) -> dict[int, int]:
        """The upload of each revision that has been stored."""
        uploads = store.sent_to(scope).filter(receipt__startswith=f"{PREFIX}{self.id}:")
        revisions = {pk: r.rpartition(":")[2] for pk, r in uploads.values_list("pk", "receipt")}
        return {int(text): pk for pk, text in revisions.items() if text.isdecimal()}


def entry_id(receipt: str) -> str:
    """Empty for an upload that did not come from the form."""
    return receipt.split(":")[1] if receipt.startswith(PREFIX) else ""


def newest_upload(scope: Scope) -> int:
    return scope.uploads.aggregate(newest=Max("pk"))["newest"] or 0
