"""The species of each row of a file that is sent to an area."""

import re
from difflib import get_close_matches

from fisheries.kinds import AREA_KINDS
from fisheries.models import Area
from fisheries.models.stocks import prefetch_sites
from fisheries.reading import phrases
from fisheries.reading.context import Context
from fisheries.reading.errors import UnreadableError
from fisheries.reading.findings import quoted
from fisheries.reading.fish_names import FishName
from fisheries.reading.frames import Frame
from fisheries.reading.questions import NONE, Question
from fisheries.reading.species_columns import is_of_fish
from fisheries.species import species_key

EVERY_SPECIES = FishName("")
"""Of a row that names none and has no fish, as a set that caught nothing."""

_AS_WRITTEN = "as-written"
_MOST_QUESTIONS = 20
_LONGEST_CODE = 4
_NO_FISH = re.compile(r"none|nil|nothing|no (fish|catch)")
_ALL = re.compile(r"all( species| salmon| fish)?|combined")


def read_species(frame: Frame) -> None:
    """Fill in `species` with FishNames, which `fish_sorts` later turns into the species."""
    if not frame.kind.names_species:
        return
    if frame.fish:
        named: list[FishName | None] = list(frame.fish)
    elif any(frame.cells.get("species", ())):
        named = _from_column(frame)
    else:
        named = _from_headers(frame) or _from_titles(frame) or [None] * len(frame.lines)
    unnamed = [i for i, name in enumerate(named) if name is None and i not in frame.dropped]
    given = frame.context.interview.given.get("species")
    if unnamed:
        assumed = _assumed(frame, unnamed)
        named = [name or assumed for name in named]
    elif given and {_given(frame.context)} != set(named):
        frame.context.findings.warn(
            f"The file names its own species, so the species given, {quoted(given)}, was not used."
        )
    frame.values["species"] = named


def _from_column(frame: Frame) -> list[FishName | None]:
    cells = frame.cells["species"]
    blank = {c for c in set(cells) if not c or _NO_FISH.fullmatch(phrases.simple(c)) or _is_gap(c)}
    sums = {cell for cell in set(cells) if _ALL.fullmatch(phrases.simple(cell))}
    if frame.mapping.canonical:
        blank, sums = {""}, set()
    frame.pass_over("totals or averages", frame.where("species", sums))
    dittos = set(filter(phrases.is_ditto, set(cells)))
    written = [cell for cell in dict.fromkeys(cells) if cell not in blank | sums | dittos]
    names = {cell: _name_in(frame, cell) for cell in written}
    left_out = {cell for cell in written if names[cell] is None}
    frame.pass_over("other species", frame.where("species", left_out))
    named = [names.get(cell) for cell in cells]
    gaps = frame.where("species", blank | dittos)
    with_fish = {index for index in gaps if cells[index] in dittos or _has_fish(frame, index)}
    empty = sorted(index for index in with_fish if not cells[index])
    repeating = dittos | (
        {""} if empty and cells[0] and _repeats(frame, empty[0], names) else set()
    )
    for index in gaps:
        if index and cells[index] in repeating and (index in with_fish or empty):
            named[index] = named[index - 1]
        elif index not in with_fish and any(names.values()):
            named[index] = EVERY_SPECIES
    return named


def _is_gap(cell: str) -> bool:
    """A fish of "unknown" species is not one of the others."""
    return phrases.is_placeholder(cell) and not phrases.simple(cell).startswith("unk")


def _has_fish(frame: Frame, index: int) -> bool:
    figures = [cells for name, cells in frame.values.items() if name in ("count", "catch", "cpue")]
    others = (cells for name, cells in frame.values.items() if _is_figure(frame, name))
    return not figures or any(cells[index] for cells in others)


def _is_figure(frame: Frame, name: str) -> bool:
    return name in frame.kind.columns and is_of_fish(frame.kind, name)


def _repeats(frame: Frame, index: int, names: dict[str, FishName | None]) -> bool:
    if len(set(names.values())) < 2 or "species" in frame.context.interview.given:
        return False
    return frame.empty_repeats("species", index)


