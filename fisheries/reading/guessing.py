"""Which kind of record a table holds, when nobody has said."""

from pathlib import PurePath

from fisheries.kinds import KINDS, kinds_of
from fisheries.kinds.definition import Kind
from fisheries.reading import phrases
from fisheries.reading.context import Context
from fisheries.reading.errors import UnreadableError
from fisheries.reading.mapping import WHEN_AND_WHERE, ColumnMap, match_columns
from fisheries.reading.questions import Question
from fisheries.reading.tables import Table
from fisheries.reading.vocabulary import measure_of, squashed, words

_TITLE_WORDS = {
    "weir_counts": {"weir", "sonar", "tower", "passage"},
    "harvests": {"harvest", "harvests", "landings"},
    "surveys": {"survey", "surveys", "aerial"},
    "catch_effort": {"cpue", "drift", "drifts"},
}


def given_kind(context: Context) -> Kind | None:
    if name := context.interview.given.get("kind"):
        context.interview.record(_question([], context), name)
    return _taken(name, context) if name else None


def _taken(name: str, context: Context) -> Kind:
    kinds = kinds_of(context.stock)
    if name not in kinds:
        raise UnreadableError(
            f"{KINDS[name].label} are each stock's own, and {context.stock.name} is an area: "
            "send this file to its stock."
        )
    return kinds[name]


def _question(likely: list[Kind], context: Context) -> Question:
    kinds = kinds_of(context.stock)
    choices = {k.name: k.label for k in (*likely, *kinds.values()) if k.name in kinds}
    return Question("kind", "What kind of records are these?", choices)


def guess_kind(table: Table, file_name: str, context: Context) -> Kind | None:
    """The kind whose columns fit best, or else the user's answer."""
    kinds = KINDS | kinds_of(context.stock)  # so that an area can say whose a file is
    mappings = [match_columns(table, kind, context) for kind in kinds.values()]
    scores = {mapping.kind: fit(mapping) for mapping in mappings}
    best = [mapping for mapping in mappings if scores[mapping.kind] == max(scores.values())]
    earlier = kinds.get(context.interview.remembered.get("kind", ""))
    overruled = earlier and scores[earlier] < max(scores.values())  # by the user, last time
    if max(scores.values()) > 0 and not overruled:
        named = squashed(f"{PurePath(file_name).stem} {table.sheet.name}")
        titles = (cell for row in table.preamble for cell in row)
        titled = set(words(" ".join([file_name, table.sheet.name, *titles])))
        for suits in (
            lambda m: m.canonical,
            lambda m: squashed(m.kind.name) in named or squashed(m.kind.label) in named,
            lambda m: _suits_sites(m, context),
            lambda m: bool(titled & _TITLE_WORDS.get(m.kind.name, set())),
        ):
            best = [mapping for mapping in best if suits(mapping)] or best
        if len(best) == 1:
            return _taken(best[0].kind.name, context)
    answer = context.interview.ask(_question([mapping.kind for mapping in best], context))
    return kinds[answer] if answer else None


def fit(mapping: ColumnMap) -> float:
    """How many of the kind's own columns the table has."""
    kind, names = mapping.kind, mapping.names - WHEN_AND_WHERE
    if mapping.canonical:
        return 100
    if kind.told_by and not names & set(kind.told_by):
        return 0
    if any(
        column.required and name not in names | {"site"} for name, column in kind.columns.items()
    ):
        return 0
    # A count that defaults to one fish says nothing of the kind by itself.
    if names == {"count"} and kind.columns["count"].empty is not None:
        return 0
    if measure_of(kind) and not names & {measure_of(kind), "cpue"} and not mapping.across:
        return max(len(names) - 1, 0)
    if mapping.one_row_per_fish:
        return len(names) + 0.5 if _mostly_unmarked(mapping) else 0
    return len(names) + 0.5 * ("cpue" in kind.columns and mapping.fractions_across)


def _mostly_unmarked(mapping: ColumnMap) -> bool:
    heading = mapping.fields.get("tag") or mapping.fields.get("marked")
    cells = mapping.table.cells(heading.index)[:2000] if heading else []
    return 2 * sum(map(phrases.means_untagged, cells)) > len(cells)


def _suits_sites(mapping: ColumnMap, context: Context) -> bool:
    """Whether the sites named, or else any of the stock's, are where such records come from."""
    heading = mapping.fields.get("site")
    names = set(mapping.table.sample(heading.index)) if heading else set()
    names |= {column.label for column in mapping.across if column.by == "site"}
    names |= {context.interview.given.get("site", "")}
    named = {site for name in names if (site := context.sites.find(name))}
    usual = set(context.sites.usual_for(mapping.kind))
    return named <= usual if named else bool(usual)
