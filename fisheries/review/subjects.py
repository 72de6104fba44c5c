"""What a flag is about, so that an area lists once a doubt that several of its stocks have."""

from collections.abc import Sequence

from fisheries.kinds.definition import SET, Kind
from fisheries.review.models import Flag
from fisheries.store.sets import COMMON


def is_about_set(kind: Kind, flag: Flag) -> bool:
    """Whether it doubts a column that the set's catches share."""
    return kind.set_model is not None and flag.column in COMMON


def name_subjects(kind: Kind, flags: Sequence[Flag]) -> None:
    of_sets = [flag for flag in flags if is_about_set(kind, flag)]
    catches = {pk for flag in of_sets for pk in (flag.record_id, flag.other_id) if pk}
    found = kind.model._default_manager.filter(pk__in=catches)
    sets = dict(found.values_list("pk", SET)) if catches else {}
    for flag in flags:
        about = f"{flag.record_id} {flag.other_id}"
        if is_about_set(kind, flag):
            about = f"sets {sorted(sets.get(pk, 0) for pk in (flag.record_id, flag.other_id))}"
        flag.subject = f"{kind.name} {flag.rule} {flag.column} {about}"
