"""The weekly bulletin's account of each river against its own goal."""

from collections.abc import Iterator

from estimates import wording
from estimates.analyses.projection.details import RiverDetails
from estimates.pages.rivers import ShownRiver, most_at_risk_first
from estimates.report import Section, Table
from publishing.proposal import Proposal


def sections(proposal: Proposal) -> Iterator[Section]:
    if not (rivers := most_at_risk_first(proposal.rivers)):
        return
    total = "Escapement" if all(each.river.finished for each in rivers) else "Projected"
    header = ["River", "So far", total, "80% range", "Goal", "Chance of missing it"]
    lines = [
        [
            each.river.name,
            each.passed,
            each.figure,
            each.range or wording.UNKNOWN,
            str(each.river.goal),
            _chance(each),
        ]
        for each in rivers
    ]
    table = Table(header, lines, note=_note([each.river for each in rivers]))
    yield Section("Each river", [table])


def _chance(shown: ShownRiver) -> str:
    if shown.exact and shown.river.finished:
        return "Missed" if shown.below else "Reached"
    return shown.chances["below"] if shown.chances else "Not known"


def _note(rivers: list[RiverDetails]) -> str:
    ahead = any(river.spawners and not river.finished for river in rivers)
    sentences = ["Escapements are projected with the usual fishing from now on."] if ahead else []
    if any(river.filled for river in rivers):
        sentences.append("The figures so far include missed days, filled in.")
    return " ".join(sentences)