def _name_in(frame: Frame, cell: str) -> FishName | None:
    """None if the sender leaves such rows out."""
    names, interview = frame.context.fish_names, frame.context.interview
    if frame.mapping.canonical and species_key(cell) == cell:
        return FishName(cell)
    if name := names.in_cell(cell):
        return name
    close = get_close_matches(cell.lower()[:60], names.spellings, n=1, cutoff=0.8)
    merges = species_key(cell) in names.spellings  # as "Rainbow or steelhead" would
    doubtful = close or merges or len(cell) <= _LONGEST_CODE or names.in_header(cell)[0].sorts
    asked = sum(key.startswith("species:") for key in interview.asked)
    if not doubtful or asked >= _MOST_QUESTIONS:
        return FishName(species_key(cell))
    suggested = names.spellings[close[0]] if close else ""
    choices = names.choices(suggested)
    choices |= {} if merges else {_AS_WRITTEN: "Another species: keep the name"}
    choices[NONE] = "Leave these rows out"
    question = Question(f"species:{cell}", f"Which species is {quoted(cell)}?", choices, suggested)
    answer = interview.ask(question) or NONE
    if answer == _AS_WRITTEN:
        return FishName(species_key(cell))
    return None if answer == NONE else FishName(answer, names.in_header(cell)[0].sorts)


def _from_headers(frame: Frame) -> list[FishName | None]:
    """Where the columns that are read name one species between them."""
    mapping, context = frame.mapping, frame.context
    headings = [h for name, h in mapping.fields.items() if name not in ("site", "comments")]
    named = {context.fish_names.in_title(f"{h.group} {h.text}") for h in headings} - {None}
    species = {name.species for name in named if name}
    name = mapping.fish or (FishName(species.pop()) if len(species) == 1 else None)
    return [name] * len(frame.lines) if name else []


def _from_titles(frame: Frame) -> list[FishName | None]:
    context, sheet = frame.context, frame.mapping.table.sheet
    names: dict[str, FishName] = {}

    def find(title: str) -> set[str]:
        name = None if context.sites.find(title) else context.fish_names.in_title(title)
        names.update({str(name): name} if name else {})
        return {str(name)} if name else set()

    over = context.titles.over("species", find, sheet, frame.lines, context.is_species)
    own = {name for _, _, name in context.titles.named(find, sheet)}
    if not over and len(own) == 1:
        over = list(own) * len(frame.lines)
    if not over or ("species" in context.interview.given and len(names) < 2):
        return []
    context.findings.note("The species is taken from the title or the sheet's name.")
    return [names.get(name) for name in over]


def _given(context: Context) -> FishName | None:
    given = context.interview.given.get("species")
    if not given:
        return None
    name = context.fish_names.in_cell(given)
    if name is None and species_key(given) not in _stored_species(context):
        known = ", ".join(context.fish_names.choices())
        raise UnreadableError(
            f"{quoted(given)} is not a species that is known here ({known}). "
            "For a new one, name it in a species column."
        )
    return name or FishName(species_key(given))


def _stored_species(context: Context, *names: str, **wanted: object) -> list[str]:
    """Those of the area's records of these kinds, or of any."""
    area = context.stock
    if not isinstance(area, Area) or area.pk is None:
        return []
    kinds = (AREA_KINDS[name] for name in names or AREA_KINDS if area.seasons.get(name))
    records = (kind.records(area).filter(**wanted).order_by() for kind in kinds if kind.of_fish)
    return sorted(
        {s for each in records for s in each.values_list("species", flat=True).distinct()}
    )


def _assumed(frame: Frame, rows: list[int]) -> FishName | None:
    """The species given, or the only one that is counted at the rows' sites."""
    context = frame.context
    sites = {frame.values["site"][index] for index in rows}
    stocks = context.stocks
    prefetch_sites([stock for stock in stocks if stock.pk])
    using = [stock for stock in stocks if sites & {site.slug for site in stock.site_list()}]
    possible = [stock.species_key for stock in using or stocks]
    possible += _stored_species(context, frame.kind.name, site__slug__in=sites - {None})
    possible += [
        n.species
        for c in set(frame.cells.get("species", ()))
        if (n := context.fish_names.in_cell(c))
    ]
    given = _given(context)
    if not given and len(set(possible)) == 1:
        context.findings.note(f"Rows with no species are {possible[0]}, the only one kept there.")
        return FishName(possible[0])
    text = (
        "Some rows name no species." if "species" in frame.cells else "The file names no species."
    )
    hinted = context.fish_names.in_title(context.file_name)
    choices = context.fish_names.choices(*possible, given.species if given else "")
    suggested = hinted.species if hinted and hinted.species in choices else ""
    question = Question("species", f"{text} Which is it?", choices, suggested, each_time=True)
    if given:
        context.interview.record(question, given.species)
    else:
        context.interview.ask(question)
    return given
